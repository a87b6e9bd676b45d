// Analytic centers by the sparse factorisation.

#include "instances/center.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

/// A system that is written row by row.
struct SparseSet {
  using Terms = std::vector<std::pair<Index, double>>;

  void at_most(const Terms& terms, double side) {
    for (const auto& [i, value] : terms) {
      entries.emplace_back(static_cast<int>(sides.size()), static_cast<int>(i), value);
      variables = std::max(variables, i + 1);
    }
    sides.push_back(side);
  }
  void equal(const Terms& terms, double side) {
    model.equalities.push_back(std::ssize(sides));
    at_most(terms, side);
  }
  void bound(Index i, double lower, double upper) {
    at_most({{i, -1}}, -lower);
    at_most({{i, 1}}, upper);
  }

  [[nodiscard]] Eigen::SparseMatrix<double> a() const {
    Eigen::SparseMatrix<double> matrix(std::ssize(sides), variables);
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }
  [[nodiscard]] VectorXd b() const { return VectorXd::Map(sides.data(), std::ssize(sides)); }

  /// By the sparse factorisation, whatever the size, and with no dense one to fall back on.
  [[nodiscard]] CenterResult<> center(Options<> options = {}) const {
    Watch watch(options);
    return detail::center_by<detail::SparseFrame<double>>(
        detail::CenterMatrix<double>(a()).sparse(), b(),
        detail::equality_mask(model.equalities, std::ssize(sides)), options, watch);
  }

  Index variables = 0;
  std::vector<Eigen::Triplet<double>> entries{};
  std::vector<double> sides{};
  CenterModel model{};
};

SparseSet sparse_cube(Index n) {
  SparseSet cube;
  for (Index i = 0; i < n; ++i) cube.bound(i, 0, 2);
  return cube;
}

/// Balances on bounded fluxes, which force some of them to 0, and a few loose limits on sums.
SparseSet random_network(Random& random) {
  const Index n = random.integer(6, 24), balances = random.integer(2, 2 * n / 3);
  const auto any = [&](Index count) { return random.integer(0, count - 1); };
  SparseSet set;
  for (Index j = 0; j < balances; ++j) {
    const double rate = random.chance(0.2) ? -1e-3 : static_cast<double>(random.integer(-2, 1));
    set.equal({{any(n), 1}, {any(n), rate}, {any(n), random.chance(0.5) ? -1 : 0}}, 0);
  }
  for (Index i = 0; i < n; ++i)
    set.bound(i, random.chance(0.5) ? 0 : -1000, random.chance(0.5) ? 10 : 1000);
  for (int k = 0; k < 3; ++k) set.at_most({{any(n), 1}, {any(n), random.uniform()}}, 5);
  return set;
}

}  // namespace

TEST_CASE("a pair of doubles keeps the digits that one loses") {
  using detail::DoubleDouble;
  const DoubleDouble near_one = DoubleDouble(1) + 0x1p-40;
  CHECK((near_one * near_one - 1 - 0x1p-39).high == 0x1p-80);
  CHECK(std::abs((DoubleDouble(1) / 3 * 3 - 1).high) < 1e-31);
  CHECK(std::abs((sqrt(DoubleDouble(2)) * sqrt(DoubleDouble(2)) - 2).high) < 1e-30);
}

TEST_CASE("a Birkhoff polytope too large to be dense has the uniform center", "[large]") {
  constexpr Index n = 150;
  SparseSet set;
  for (Index j = 0; j < n; ++j) {
    SparseSet::Terms row, column;
    for (Index i = 0; i < n; ++i) {
      row.emplace_back(j * n + i, 1);
      column.emplace_back(i * n + j, 1);
      set.at_most({{j * n + i, -1}}, 0);
    }
    set.equal(row, 1);
    set.equal(column, 1);
  }
  const auto center = analytic_center(set.a(), set.b(), set.model);
  CHECK((center.converged() && center.dimension == (n - 1) * (n - 1)));
  CHECK(distance(n * center.x, VectorXd::Ones(n * n)) < 1e-8);
  CHECK(center.objective == Approx(n * n * std::log(n)).epsilon(1e-12));
}

