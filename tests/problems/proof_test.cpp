// The promise, on awkward random input: the gap bounds the error, and x is feasible, on every exit.

#include <algorithm>
#include <future>

#include "instances/designs.hpp"
#include "instances/proportions.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"
#include "support/reference.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

double power_of_ten(Random& random, double reach) {
  return std::pow(10, random.uniform(-reach, reach));
}

/// Copies some rows over others, and clears some, leaving the first `kept` alone.
void spoil_rows(MatrixXd& a, Index kept, Random& random) {
  for (Index i = kept; i < a.rows(); ++i) {
    if (random.chance(0.1)) a.row(i) = a.row(random.integer(0, i));
    if (random.chance(0.03)) a.row(i).setZero();
  }
}

/// Any method, any exit, and sometimes a start on a vertex of the simplex.
Options<> any_options(Random& random, Index size) {
  Options<> options;
  if (random.chance(0.3)) options.start = VectorXd::Unit(size, random.integer(0, size - 1));
  if (random.chance(0.2)) options.tolerance = random.chance(0.5) ? 1e-20 : 1e-3;
  if (random.chance(0.4)) {
    options.method = static_cast<Method>(random.integer(0, 3));
    options.max_iterations = random.integer(0, 30);
  }
  return options;
}

void check_promise(const Result<>& result, const reference::Truth& truth,
                   const Options<>& options) {
  REQUIRE(result.x.minCoeff() >= 0);
  REQUIRE(std::abs(result.x.sum() - 1) < 1e-14);
  REQUIRE(std::abs(result.objective - truth.objective) <= result.rounding);
  REQUIRE(std::abs(result.gap - truth.gap) <= result.rounding);
  if (options.method) return;
  REQUIRE(result.status == (options.tolerance == 1e-20 ? Status::stalled : Status::converged));
  REQUIRE(result.iterations < 200);
}

/// Two proven intervals for what must be one number.
void check_agree(const Certificate<>& a, const Certificate<>& b, double shift = 0) {
  const double rounding = a.rounding + b.rounding + 1e-15 * std::abs(shift);
  REQUIRE(a.objective - a.gap <= b.objective + shift + rounding);
  REQUIRE(b.objective + shift - b.gap <= a.objective + rounding);
}

MatrixXd reversed_and_doubled(const MatrixXd& a) {
  MatrixXd twice(2 * a.rows(), a.cols());
  for (Index i = 0; i < twice.rows(); ++i) twice.row(i) = a.row(a.rows() - 1 - i / 2);
  return twice;
}

}  // namespace

TEST_CASE("mixtures and portfolios keep the promise", "[property]") {
  for (int seed = 0; seed < cases(300); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index m = random.integer(1, 40), n = random.integer(1, 30);
    MatrixXd columns = random.uniforms(n, m).array().pow(power_of_ten(random, 2));
    spoil_rows(columns, 1, random);
    MatrixXd l = columns.transpose();
    VectorXd weights = VectorXd::Ones(m);
    const double spread = random.chance(0.5) ? 0 : 6, reach = random.chance(0.7) ? 0 : 250;
    for (Index j = 0; j < m; ++j) {
      weights[j] = j > 0 && random.chance(0.05) ? 0 : power_of_ten(random, spread);
      if (l.row(j).maxCoeff() < 1e-30) l(j, 0) = 1;
      l.row(j) *= power_of_ten(random, reach);
    }
    if (random.chance(0.1)) weights *= power_of_ten(random, 200);

    const Options<> options = any_options(random, n);
    const auto mixture = mixture_proportions(l, {.weights = weights}, options);
    check_promise(mixture, reference::mixture(l, weights, mixture.x), options);
    const auto portfolio =
        growth_optimal_portfolio(reversed_and_doubled(4 * l.rowwise().reverse()),
                                 {.probabilities = reversed_and_doubled(weights / 2)});
    REQUIRE(portfolio.converged());
    check_agree(mixture, portfolio, weights.sum() * std::log(4.0));
  }
}

