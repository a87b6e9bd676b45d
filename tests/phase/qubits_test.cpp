// Tomography with exposures and accidental counts, and by Pauli basis.

#include "instances/phase.hpp"
#include "phase/truth.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace phase;
using harness::vec;

namespace {

/// A simulated experiment, and its likelihood from the vectors themselves.
struct Exposed {
  Exposed(Random& random, Letters words, Index rank, double light, double noise)
      : settings(std::move(words)), vectors(vectors_of(settings)) {
    model.exposure = model.accidentals = VectorXd(vectors.rows());
    for (double& time : model.exposure) time = 0.5 + 2 * random.uniform();
    for (double& count : model.accidentals) count = noise * random.uniform();
    counts = poisson(random, means(light * random_state(random, vectors.cols(), rank)));
  }

  [[nodiscard]] VectorXd means(const MatrixXcd& x) const {
    return model.exposure.cwiseProduct(intensities(vectors, x).cast<double>()) + model.accidentals;
  }

  [[nodiscard]] double objective(const MatrixXcd& x) const {
    const Eigen::ArrayXd u = means(x);
    return (u - (counts.array() > 0).select(counts.array() * u.log(), 0)).sum();
  }

  /// An independent solver: gradient descent with a fixed step, on a square V with X = VVᴴ.
  [[nodiscard]] MatrixXcd descend(int steps) const {
    const Index n = vectors.cols();
    const double total = model.exposure.sum();
    MatrixXcd v = MatrixXcd::Identity(n, n) * std::sqrt(counts.sum() / total), z, gradient;
    for (int step = 0; step < steps; ++step) {
      z = vectors.conjugate().lazyProduct(v);
      for (Index j = 0; j < z.rows(); ++j) {
        const double mean = model.exposure[j] * z.row(j).squaredNorm() + model.accidentals[j];
        z.row(j) *= model.exposure[j] * (1 - counts[j] / mean);
      }
      gradient = vectors.transpose().lazyProduct(z);
      v -= static_cast<double>(n) / total / 2 * gradient;
    }
    return v.lazyProduct(v.adjoint());
  }

  Letters settings;
  MatrixXcd vectors;
  TomographyModel<> model;
  VectorXd counts;
};

/// The basis or the outcome of a setting, given as the six letters that stand for H, V, D, A, R, L.
Letters respelled(Letters settings, const std::string& letters) {
  for (std::string& word : settings) {
    for (char& letter : word) letter = letters[std::string("HVDARL").find(letter)];
  }
  return settings;
}

/// Drops the rows whose count is 0.
std::pair<Letters, VectorXd> without_zeros(const Letters& settings, const VectorXd& counts) {
  Letters kept;
  std::vector<double> values;
  for (Index j = 0; const std::string& setting : settings) {
    const double count = counts[j++];
    if (count == 0) continue;
    kept.push_back(setting);
    values.push_back(count);
  }
  return {kept, VectorXd::Map(values.data(), std::ssize(values))};
}

/// After each first letter the second photon lacks an axis, yet together they determine the state.
Letters interlocked_settings(Index photons) {
  Letters settings = all_settings(photons);
  std::erase_if(settings, [](const std::string& word) {
    return respelled({word}, "YXYZXZ")[0][0] == respelled({word}, "ZZXXYY")[0][1];
  });
  return settings;
}

}  // namespace

TEST_CASE("exact counts give back the state, whatever their exposures and accidentals") {
  Random random(3);
  for (const char* letters : {"HVDARL", "HVDR"}) {
    const Exposed lab(random, all_settings(2, letters), 4, 1, 300);
    const MatrixXcd truth = random_state(random, 4, 4);
    const auto state = state_tomography(lab.settings, lab.means(1000 * truth), lab.model);
    CHECK(state.converged());
    CHECK(state.iterations <= 10);
    CHECK((state.x - truth).norm() < 1e-5);
    CHECK(state.intensity == Approx(1000));
  }
}

TEST_CASE("exposures and accidentals agree with an independent solver") {
  Random random(4);
  for (const double noise : {0.0, 30.0}) {
    const Exposed lab(random, all_settings(2), 2, 400, noise);
    const auto state = state_tomography(lab.settings, lab.counts, lab.model);
    const MatrixXcd x = lab.descend(2000);
    CHECK(state.converged());
    CHECK(std::abs(state.objective - lab.objective(x)) < 1e-8 * state.theta);
    CHECK((state.x - x / x.real().trace()).norm() < 1e-5);
  }
}

TEST_CASE("with accidentals the gap is never below the true error", "[property]") {
  Random random(5);
  for (int trial = 0; trial < harness::cases(40); ++trial) {
    const Exposed lab(random, all_settings(1 + trial % 2, trial % 3 == 0 ? "HVDR" : "HVDARL"),
                      1 + trial / 2 % 2, 2000, std::pow(10, 9 * random.uniform() - 6));
    const auto best = state_tomography(lab.settings, lab.counts, lab.model);
    const Method method = std::array{Method::fast, Method::adaptive,
                                     Method::exact}[static_cast<std::size_t>(trial / 3 % 3)];
    const auto rough = state_tomography(lab.settings, lab.counts, lab.model,
                                        {.max_iterations = trial % 4, .method = method});
    INFO("trial " << trial);
    CHECK(best.converged());
    CHECK(is_semidefinite(best.x));
    CHECK(rough.objective == Approx(lab.objective(rough.intensity * rough.x)).epsilon(1e-11));
    CHECK(rough.objective - rough.gap <= lab.objective(best.intensity * best.x) + rough.rounding);
  }
}

