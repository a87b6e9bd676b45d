#include "instances/phase.hpp"
#include "phase/truth.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace phase;
using harness::vec;

TEST_CASE("one photon has the Bloch vector of its frequencies") {
  const auto state = state_tomography(all_settings(1), vec({70, 30, 60, 40, 25, 75}));
  const MatrixXcd expected{{0.7, Complex{0.1, 0.25}}, {Complex{0.1, -0.25}, 0.3}};
  CHECK(state.converged());
  CHECK(state.determined);
  CHECK((state.x - expected).norm() < 1e-7);
  CHECK(state.intensity == Approx(100));
  CHECK(state.purity == Approx((1 + 0.16 + 0.04 + 0.25) / 2));
  CHECK(state.eigenvalues[0] == Approx((1 + std::sqrt(0.45)) / 2));
}

TEST_CASE("frequencies that no state has give the nearest pure one") {
  const auto state = state_tomography(all_settings(1), vec({9, 0, 9, 0, 4.5, 4.5}));
  const double pi = std::numbers::pi;
  CHECK(state.converged());
  CHECK((state.x - outer(vec({std::cos(pi / 8), std::sin(pi / 8)}))).norm() < 1e-7);
}

TEST_CASE("settings need not sum to the identity, and counts may have any scale") {
  Random random(1);
  const Letters settings = all_settings(2, "HVDR");
  const MatrixXcd truth = random_state(random, 4, 4);
  const VectorXd means = intensities(vectors_of(settings), truth).cast<double>();
  for (const double scale : {1e-250, 1.0, 1e250}) {
    const auto state = state_tomography(settings, scale * means);
    CHECK(state.converged());
    CHECK(state.determined);
    CHECK((state.x - truth).norm() < 1e-5);
    CHECK(state.intensity / scale == Approx(1));
  }
}

TEST_CASE("a state of six photons is recovered", "[large]") {
  Random random(2);
  const Letters settings = all_settings(6);
  VectorXcd cat = VectorXcd::Zero(64);
  cat[0] = std::sqrt(0.5);
  cat[63] = Complex{0, std::sqrt(0.5)};
  const VectorXd counts = poisson(random, 1000 * means_of(vectors_of(settings), cat));
  const auto state = state_tomography(settings, counts);
  CHECK(state.converged());
  CHECK(state.photons == 6);
  CHECK(state.determined);
  CHECK((state.x - outer(cat)).norm() < 0.01);
}

TEST_CASE("tomography knows whether the settings determine the state") {
  const auto determined = [](const Letters& settings) {
    const VectorXd counts = VectorXd::Ones(std::ssize(settings));
    return state_tomography(settings, counts, {.max_iterations = 0}).determined;
  };
  for (const Index photons : {1, 2, 3}) {
    Letters least = all_settings(photons, "HVDR");
    CHECK(determined(least));
    least.back() = least.front();
    CHECK_FALSE(determined(least));
    CHECK_FALSE(determined(all_settings(photons, "HVDA")));
  }
  CHECK(determined({"h", "v", "a", "l"}));
}

TEST_CASE("tomography works with every method and from a pure state") {
  const Letters settings = all_settings(1);
  const VectorXd counts = vec({70, 30, 60, 40, 25, 75});
  const auto best = state_tomography(settings, counts);
  for (const Method method : {Method::fast, Method::adaptive, Method::exact, Method::mirror}) {
    // This start cannot explain the counts of V.
    const auto state = state_tomography(
        settings, counts,
        {.tolerance = 1e-4, .start = flatten(outer(vec({1, 0}))), .method = method});
    CHECK(state.converged());
    CHECK((state.x - best.x).norm() < 1e-3);
  }
  CHECK(state_tomography(settings, counts, {.start = flatten(best.x)}).iterations == 0);
  CHECK(state_tomography(settings, counts, {.tolerance = 0}).status == Status::stalled);
}

TEST_CASE("tomography refuses bad input by name") {
  const VectorXd two = vec({1, 2});
  CHECK_REFUSED("settings: there are none", state_tomography({}, two));
  CHECK_REFUSED("settings, row 0: a setting has one letter", state_tomography({"", ""}, two));
  CHECK_REFUSED("for 1 to 8", state_tomography({"HHHHHHHHH", "VVVVVVVVV"}, two));
  CHECK_REFUSED("settings, row 1: it has 1 letters", state_tomography({"HH", "V"}, two));
  CHECK_REFUSED("settings, row 1: each letter must be", state_tomography({"H", "X"}, two));
  CHECK_REFUSED("counts: it has 2 entries but needs 1", state_tomography({"H"}, two));
  CHECK_REFUSED("counts, row 0: the value -1 is negative", state_tomography({"H", "V"}, -two));
  CHECK_REFUSED("counts: every count is 0", state_tomography({"H", "V"}, 0 * two));
  CHECK_REFUSED("counts: they are beyond the range", state_tomography({"H", "V"}, 1e305 * two));
  CHECK_REFUSED("start: the trace is 2",
                state_tomography({"H", "V"}, two, {.start = flatten(outer(vec({1, 1})))}));
}
