// Whole runs: against enumeration, Hadamard matrices and the best designs known.

#include <fstream>
#include <set>
#include <sstream>

#include "support/catch.hpp"
#include "support/designs.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("whole runs match brute force on small cases", "[property]") {
#ifdef BARRIERFW_SANITIZE
  constexpr int usual = 6;
#else
  constexpr int usual = 120;
#endif
  for (int seed = 0; seed < cases(usual); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const MatrixXd points = random.gaussians(8, 3);
    const auto criterion = static_cast<Criterion>(seed % 3);
    DesignModel<> model{
        .runs = random.integer(3, 6), .repeats = random.chance(0.6), .fixed = VectorXd::Zero(8)};
    if (random.chance(0.5)) model.fixed[seed % 8] = 1;
    if (random.chance(0.3)) {
      model.costs = random.uniforms(8, 1, 1, 3);
      model.budget = 9;
    } else if (random.chance(0.3)) {
      model.max_share = 0.35;
    }
    const auto design = optimal_design(points, criterion, model);
    CHECK(design.converged());
    CHECK((design.x.array() >= model.fixed.array()).all());
    const double best = best_by_enumeration(
        points, criterion, model, [](const VectorXd&) { return true; }, model.fixed);
    CHECK(design.objective == Approx(best).margin(1e-10).epsilon(0));
  }
}

TEST_CASE("whole runs are measured against the continuous optimum") {
  const MatrixXd points = factorial(Terms::quadratic, 1, 21);
  const auto four = d_optimal_design(points, {.runs = 4});
  CHECK(four.x.sum() == 4);
  CHECK(four.objective - four.gap == Approx(std::log(27.0 / 4)).epsilon(1e-7));
  CHECK(four.efficiency == Approx(std::cbrt(27.0 / 32)).epsilon(1e-7));

  VectorXd made = VectorXd::Zero(21);
  made[0] = made[20] = 3;
  CHECK(d_optimal_design(points, {.runs = 9, .fixed = made}).x[10] == 3);
  const auto many = d_optimal_design(points, {.runs = 1'000'000'000'000});
  CHECK((many.x.sum() == 1e12 && many.efficiency > 1 - 1e-7));
}

TEST_CASE("the search finds Hadamard designs", "[large]") {
  const std::size_t factors = GENERATE(7U, 11U, 15U);
  const Criterion criterion = factors == 11 ? Criterion::A : Criterion::D;
  const MatrixXd points = factorial(Terms::linear, factors, 2);
  const auto design = optimal_design(points, criterion, {.runs = points.cols()});
  const auto information =
      reference::information(points.cast<long double>(), design.x.cast<long double>());
  CHECK(information.cast<double>() ==
        design.x.sum() * MatrixXd::Identity(points.cols(), points.cols()));
  CHECK(design.efficiency > 1 - 1e-7);
}

TEST_CASE("the search reaches the best designs known", "[large]") {
  NEEDS_DATA();
  std::ifstream table(data_folder() / "design/whole_runs.csv");
  std::string line, model;
  std::getline(table, line);
  double sum = 0, count = 0;
  for (; std::getline(table, line); ++count) {
    CAPTURE(line);
    std::ranges::replace(line, ',', ' ');
    std::size_t factors = 0;
    Index levels = 0, runs = 0;
    double known = 0;
    std::istringstream(line) >> model >> factors >> levels >> runs >> known;
    const Terms terms = model == "linear"      ? Terms::linear
                        : model == "quadratic" ? Terms::quadratic
                                               : Terms::interactions;
    const MatrixXd points = factorial(terms, factors, levels);
    const auto design = d_optimal_design(points, {.runs = runs});
    CHECK(design.x.sum() == static_cast<double>(runs));
    const auto objective =
        static_cast<double>(reference::design(points, design.x / design.x.sum()).objective);
    const double ratio = std::min(1.0, std::exp((known - objective) / design.theta));
    CHECK(ratio >= 0.99);
    sum += ratio;
  }
  CHECK((count == 10 && sum / count >= 0.999));
}