TEST_CASE("the corrector takes an offset under a bound on the trace that binds") {
  Random random(6);
  const Exposed lab(random, all_settings(2), 2, 400, 30);
  const detail::Polarisers<double> op(detail::letter_settings(lab.settings), lab.model.exposure);
  for (const Trace kind : {Trace::at_most, Trace::exactly}) {
    for (const double bound : {100.0, 380.0, 900.0}) {
      const Spectraplex<Complex> set(4, bound, kind);
      const auto found = detail::solve_intensities(
          LogSum<>{lab.counts}, WithOffset{op, lab.model.accidentals}, detail::frame_of(op), set,
          Options<>{.start = kind == Trace::exactly ? set.start() : VectorXd(set.start() / 9)});
      INFO("bound " << bound);
      CHECK(found.converged());
      CHECK(found.iterations <= 10);
      const bool binds = kind == Trace::exactly || bound < 400;
      CHECK((as_matrix<Complex>(found.x, 4).real().trace() == Approx(bound)) == binds);
    }
  }
}

TEST_CASE("counts by Pauli basis are settings, with the zeros put back") {
  Random random(7);
  const Letters settings = all_settings(2);
  const VectorXd counts = poisson(
      random, 4 * means_of(vectors_of(settings), complex_gaussians(random, 4).normalized()));
  const auto whole = state_tomography(settings, counts);
  const auto [listed, nonzero] = without_zeros(settings, counts);
  const Letters bases = respelled(listed, "ZZXXYY"), outcomes = respelled(listed, "010101");
  for (const auto& state : {pauli_tomography(bases, outcomes, nonzero),
                            state_tomography(listed, nonzero, {.missing_as_zero = true})}) {
    CHECK(state.converged());
    CHECK(state.determined);
    CHECK(state.missing_outcomes == 36 - nonzero.size());
    CHECK_FALSE(state.zeros_look_omitted);
    CHECK(std::abs(state.objective - whole.objective) < 1e-8 * state.theta);
    CHECK((state.x - whole.x).norm() < 1e-5);
  }
  CHECK(state_tomography(listed, nonzero).zeros_look_omitted);
}

TEST_CASE("the first letter is the first qubit, unless the order is Qiskit's") {
  // The first qubit is 1, and the second is (0 + i 1) / √2.
  const Letters bases{"ZY", "ZZ"};
  const MatrixXd counts{{0, 0, 100, 0}, {0, 0, 50, 50}};
  const Complex i{0, 1};
  CHECK(fidelity(pauli_tomography(bases, counts).x, Eigen::Vector4cd{0, 0, 1, i}) == Approx(1));
  const auto reversed = pauli_tomography(bases, counts, {.qiskit_order = true});
  CHECK(fidelity(reversed.x, Eigen::Vector4cd{0, 1, 0, i}) == Approx(1));
  CHECK_FALSE(reversed.determined);
}

TEST_CASE("a row for each basis has one exposure and one level of accidentals") {
  const auto state =
      pauli_tomography({"Z", "X", "Y"}, MatrixXd{{910, 110}, {2820, 1220}, {1000, 1000}},
                       {.exposure = vec({1, 4, 2}), .accidentals = vec({10, 20, 0})});
  CHECK((state.x - MatrixXcd{{0.9, 0.2}, {0.2, 0.1}}).norm() < 1e-6);
  CHECK(state.intensity == Approx(1000));
  // Two runs of one basis, and a basis whose detectors differ.
  const auto runs = pauli_tomography({"Z", "Z", "X", "X"}, {"0", "0", "0", "1"},
                                     vec({10, 10, 5, 15}), {.exposure = vec({1, 1, 1, 3})});
  CHECK(runs.intensity == Approx(10));
  CHECK(std::real(runs.x(0, 0)) == Approx(1));
}

TEST_CASE("settings that were never measured are not taken for omitted zeros") {
  Random random(8);
  const auto suspects = [&](const Letters& settings) {
    const VectorXd means =
        1e4 * intensities(vectors_of(settings), random_state(random, 4, 4)).cast<double>();
    return state_tomography(settings, poisson(random, means), {.max_iterations = 0})
        .zeros_look_omitted;
  };
  CHECK_FALSE(suspects(all_settings(2)));
  CHECK_FALSE(suspects(all_settings(2, "HVDR")));
  CHECK_FALSE(suspects(all_settings(2, "HVDRL")));
  CHECK(suspects({"HH", "VV", "DD", "AA"}));
}