TEST_CASE("a dead end stops a flux, and a trace does not") {
  const double trace = GENERATE(1e-3, 1e-6);
  SparseSet set;
  set.equal({{0, 1}, {1, -1}}, 0);
  set.equal({{0, 0.1}, {1, -0.1}}, 0);
  set.equal({{1, trace}, {2, -1}}, 0);
  set.equal({{2, trace}, {3, -1}}, 0);
  set.equal({{4, 1}, {5, 2}}, 0);
  set.bound(0, 0, 8);
  for (const Index i : {3, 4, 5}) set.at_most({{i, -1}}, 0);
  const auto center = set.center();
  CHECK((center.converged() && center.dimension == 1));
  CHECK(center.tight == std::vector<Index>{0, 1, 2, 3, 4, 8, 9});
  // It maximises v (8 − v) v.
  CHECK(center.x[3] == Approx(16.0 / 3 * trace * trace).epsilon(1e-8));
  CHECK(center.x.tail(2).isZero(0));
}

TEST_CASE("only multipliers that cancel, and are positive, make rows tight") {
  // x ≥ 0 twice, x ≤ 0, and y ≥ 0.
  const auto a = std::make_shared<MatrixXd>(MatrixXd{{-1, 0}, {-2, 0}, {1, 0}, {0, -1}});
  const detail::DenseInequalities<double> set{a, VectorXd::Zero(4)};
  const auto corrected = [&](const VectorXd& guess, const std::vector<Index>& equalities = {}) {
    return detail::cancelling_multipliers(set, detail::equality_mask(equalities, 4), guess, {});
  };
  const VectorXd y = corrected(vec({1, 1, 3.5, 1}));
  CHECK((y.head(3).minCoeff() > 0 && (a->transpose() * y).isZero(0)));
  CHECK(corrected(vec({1, 1, 0, 0})).isZero(0));
  CHECK(corrected(vec({0, 1, 0, 1}), {0}) == vec({-2, 1, 0, 0}));
}

TEST_CASE("a sliver far from the origin is not taken for flat") {
  // The triangle x ≥ c, y ≥ c, x + y ≤ 2c + width, whose slacks at the center are width / 3.
  const double c = 4096;
  for (const double width : {0.0, 0x1p-30, 0x1p-33}) {
    CAPTURE(width);
    SparseSet set = sparse_cube(20);
    set.at_most({{20, -1}}, -c);
    set.at_most({{21, -1}}, -c);
    set.at_most({{20, 1}, {21, 1}}, 2 * c + width);
    for (const auto& center : {set.center(), analytic_center(MatrixXd(set.a()), set.b())}) {
      CHECK(center.dimension == (width > 0 ? 22 : 20));
      const double least = width > 0 ? -3 * std::log(width / 3) : 0;
      CHECK(center.objective - center.gap - center.rounding <= least);
    }
  }
}

TEST_CASE("a sparse set may be a point, thin, or within bounds that stand for none") {
  SparseSet point = sparse_cube(2);
  point.equal({{0, 1}, {1, 1}}, 1.5);
  point.equal({{0, 1}, {1, -1}}, 0.5);
  CHECK((point.center().dimension == 0 && point.center().x == vec({1, 0.5})));

  SparseSet strip;
  strip.bound(0, 0, 1000);
  strip.at_most({{0, 1}, {1, -1}}, 1e-6);
  strip.at_most({{0, -1}, {1, 1}}, 0);
  const auto thin = strip.center();
  const double least = -2 * std::log(5e-7) - 2 * std::log(500.0);
  CHECK((thin.converged() && thin.objective >= least - thin.rounding));
  CHECK(thin.objective - thin.gap <= least + thin.rounding);

  SparseSet simplex;
  for (Index i = 0; i < 3; ++i) simplex.bound(i, 0, 1e30);
  simplex.equal({{0, 1}, {1, 1}, {2, 1}}, 3);
  CHECK(distance(simplex.center().x, vec({1, 1, 1})) < 1e-8);
}

