#include <thread>

#include "instances/center.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"
#include "support/reference.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

/// The rows of x ≤ · and then of −x ≤ ·.
MatrixXd box_rows(Index n) {
  return (MatrixXd(2 * n, n) << MatrixXd::Identity(n, n), -MatrixXd::Identity(n, n)).finished();
}

}  // namespace

TEST_CASE("a cube has its center in the middle, at any scale and anywhere") {
  for (const double size : {1e-250, 1.0, 1e250}) {
    const auto center = analytic_center(box_rows(3), size * vec({1e6 + 2, 1, 5, -1e6, 1, -1}));
    CHECK(center.converged());
    CHECK(distance(center.x / size, vec({1e6 + 1, 0, 3})) < 1e-6);
    CHECK(center.objective == Approx(-6 * std::log(size) - 2 * std::log(2)).epsilon(1e-9));
  }
}

TEST_CASE("every method finds the center of a simplex, and a repeated row pushes it away") {
  const MatrixXd a{{-1, 0}, {0, -1}, {1, 1}, {1, 1}};
  const VectorXd b = vec({0, 0, 1, 1});
  CHECK(distance(analytic_center(a.topRows(3), b.head(3)).x, vec({1, 1}) / 3) < 1e-8);
  for (const Method method : {Method::fast, Method::adaptive, Method::exact, Method::mirror}) {
    const auto center =
        analytic_center(a, b, {.tolerance = 1e-5, .start = vec({1, 0}), .method = method});
    CHECK(center.converged());
    CHECK(distance(center.x, vec({0.25, 0.25})) < 1e-4);
  }
}

TEST_CASE("the Birkhoff polytope has the uniform matrix as its center") {
  constexpr Index n = 4;
  MatrixXd a = MatrixXd::Zero(2 * n + n * n, n * n);
  for (Index k = 0; k < n * n; ++k) {
    a(k % n, k) = a(n + k / n, k) = 1;
    a(2 * n + k, k) = -1;
  }
  VectorXd b = VectorXd::Zero(a.rows());
  b.head(2 * n).setOnes();
  const auto declared = analytic_center(a, b, {.equalities = {0, 1, 2, 3, 4, 5, 6, 7}});
  // Rows that sum to at most 1, and columns to at least 1, say the same.
  a.middleRows(n, n) *= -1;
  b.segment(n, n) *= -1;
  for (const auto& center : {declared, analytic_center(a, b)}) {
    CHECK(distance(center.x, VectorXd::Constant(n * n, 0.25)) < 1e-8);
    CHECK(center.dimension == 9);
    CHECK(center.tight.size() == 8);
    CHECK(center.theta == 16);
  }
}

TEST_CASE("a single point is its own center") {
  const auto center = analytic_center(box_rows(2), vec({3, 4, -3, -4}));
  CHECK((center.converged() && center.dimension == 0 && center.x == vec({3, 4})));
}

TEST_CASE("huge bounds that stand for none leave the center where it is") {
  const double size = GENERATE(1e-9, 1.0, 1e12), none = GENERATE(1e9, 1e30, 1e200);
  CAPTURE(size, none);
  // A simplex whose equality is written as two inequalities.
  MatrixXd a(8, 3);
  a << box_rows(3), MatrixXd{{1, 1, 1}, {-1, -1, -1}};
  const auto center = analytic_center(a, size * vec({none, none, none, 0, 0, 0, 1, -1}));
  CHECK((center.converged() && center.dimension == 2));
  CHECK(distance(center.x / size, vec({1, 1, 1}) / 3) < 1e-8);
}

TEST_CASE("a thin strip that lies askew has a proven center") {
  const double width = GENERATE(1e-3, 1e-5, 1e-6);
  const auto center =
      analytic_center(MatrixXd{{1, -1}, {-1, 1}, {-1, 0}, {1, 0}}, vec({width, 0, 0, 1000}));
  CHECK(to_string(center.status) == "converged");
  const double least = -2 * std::log(width / 2) - 2 * std::log(500.0);
  CHECK(center.objective >= least - center.rounding);
  CHECK(center.objective - center.gap <= least + center.rounding);
}

TEST_CASE("a skewed box has its center in the middle, whether single precision serves or not") {
  constexpr Index n = 33;
  const double width = GENERATE(1.0, 1e-5);
  Random random(1);
  const MatrixXd a = box_rows(n) * (MatrixXd::Identity(n, n) + random.gaussians(n, n) / 20);
  const VectorXd middle = random.gaussians(n);
  VectorXd slacks = VectorXd::Ones(2 * n);
  slacks[0] = slacks[n] = width;
  const auto center = analytic_center(a, a * middle + slacks, {.tolerance = 1e-7});
  CHECK((center.converged() && distance(center.x, middle) < 1e-6));
  CHECK(center.objective == Approx(-2 * std::log(width)).margin(1e-7));
}