TEST_CASE("settings that are no product of letters can determine the state") {
  Letters settings = interlocked_settings(2);
  CHECK(state_tomography(settings, VectorXd::Ones(24), {.max_iterations = 0}).determined);
  // Sixteen settings from all nine bases, which are not independent.
  settings = all_settings(2, "HVDR");
  std::ranges::replace(settings, std::string("HH"), std::string("DA"));
  std::ranges::replace(settings, std::string("HV"), std::string("RL"));
  CHECK_FALSE(state_tomography(settings, VectorXd::Ones(16), {.max_iterations = 0}).determined);
}

TEST_CASE("a state of eight qubits is recovered from a few bases", "[large]") {
  // Z…Z and X…X leave only the GHZ state.
  Letters bases(2, "ZZZZZZZZ"), outcomes{"00000000", "11111111"};
  for (const std::string& outcome : all_settings(8, "01")) {
    if (std::ranges::count(outcome, '1') % 2 == 1) continue;
    bases.emplace_back("XXXXXXXX");
    outcomes.push_back(outcome);
  }
  VectorXd counts = VectorXd::Ones(130), ghz = VectorXd::Zero(256);
  counts[0] = counts[1] = 64;
  ghz[0] = ghz[255] = 1;
  const auto state = pauli_tomography(bases, outcomes, counts);
  CHECK(state.converged());
  CHECK(state.photons == 8);
  CHECK(fidelity(state.x, ghz) == Approx(1));
}

TEST_CASE("a stop ends the test of the settings too, and says so", "[large]") {
  const Letters settings = interlocked_settings(5);
  const VectorXd counts = VectorXd::Ones(std::ssize(settings));
  CHECK(state_tomography(settings, counts, {.tolerance = 1e9}).determined);
  const auto late = state_tomography(settings, counts, {.tolerance = 1e9, .time_limit = 0});
  CHECK(late.status == Status::time_limit);
  CHECK_FALSE(late.determined);
  const auto stop = [](const Progress<>&) { return false; };
  CHECK(state_tomography(settings, counts, {.tolerance = 1e9, .observer = stop}).status ==
        Status::stopped);
}

TEST_CASE("the fidelity has its closed forms") {
  Random random(9);
  const MatrixXcd rho = random_state(random, 2, 2), sigma = random_state(random, 2, 2);
  const auto det = [](const MatrixXcd& m) {
    return std::real(m(0, 0) * m(1, 1) - m(0, 1) * m(1, 0));
  };
  CHECK(fidelity(rho, 3 * sigma) ==
        Approx(detail::inner(rho, sigma) + 2 * std::sqrt(det(rho) * det(sigma))).epsilon(1e-12));
  const MatrixXcd mixed = random_state(random, 8, 3);
  const VectorXcd psi = complex_gaussians(random, 8).normalized();
  const double overlap = detail::inner(mixed, outer(psi));
  CHECK(fidelity(mixed, psi) == Approx(overlap).epsilon(1e-12));
  CHECK(fidelity(outer(psi), mixed) == Approx(overlap).epsilon(1e-12));
  CHECK(fidelity(mixed, mixed) == Approx(1).epsilon(1e-12));
  CHECK_REFUSED("target: it has dimension 8", fidelity(rho, psi));
  CHECK_REFUSED("target: it is 0", fidelity(rho, vec({0, 0})));
  CHECK_REFUSED("negative eigenvalue", fidelity(rho, MatrixXd{{1, 2}, {2, 1}}));
  CHECK_REFUSED("not Hermitian", fidelity(rho, MatrixXd{{1, 1}, {0, 1}}));
}

TEST_CASE("the tomography model refuses bad input by name") {
  const VectorXd two = vec({1, 2});
  const Letters hv{"H", "V"}, zz{"ZZ", "ZZ"};
  CHECK_REFUSED("exposure, row 1: the value is 0",
                state_tomography(hv, two, {.exposure = vec({1, 0})}));
  CHECK_REFUSED("exposure: its values are too far",
                state_tomography(hv, two, {.exposure = vec({1, 1e9})}));
  CHECK_REFUSED("accidentals: it has 1 entries",
                state_tomography(hv, two, {.accidentals = vec({1})}));
  CHECK_REFUSED("accidentals: they explain all", state_tomography(hv, two, {.accidentals = two}));
  CHECK_REFUSED("bases, row 1: each letter", pauli_tomography({"Z", "I"}, {"0", "0"}, two));
  CHECK_REFUSED("outcomes, row 1: each digit", pauli_tomography(zz, {"00", "02"}, two));
  CHECK_REFUSED("outcomes, row 0: it must have a digit", pauli_tomography(zz, {"0", "1"}, two));
  CHECK_REFUSED("exposure, row 1: it differs",
                pauli_tomography(zz, {"00", "01"}, two, {.exposure = two}));
  CHECK_REFUSED("each of the 4 outcomes", pauli_tomography(zz, MatrixXd::Ones(2, 3)));
  CHECK_REFUSED("counts, row 0, column 1", pauli_tomography({"Z"}, MatrixXd{{1, -1}}));
}