TEST_CASE("mixtures that are tall enough to be sampled keep the promise", "[property][large]") {
  for (int seed = 0; seed < (cases(2000) + 49) / 50; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index m = random.integer(8000, 12'000), n = random.integer(1, 12);
    VectorXd seen = random.gaussians(m).array() / random.uniforms(m).array().pow(random.uniform());
    if (random.chance(0.3)) std::ranges::sort(seen);
    const double spread = random.chance(0.5) ? 0 : 6, reach = random.chance(0.7) ? 0 : 250;
    const double idle = random.chance(0.7) ? 0 : 1 - std::pow(10, random.uniform(-4, 0));
    const VectorXd widths = random.uniforms(n, 1, -1, 4).array().exp();
    MatrixXd l(m, n);
    VectorXd weights(m);
    for (Index j = 0; j < m; ++j) {
      const Eigen::ArrayXd logs = -(seen[j] / widths.array()).square() / 2 - widths.array().log();
      weights[j] = j > 0 && random.chance(idle) ? 0 : power_of_ten(random, spread);
      l.row(j) = power_of_ten(random, reach) * (logs - logs.maxCoeff()).exp();
      if (weights[j] == 0 && random.chance(0.5)) l.row(j).setZero();
    }
    if (random.chance(0.2)) weights *= power_of_ten(random, 200);

    const MatrixXd transposed = l.transpose();
    const auto mixture = random.chance(0.5)
                             ? mixture_proportions(l, {.weights = weights})
                             : mixture_proportions(transposed.transpose(), {.weights = weights});
    check_promise(mixture, reference::mixture(l, weights, mixture.x), {});
  }
}

TEST_CASE("designs keep the promise", "[property]") {
  for (int seed = 0; seed < cases(200); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index n = random.integer(1, 6), m = n + random.integer(2, 40);
    MatrixXd points = random.gaussians(m, n);
    spoil_rows(points, n + 2, random);
    if (random.chance(0.3)) points.array() += power_of_ten(random, 3);
    const double reach = random.chance(0.7) ? 1 : 250;
    for (Index j = 0; j < n; ++j) points.col(j) *= power_of_ten(random, reach);

    const Options<> options = any_options(random, m);
    const auto design = d_optimal_design(points, options);
    check_promise(design, reference::design(points, design.x), options);
    check_agree(design, d_optimal_design(reversed_and_doubled(2 * points)),
                static_cast<double>(n) * std::log(4.0));
  }
}

TEST_CASE("budgeted designs keep the promise", "[property]") {
  for (int seed = 0; seed < cases(100); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index n = random.integer(1, 4), m = n + random.integer(2, 25);
    MatrixXd points = random.gaussians(m, n);
    spoil_rows(points, n + 2, random);
    DesignModel<> model{.costs = random.uniforms(m, 1, -0.1, 3).cwiseMax(0)};
    model.budget = (0.1 + model.costs.sum()) * random.uniform(0.01, 1.1);

    const auto early = d_optimal_design(
        points, model,
        {.max_iterations = random.integer(0, 9), .method = static_cast<Method>(seed % 3)});
    const auto best = d_optimal_design(points, model, {.max_iterations = 100});
    REQUIRE(best.converged());
    check_agree(early, best);
    for (const auto& design : {early, best}) {
      REQUIRE((design.x.minCoeff() >= 0 && design.x.maxCoeff() <= 1));
      REQUIRE(model.costs.dot(design.x) <= *model.budget * (1 + 1e-14));
      REQUIRE(std::abs(design.objective - reference::design(points, design.x).objective) <=
              design.rounding);
    }
  }
}

TEST_CASE("an ellipsoid contains every point on every exit", "[property]") {
  for (int seed = 0; seed < cases(200); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index d = random.integer(1, 5), m = d + random.integer(3, 40);
    MatrixXd points = random.gaussians(m, d);
    spoil_rows(points, d + 3, random);
    points.col(d - 1) =
        points.col(0) * random.uniform(0, 1) + points.col(d - 1) * power_of_ten(random, 3);
    points = (points.array() + power_of_ten(random, 7)) * power_of_ten(random, 100);

    const auto e = enclosing_ellipsoid(points, any_options(random, m));
    for (Index i = 0; i < m; ++i) {
      const VectorXd offset = points.row(i).transpose() - e.center;
      double form = 0;
      for (Index j = 0; j < d; ++j) form += offset[j] * e.shape.col(j).dot(offset);
      REQUIRE(form <= 1);
    }
    const auto best = enclosing_ellipsoid(reversed_and_doubled(points));
    REQUIRE(best.converged());
    check_agree(e, best);
    REQUIRE(e.log_volume - e.log_volume_gap <= best.log_volume + e.rounding + best.rounding);
  }
}

TEST_CASE("separate threads can solve at once, and get the same bits") {
  const MatrixXd data = Random(1).uniforms(9000, 12);
  const auto solve = [&] {
    return std::pair{mixture_proportions(data).x, d_optimal_design(data.leftCols(4)).x};
  };
  auto first = std::async(std::launch::async, solve),
       second = std::async(std::launch::async, solve);
  const auto here = solve();
  CHECK((first.get() == here));
  CHECK((second.get() == here));
}

TEST_CASE("the allowance for rounding covers logarithms that cancel") {
  const MatrixXd a{{3e250, 0}, {0, 7e-250}};
  const auto mixture = mixture_proportions(a, {.weights = vec({1000.1, 1000.3})});
  check_promise(mixture, reference::mixture(a, vec({1000.1, 1000.3}), mixture.x), {});
  const auto design = d_optimal_design(a);
  CHECK(design.objective == Approx(-2 * std::log(10.5)).epsilon(0).margin(design.rounding));
}