TEST_CASE("the search finds the largest determinant of order 18", "[large]") {
  // Among matrices of ±1 it meets the bound for orders 4k + 2, which is 2 · 17 · 16⁸.
  const auto design = d_optimal_design(factorial(Terms::linear, 17, 2), {.runs = 18});
  CHECK(design.objective == Approx(18 * std::log(18.0) - 2 * std::log(34 * 0x1p32)).epsilon(1e-9));
}

TEST_CASE("a grid is read off its regressors, with holes and in any order") {
  const MatrixXd full = factorial(Terms::quadratic, 3, 3);
  MatrixXd points(26, full.cols());
  for (Index i = 0; i < 26; ++i) points.row(i) = full.row((i + 1) * 5 % 27);  // All but row 0.
  const auto grid = detail::CandidateGrid::find(detail::DenseView<double>(points));
  REQUIRE((grid && grid->factors() == 3));
  for (Index i = 0; i < 26; ++i) {
    std::set<Index> found, expected;
    for (const auto move : grid->moves()) found.insert(grid->neighbour(i, move));
    found.erase(-1);
    for (Index j = 0; j < 26; ++j) {
      const auto settings = points.middleCols(1, 3).array();
      if ((settings.row(i) != settings.row(j)).count() == 1) expected.insert(j);
    }
    CHECK(found == expected);
  }
  const MatrixXd scattered = Random(1).gaussians(300, 3);
  CHECK_FALSE(detail::CandidateGrid::find(detail::DenseView<double>(scattered)));
}

TEST_CASE("on a large grid the search keeps to its limits", "[large]") {
  const MatrixXd points = factorial(Terms::linear, 11, 2);
  VectorXd made = VectorXd::Zero(points.rows());
  made[0] = 2;
  made[1] = 1;
  const auto design = optimal_design(points, Criterion::I,
                                     {.runs = 15, .repeats = false, .fixed = made, .effort = 0.05});
  CHECK((design.x.sum() == 15 && design.x[0] == 2 && design.x[1] == 1 &&
         design.support.size() == 14));
  CHECK(std::abs(design.objective - truth_of(Criterion::I, points, design.x / 15).objective) <=
        design.rounding);
}

TEST_CASE("more effort never gives a worse design", "[large]") {
  const MatrixXd points = factorial(Terms::interactions, 8, 2);
  double previous = HUGE_VAL, first = 0;
  for (const double effort : {0.0, 0.01, 0.1}) {
    const auto design = d_optimal_design(points, {.runs = 40, .effort = effort});
    CHECK(design.objective <= previous + 1e-12);
    CHECK(design.x == d_optimal_design(points, {.runs = 40, .effort = effort}).x);
    previous = design.objective;
    if (effort == 0) first = previous;
  }
  CHECK(previous < first - 0.01);
}

TEST_CASE("a subset of many rows is proven nearly the best", "[large]") {
  const Criterion criterion = GENERATE(Criterion::D, Criterion::I);
  const MatrixXd points = Random(4).gaussians(20'000, 10);
  const auto design = optimal_design(points, criterion, {.runs = 400, .repeats = false});
  CHECK((design.converged() && design.support.size() == 400 && design.x.maxCoeff() == 1));
  CHECK(design.efficiency >= 0.999);
  CHECK(std::abs(design.objective - truth_of(criterion, points, design.x / 400).objective) <=
        design.rounding);
}

TEST_CASE("a search that is cut short says so, and still gives whole runs") {
  const MatrixXd points = factorial(Terms::interactions, 5, 2);
  const DesignModel<> endless{.runs = 18, .effort = 1e9};
  const auto check = [&](const Options<>& options, Status status) {
    const auto design = d_optimal_design(points, endless, options);
    CHECK((design.status == status && design.x.sum() == 18));
    CHECK(std::abs(design.objective - reference::design(points, design.x / 18).objective) <=
          design.rounding);
  };
  check({.time_limit = 0}, Status::time_limit);
  check({.time_limit = 0.05}, Status::time_limit);
  check({.observer = [](const Progress<>& at) { return !at.interim; }}, Status::stopped);
}
