// The A and I criteria, the cap on a share, and the judging of a given design.

#include "support/catch.hpp"
#include "support/designs.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("the A-optimal quadratic designs are the published ones") {
  const auto line = optimal_design(factorial(Terms::quadratic, 1, 21), Criterion::A);
  REQUIRE(line.support == std::vector<Index>{0, 10, 20});
  CHECK(distance(vec({line.x[0], line.x[10], line.x[20]}), vec({0.25, 0.5, 0.25})) < 1e-7);
  CHECK(std::exp(line.objective) == Approx(8).epsilon(1e-9));

  const auto square = optimal_design(factorial(Terms::quadratic, 2, 11), Criterion::A);
  CHECK((square.converged() && square.theta == 1 && square.efficiency >= 1 - 1e-8));
  CHECK(std::exp(square.objective) == Approx(17.892).margin(5e-4).epsilon(0));
  CHECK(distance(vec({square.x[0], square.x[5], square.x[60]}), vec({0.0940, 0.0978, 0.2332})) <
        1e-4);
}

TEST_CASE("the I-optimal parabola has its closed form") {
  // With w at each end, tr(BM⁻¹) = p / 2w + q / (1 − 2w), for p = m₂ + m₄ and q = 1 − 2m₂ + m₄.
  const MatrixXd points = factorial(Terms::quadratic, 1, 101);
  const double m2 = points.col(2).mean(), m4 = points.col(2).array().square().mean();
  const double p = std::sqrt(m2 + m4), q = std::sqrt(1 - 2 * m2 + m4);
  const auto design = optimal_design(points, Criterion::I);
  CHECK(design.x[50] == Approx(q / (p + q)).epsilon(1e-7));
  CHECK(std::exp(design.objective) == Approx((p + q) * (p + q)).epsilon(1e-9));
}

TEST_CASE("the I criterion does not depend on units or offsets") {
  const MatrixXd coded = factorial(Terms::quadratic, 1, 41).rightCols(2);
  MatrixXd raw(41, 2);
  raw.col(0) = VectorXd::LinSpaced(41, 1980, 2020);
  raw.col(1) = 0x1p-300 * raw.col(0).array().square();
  const auto a = optimal_design(coded, Criterion::I, {.intercept = true});
  const auto b = optimal_design(raw, Criterion::I, {.intercept = true});
  CHECK((b.converged() && distance(a.x, b.x) < 1e-7));
  CHECK(std::abs(a.objective - b.objective) <= a.gap + b.gap + a.rounding + b.rounding);
}

TEST_CASE("A- and I-optimal designs keep the promise", "[property]") {
  for (int seed = 0; seed < cases(40); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index n = random.integer(1, 6);
    MatrixXd points = random.gaussians(n + random.integer(2, 40), n);
    for (Index j = 0; j < n; ++j) points.col(j) *= std::pow(10, random.uniform(-2, 2));
    const Criterion criterion = seed % 2 == 0 ? Criterion::A : Criterion::I;
    const auto best = optimal_design(points, criterion, {}, {.max_iterations = 50});
    REQUIRE(best.converged());
    const auto method = static_cast<Method>(random.integer(0, 3));
    const auto early = optimal_design(points, criterion, {},
                                      {.max_iterations = random.integer(0, 20), .method = method});
    for (const auto& design : {best, early}) {
      const reference::Truth truth = truth_of(criterion, points, design.x);
      REQUIRE((design.x.minCoeff() >= 0 && std::abs(design.x.sum() - 1) < 1e-14));
      REQUIRE(std::abs(design.objective - truth.objective) <= design.rounding);
      REQUIRE(std::abs(design.gap - truth.gap) <= design.rounding * (1 + truth.gap));
      REQUIRE(design.efficiency <=
              std::exp(best.objective - design.objective + 2 * design.rounding));
    }
  }
}