TEST_CASE("sparse sets without a center, and bad input, are refused by name") {
  const auto cube_with = [](const SparseSet::Terms& terms, double side, bool equal = false) {
    SparseSet set = sparse_cube(20);
    set.at_most({{0, 1}, {1, 1}}, 3);
    if (equal) set.model.equalities = {40, 41};
    set.at_most(terms, side);
    return analytic_center(set.a(), set.b(), set.model);
  };
  CHECK_REFUSED("it is empty", cube_with({{0, 1}, {5, 1}}, -1));
  CHECK_REFUSED("contains a ray", cube_with({{0, 1}, {20, 1}}, 1));
  CHECK_REFUSED("contains a line", cube_with({{20, 1}, {21, -1}}, 1));
  CHECK_REFUSED("contains a line", cube_with({{20, 0}}, 1));
  CHECK_REFUSED("contradicts", cube_with({{0, 2}, {1, 2}}, 5, true));
  CHECK_REFUSED("A, row 41, column 7", cube_with({{7, std::nan("")}}, 1));
  CHECK_REFUSED("outside", sparse_cube(2).center({.start = vec({1, 3})}));
}

TEST_CASE("a sparse matrix has the plain methods and the time limit too") {
  const SparseSet cube = sparse_cube(12);
  const VectorXd start = VectorXd::LinSpaced(12, 0.5, 1.2);
  const auto plain = analytic_center(cube.a(), cube.b(),
                                     {.tolerance = 1e-3, .start = start, .method = Method::exact});
  CHECK((plain.converged() && plain.iterations > 5 && plain.objective <= plain.gap));
  const auto cut = analytic_center(cube.a(), cube.b(), {.time_limit = 0, .start = start});
  CHECK((cut.status == Status::time_limit && cut.objective <= cut.gap));
}

TEST_CASE("sparse and dense factors agree on flux networks", "[property]") {
  int flat = 0;
  for (int seed = 0; seed < cases(40); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const SparseSet set = random_network(random);
    const MatrixXd a = set.a();
    const auto dense = analytic_center(a, set.b(), set.model), best = set.center();
    REQUIRE((dense.converged() && best.converged()));
    REQUIRE((best.tight == dense.tight && best.dimension == dense.dimension));
    flat += best.tight != set.model.equalities ? 1 : 0;

    // 0 is on the boundary, so this start is next to it.
    const VectorXd start = std::pow(0.1, random.integer(1, 9)) * best.x;
    const auto rough = set.center({.max_iterations = random.integer(0, 2), .start = start});
    const auto warm = set.center({.max_iterations = 30, .start = start});
    REQUIRE(to_string(warm.status) == "converged");
    for (const auto& center : {best, rough, warm}) {
      VectorXd slacks = set.b() - a * center.x;
      REQUIRE(slacks(center.tight).cwiseAbs().maxCoeff() < 1e-11);
      slacks(center.tight).setOnes();
      REQUIRE(-slacks.array().log().sum() == Approx(center.objective).epsilon(1e-10));
      const double allowance = center.rounding + dense.rounding;
      REQUIRE(center.objective - center.gap <= dense.objective + allowance);
      REQUIRE(dense.objective - dense.gap <= center.objective + allowance);
    }
  }
  CHECK(flat > 0);
}

TEST_CASE("the program finds the center of a genome-scale flux polytope", "[large]") {
  NEEDS_DATA();
  // HiGHS finds the same 625 bounds to be tight, and a dense Newton method this objective.
  const Outcome outcome = run("analytic_center polytopes/iJO1366.ine.gz --json");
  CHECK(outcome.text("status") == "converged");
  CHECK(outcome.number("dimension") == 582);
  CHECK(outcome.numbers("tight").size() == 1815 + 625);
  CHECK(outcome.number("objective") == Approx(-18985.950438).epsilon(1e-10));
}