TEST_CASE("a search for the inside that is cut short says so") {
  // The time of a call runs on its clock, which here is long past the limit.
  const Stopwatch clock;
  std::this_thread::sleep_for(std::chrono::milliseconds(300));
  const VectorXd b = vec({1, 1, 1, 1});
  const auto late = analytic_center(box_rows(2), b, {.time_limit = 0.1, .clock = clock});
  CHECK((late.status == Status::time_limit && late.x.size() == 0 && late.gap == HUGE_VAL));
  CHECK(analytic_center(box_rows(2), b, {.time_limit = 1e6, .clock = clock}).converged());
}

TEST_CASE("sets without a center, and bad input, are refused by name") {
  CHECK_REFUSED("it is empty", analytic_center(box_rows(2), vec({1, 1, -2, 0})));
  CHECK_REFUSED("contains a ray", analytic_center(box_rows(2).topRows(3), vec({1, 1, 1})));
  CHECK_REFUSED("contains a line", analytic_center(MatrixXd{{1, 0}, {-1, 0}}, vec({1, 1})));
  CHECK_REFUSED("contradicts", analytic_center(box_rows(1), vec({1, 1}), {.equalities = {0, 1}}));
  CHECK_REFUSED("there is no row 2",
                analytic_center(box_rows(1), vec({1, 1}), {.equalities = {2}}));
  CHECK_REFUSED("b, row 1", analytic_center(box_rows(1), vec({1, std::nan("")})));
  CHECK_REFUSED("b: ", analytic_center(box_rows(1), vec({1})));
  CHECK_REFUSED("outside", analytic_center(box_rows(1), vec({1, 1}), {.start = vec({2})}));
}

TEST_CASE("analytic centers keep the promise", "[property]") {
  for (int seed = 0; seed < cases(200); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const Index n = random.integer(1, 4), cuts = random.integer(0, 8), m = 2 * n + cuts;
    MatrixXd a(m, n);
    a << box_rows(n), random.gaussians(cuts, n);
    const VectorXd b =
        a * random.gaussians(n) + random.uniforms(m, 1, -4, 2).array().exp().matrix();

    const auto solve = [&](const Options<>& options) {
      auto center = analytic_center(a, b, options);
      using reference::Number;
      const reference::Vector slacks =
          b.cast<Number>() - reference::times(a.cast<Number>(), center.x.cast<Number>());
      REQUIRE(slacks.minCoeff() > 0);
      REQUIRE(std::abs(-slacks.array().log().sum() - center.objective) <= center.rounding);
      return center;
    };
    const auto rough = solve({.max_iterations = random.integer(0, 4),
                              .method = static_cast<Method>(random.integer(0, 3))});
    const auto best = solve({});
    REQUIRE(to_string(best.status) == "converged");
    const auto tight = solve({.tolerance = 1e-15, .start = best.x});
    for (const auto& center : {rough, best}) {
      REQUIRE(center.objective - center.gap - center.rounding <= tight.objective + tight.rounding);
    }

    // Every row twice, in reverse order, with a unit for each row and each variable.
    const VectorXd down = random.uniforms(2 * m, 1, -40, 40).array().exp();
    const VectorXd across = random.uniforms(n, 1, -40, 40).array().exp();
    const auto other = analytic_center(
        down.asDiagonal() * a.replicate(2, 1).colwise().reverse() * across.asDiagonal(),
        down.cwiseProduct(b.replicate(2, 1).reverse()));
    REQUIRE(to_string(other.status) == "converged");
    REQUIRE(distance(other.x.cwiseProduct(across), best.x) < 1e-5);
  }
}

TEST_CASE("analytic centers agree with the certified optima", "[large]") {
  NEEDS_DATA();
  CHECK(check_optima("analytic_center") == 7);
}

TEST_CASE("the program for centers handles awkward polytopes") {
  NEEDS_DATA();
  const std::vector<double> x =
      run("analytic_center awkward/hidden_equality.ine --json").numbers("x");
  CHECK(distance(VectorXd::Map(x.data(), std::ssize(x)), vec({1, 1, 1}) / 3) < 1e-8);
  const std::vector<double> third =
      run("analytic_center reported/huge_bounds.csv --json").numbers("x");
  CHECK(distance(VectorXd::Map(third.data(), std::ssize(third)), vec({1, 1, 1}) / 3) < 1e-8);
  const Outcome strip = run("analytic_center reported/thin_strip.ine --json");
  CHECK(strip.text("status") == "converged");
  CHECK(strip.number("objective") == Approx(11.98292909).epsilon(1e-9));
  check_refused(run("analytic_center polytopes/infeas.ine"), "it is empty");
  check_refused(run("analytic_center polytopes/sampleh1.ine"), "it is unbounded");
  check_refused(run("analytic_center polytopes/kkd18_4.ine"), "thinner than the precision");
}