TEST_CASE("the trace barrier has its closed form, and the derivatives of its values") {
  const LogTraceInverse f(MatrixXd{{1, 0}, {2, 1}});  // B = [1 2; 2 5], and U⁻¹ = [3 −1; −1 2] / 5.
  const VectorXd u = vec({2, 1, 1, 3}), w = vec({1, -2, -2, 0.5});
  CHECK(f.value(u) == Approx(std::log(9.0 / 5)));
  CHECK(f.value(1e-300 * u) == Approx(std::log(9e300 / 5)));
  CHECK(f.value(vec({1, 2, 2, 1})) == HUGE_VAL);
  VectorXd y(4);
  f.gradient(u, y);
  const double h = 1e-4, ahead = f.value(u + h * w), behind = f.value(u - h * w);
  CHECK(y.dot(u) == Approx(-1));
  CHECK(y.dot(w) == Approx((ahead - behind) / (2 * h)).epsilon(1e-6));
  CHECK(f.along(u, w, 0).slope == Approx(y.dot(w)));
  CHECK(std::pow(f.local_norm(u, w), 2) ==
        Approx((ahead - 2 * f.value(u) + behind) / h / h).epsilon(1e-6));
}

TEST_CASE("every method solves an A-optimal design") {
  const Method method = GENERATE(Method::adaptive, Method::exact, Method::mirror);
  const MatrixXd points = factorial(Terms::quadratic, 1, 5);
  const auto plain =
      optimal_design(points, Criterion::A, {}, {.tolerance = 1e-2, .method = method});
  CHECK(plain.converged());
  CHECK(std::exp(plain.objective) == Approx(8).epsilon(1e-2));
}

TEST_CASE("an A-optimal support too large for a dense step converges", "[large]") {
  const MatrixXd points = Random(2).gaussians(1500, 40);
  const auto design = optimal_design(points, Criterion::A, {}, {.max_iterations = 20});
  CHECK((design.converged() && design.support.size() > 200));
  CHECK(truth_of(Criterion::A, points, design.x).gap <= 1e-8);
}

TEST_CASE("a cap spreads the weight inwards from the ends") {
  const Criterion criterion = GENERATE(Criterion::D, Criterion::A, Criterion::I);
  const MatrixXd points = factorial(Terms::linear, 1, 9);
  const auto design = optimal_design(points, criterion, {.max_share = 0.2});
  CHECK(design.converged());
  CHECK(distance(design.x, vec({0.2, 0.2, 0.1, 0, 0, 0, 0.1, 0.2, 0.2})) < 1e-7);
  const auto forced = optimal_design(points, criterion, {.max_share = 1.0 / 9});
  CHECK((forced.converged() && distance(forced.x, VectorXd::Constant(9, 1.0 / 9)) < 1e-15));
}

TEST_CASE("a given design is judged against each optimum") {
  // On t = −1, 0, 1 equal weights are D-optimal and I-optimal, and have tr M⁻¹ = 9 against 8.
  const MatrixXd points{{-1, 1}, {0, 0}, {1, 1}};
  const auto even = judge_design(points, {.counts = vec({5, 5, 5})}, {.intercept = true});
  CHECK(distance(vec({even.d, even.a, even.i}), vec({1, 8.0 / 9, 1})) < 1e-7);
  const auto centred = judge_design(points, {.runs = MatrixXd{{0, 0}, {1, 1}, {-1, 1}, {0, 0}}},
                                    {.intercept = true});
  CHECK(distance(vec({centred.d, centred.a, centred.i}), vec({std::cbrt(27.0 / 32), 1, 0.9})) <
        1e-7);
  CHECK((centred.status == Status::converged && centred.rank == 3));

  const MatrixXd narrow{{-0.5, 0.25}, {0, 0}, {0.5, 0.25}};
  CHECK(judge_design(points, {.runs = narrow}, {.intercept = true}).d == Approx(0.25));
  const auto ends = judge_design(points, {.counts = vec({4, 0, 4})}, {.intercept = true});
  CHECK((ends.rank == 2 && ends.d == 0 && ends.a == 0 && ends.i == 0));

  CHECK_REFUSED("given: it has 2 entries but needs 3",
                judge_design(points, {.counts = vec({1, 1})}));
  CHECK_REFUSED("given, row 1", judge_design(points, {.counts = vec({1, -1, 1})}));
  CHECK_REFUSED("given: it has no runs", judge_design(points, {.counts = vec({0, 0, 0})}));
}
