#include "instances/designs.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"
#include "support/reference.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

/// The columns t, t², …, on a grid over [−1, 1] that ends with the `extra` points.
MatrixXd powers(Index degree, Index grid, const VectorXd& extra = {}) {
  MatrixXd points(grid + extra.size(), degree);
  for (Index i = 0; i < points.rows(); ++i) {
    const double t = i < grid ? -1 + 2 * static_cast<double>(i) / static_cast<double>(grid - 1)
                              : extra[i - grid];
    for (Index j = 0; j < degree; ++j) points(i, j) = std::pow(t, j + 1);
  }
  return points;
}

}  // namespace

TEST_CASE("polynomial regression puts equal weights on the Legendre points") {
  const auto quadratic = d_optimal_design(powers(2, 101), {.intercept = true});
  CHECK(quadratic.support == std::vector<Index>{0, 50, 100});
  CHECK(quadratic.objective == Approx(std::log(27.0 / 4)).epsilon(1e-12));
  CHECK(quadratic.efficiency >= 1 - 1e-8);

  const double root = 1 / std::sqrt(5.0);
  const auto cubic = d_optimal_design(powers(3, 200, vec({-root, root})), {.intercept = true},
                                      {.tolerance = 1e-12});
  REQUIRE(cubic.support == std::vector<Index>{0, 199, 200, 201});
  for (const Index i : cubic.support) CHECK(cubic.x[i] == Approx(0.25).epsilon(1e-9));
}

TEST_CASE("every method solves a design") {
  const MatrixXd points = Random(1).gaussians(30, 3);
  const auto best = d_optimal_design(points);
  for (const Method method : {Method::adaptive, Method::exact, Method::mirror}) {
    const auto plain = d_optimal_design(points, {.tolerance = 1e-2, .method = method});
    CHECK((plain.converged() && plain.iterations > best.iterations));
    CHECK(plain.efficiency <= std::exp((best.objective - plain.objective) / 3));
  }
}

TEST_CASE("a support too large for a dense step still converges", "[large]") {
  const MatrixXd points = Random(2).gaussians(2500, 70);
  const auto design = d_optimal_design(points);
  CHECK(design.converged());
  CHECK(design.support.size() > 500);  // Dense steps end at 150.
  CHECK(reference::design(points, design.x).gap <= 1e-8 * 70);
}

TEST_CASE("an ill-conditioned design never claims more than rounding allows") {
  const MatrixXd points = powers(GENERATE(14, 24), 301);
  MatrixXd lifted = MatrixXd::Ones(points.rows(), points.cols() + 1);
  lifted.rightCols(points.cols()) = points;
  const auto design = d_optimal_design(lifted);
  CHECK(design.status == (points.cols() == 14 ? Status::converged : Status::stalled));
  CHECK(reference::design(lifted, design.x).gap <= design.gap + design.rounding);
  CHECK(design.efficiency > 0.9999);
}

TEST_CASE("a budget buys whole items and a few fractions") {
  const MatrixXd axes = MatrixXd::Identity(3, 3);
  const auto design = d_optimal_design(axes, {.costs = vec({1, 4, 8}), .budget = 5});
  CHECK(distance(design.x, vec({1, 0.5, 0.25})) < 1e-7);  // Equal spending, up to the cap.
  CHECK(d_optimal_design(axes, {.costs = vec({1, 0, 8}), .budget = 99}).x == vec({1, 1, 1}));
  const auto from_slack = d_optimal_design(axes, {.costs = vec({1, 4, 8}), .budget = 5},
                                           {.max_iterations = 9, .start = vec({0.1, 0.1, 0.1})});
  CHECK(from_slack.converged());
}

TEST_CASE("a budget for thousands of items converges", "[large]") {
  Random random(3);
  const auto design = d_optimal_design(
      random.gaussians(20'000, 6), {.costs = random.uniforms(20'000, 1, 0.5, 2), .budget = 2000},
      {.max_iterations = 500});
  CHECK(design.converged());
}

TEST_CASE("bad designs are refused") {
  const MatrixXd good{{1, 0}, {0, 1}, {1, 1}};
  CHECK_REFUSED("points: it is empty", d_optimal_design(MatrixXd(0, 3)));
  CHECK_REFUSED("points, row 1, column 0: the value is NaN",
                d_optimal_design(MatrixXd{{1, 0}, {NAN, 1}}));
  CHECK_REFUSED(
      "column 2: the design has rank 2 of 3",
      d_optimal_design(MatrixXd{{0.1, 0.2, 0.3}, {0.4, 0.7, 1.1}, {0.3, 0.3, 0.6}, {1, 2, 3}}));
  CHECK_REFUSED("too few rows", d_optimal_design(MatrixXd{{1, 2}}));
  CHECK_REFUSED("start: the weights sum to 3", d_optimal_design(good, {.start = vec({1, 1, 1})}));
  CHECK_REFUSED("runs: 1 is too few for 2 parameters", d_optimal_design(good, {.runs = 1}));
  CHECK_REFUSED("without repeats", d_optimal_design(good, {.runs = 4, .repeats = false}));
  CHECK_REFUSED("together", d_optimal_design(good, {.budget = 1}));
  CHECK_REFUSED("costs: it has 2 entries but needs 3",
                d_optimal_design(good, {.costs = vec({1, 1}), .budget = 1}));
  CHECK_REFUSED("costs, row 1", d_optimal_design(good, {.costs = vec({1, -1, 1}), .budget = 1}));
  CHECK_REFUSED("budget: no whole runs",
                d_optimal_design(good, {.runs = 2, .costs = vec({1, 1, 1}), .budget = 1}));
  CHECK_REFUSED("fixed, row 0: 0.5 is not whole",
                d_optimal_design(good, {.runs = 3, .fixed = vec({0.5, 0, 0})}));
  CHECK_REFUSED("fewer than the 4 fixed",
                d_optimal_design(good, {.runs = 3, .fixed = vec({4, 0, 0})}));
  CHECK_REFUSED("max_share: 0.3 for each of 3", d_optimal_design(good, {.max_share = 0.3}));
  CHECK_REFUSED("max_share: 20 is above 1", d_optimal_design(good, {.max_share = 20}));
  CHECK_REFUSED("max_share: it allows 1 runs",
                d_optimal_design(good, {.runs = 4, .max_share = 0.4}));
  CHECK_REFUSED("less than one run", d_optimal_design(good, {.runs = 2, .max_share = 0.4}));
  CHECK_REFUSED("max_share: under a budget",
                d_optimal_design(good, {.costs = vec({1, 1, 1}), .budget = 2, .max_share = 0.5}));
  CHECK_REFUSED("effort: the value -1", d_optimal_design(good, {.runs = 3, .effort = -1}));
  CHECK_REFUSED("leave room for no more",
                d_optimal_design(good, {.runs = 3, .fixed = vec({3, 0, 0})}));
}

TEST_CASE("a direction that only one row has is found") {
  MatrixXd points = Random(1).gaussians(5000, 3);
  points.col(2).setZero();
  points(1237, 2) = 1e-30;
  CHECK(d_optimal_design(points).x[1237] == Approx(1.0 / 3));
}
