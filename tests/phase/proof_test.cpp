// Seeded random problems: every certificate is checked again in long double.

#include "instances/phase.hpp"
#include "phase/truth.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace phase;

namespace {

/// Options that end a run early, in any of the ways there are.
Options<> cut_short(Random& random) {
  return {.tolerance = std::pow(10, random.uniform(-10, -1)),
          .max_iterations = random.integer(0, 8),
          .method = static_cast<Method>(random.integer(0, 3))};
}

/// Poisson counts, exact means, or numbers that fit no state.
VectorXd random_counts(Random& random, const MatrixXcd& vectors) {
  const Index n = vectors.cols(), kind = random.integer(0, 3);
  const double photons = std::pow(10, random.uniform(-1, 4));
  VectorXd counts =
      intensities(vectors, random_state(random, n, random.integer(1, n))).cast<double>();
  counts = photons * counts.cwiseMax(0);
  if (kind < 2) counts = poisson(random, counts);
  if (kind == 2) counts = (3 * random.gaussians(counts.size())).array().exp();
  if (counts.isZero(0)) counts[0] = 1;
  return counts;
}

std::vector<Index> shuffled(Random& random, Index size) {
  std::vector<Index> order;
  for (Index k = 0; k < size; ++k) order.insert(order.begin() + random.integer(0, k), k);
  return order;
}

/// X is feasible, the objective is that of X, and y proves the lower bound.
void check_proof(const MatrixXcd& vectors, const VectorXd& counts, const Certificate<>& proof,
                 const MatrixXcd& x, double bound, bool exact) {
  REQUIRE(is_semidefinite(x));
  REQUIRE(x.real().trace() <= bound * (1 + 1e-15));
  if (exact) REQUIRE(x.real().trace() >= bound * (1 - 1e-15));
  REQUIRE(std::abs(objective(vectors, counts, x) - proof.objective) <= proof.rounding);
  REQUIRE(proves(vectors, counts, proof.y, bound, exact,
                 Number{proof.objective} - proof.gap - proof.rounding));
}

/// Nearly dependent vectors can make X so large that its own rounding exceeds the tolerance.
void check_ended_well(const Certificate<>& proof) {
  if (proof.status == Status::stalled && proof.rounding > 1e-8 * proof.theta) return;
  REQUIRE(to_string(proof.status) == "converged");
}

/// Two finished runs whose optima satisfy F₂* = factor · F₁* + shift.
void check_same_optimum(const Certificate<>& one, const Certificate<>& two, double factor,
                        double shift) {
  check_ended_well(two);
  const double difference = two.objective - (factor * one.objective + shift);
  const double rounding = two.rounding + factor * one.rounding + 1e-15 * std::abs(shift);
  REQUIRE(difference <= two.gap + rounding);
  REQUIRE(-difference <= factor * one.gap + rounding);
}

template <class Entry>
void check_retrieval(Random& random, Matrix<Entry> vectors) {
  const Index m = vectors.rows(), n = vectors.cols();
  if (random.chance(0.2)) vectors.row(0) = vectors.row(m - 1);
  if (random.chance(0.2)) vectors.col(0) = vectors.col(n - 1);
  const VectorXd counts = random_counts(random, vectors);
  PhaseModel<> model;
  if (random.chance(0.5)) {
    model.max_trace = counts.mean() * std::pow(10, random.uniform(-2, 1));
    if (random.chance(0.5)) model.trace = Trace::exactly;
  }
  const auto solve = [&](const Options<>& options) {
    auto found = phase_retrieval(vectors, counts, model, options);
    check_proof(vectors, counts, found, found.x, found.max_trace, model.trace == Trace::exactly);
    return found;
  };
  const auto rough = solve(cut_short(random));
  const auto best = solve({.start = random.chance(0.3) ? flatten(rough.x) : VectorXd{}});
  check_ended_well(best);

  // Every row twice, in a new order; the vectors times s; and the counts times t.
  const double s = std::exp2(random.integer(-100, 100)), t = std::exp2(random.integer(-100, 100));
  const std::vector<Index> columns = shuffled(random, n);
  std::vector<Index> rows = shuffled(random, 2 * m);
  for (Index& row : rows) row %= m;
  if (model.max_trace) *model.max_trace *= t / (s * s);
  const auto other = phase_retrieval(s * vectors(rows, columns), t * counts(rows), model);
  check_same_optimum(best, other, 2 * t, -2 * t * best.theta * std::log(t));
}

}  // namespace

TEST_CASE("phase retrieval proves what it claims", "[property][large]") {
  for (int seed = 0; seed < harness::cases(300); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const Index n = random.integer(1, 4), m = random.integer(1, 6 * n);
    if (seed % 2 == 0) {
      check_retrieval<double>(random, random.gaussians(m, n));
    } else {
      check_retrieval<Complex>(random, complex_gaussians(random, m, n));
    }
  }
}

TEST_CASE("the dual point stays feasible when the vectors are nearly dependent") {
  const VectorXd counts = harness::vec({9, 5, 15});
  for (const double third : {0.179177, 0.1792, 0.1793, 0.18}) {
    const MatrixXd vectors{{-0.424088, -0.972719, -0.0269304},
                           {-1.01237, -0.176013, -0.475522},
                           {0.759658, 1.10183, third}};
    const auto found = phase_retrieval(vectors, counts);
    check_proof(vectors, counts, found, found.x, found.max_trace, false);
  }
}

TEST_CASE("tomography proves what it claims", "[property][large]") {
  for (int seed = 0; seed < harness::cases(300); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    Letters settings = all_settings(random.integer(1, 2));
    const std::string kept = settings.back();
    const double dropped = random.chance(0.5) ? 0 : random.uniform();
    std::erase_if(settings, [&](const std::string&) { return random.chance(dropped); });
    settings.push_back(kept);
    const MatrixXcd vectors = vectors_of(settings);
    const VectorXd counts = random_counts(random, vectors);

    const auto solve = [&](const Options<>& options) {
      auto state = state_tomography(settings, counts, options);
      REQUIRE(std::abs(state.x.real().trace() - 1) <= 1e-15);
      // A lower bound for all X holds for those up to any trace.
      const double bound =
          std::max(state.intensity, state.theta / static_cast<double>(counts.size()));
      check_proof(vectors, counts, state, state.intensity * state.x, bound, false);
      return state;
    };
    const auto rough = solve(cut_short(random));
    const auto best = solve({.start = random.chance(0.3) ? flatten(rough.x) : VectorXd{}});
    REQUIRE(to_string(best.status) == "converged");
    REQUIRE(rough.objective - rough.gap - rough.rounding <= best.objective + best.rounding);

    // Every row twice, in a new order; the photons swapped; and the counts times t.
    const double t = std::exp2(random.integer(-100, 100));
    std::vector<Index> rows = shuffled(random, 2 * counts.size());
    Letters swapped;
    for (Index& row : rows) {
      row %= counts.size();
      std::ranges::reverse(swapped.emplace_back(settings[static_cast<std::size_t>(row)]));
    }
    const auto other = state_tomography(swapped, t * counts(rows));
    check_same_optimum(best, other, 2 * t, -2 * t * best.theta * std::log(t));
    REQUIRE(other.determined == best.determined);
  }
}
