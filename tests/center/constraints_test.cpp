// The working set on a `Polytope`, against full correction, and sets of every size.

#include "barrierfw/barriers/log_det.hpp"
#include "barrierfw/operators/outer_products.hpp"
#include "barrierfw/oracles/rules.hpp"
#include "barrierfw/solvers/frank_wolfe.hpp"
#include "barrierfw/solvers/solve.hpp"
#include "support/harness.hpp"
#include "support/laws.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

/// Rules that the barycentre meets. Sectors with round limits, and a repeated rule, make the
/// optimum degenerate.
Polytope<> random_shares(Random& random, Index n) {
  const Index count = random.chance(0.1) ? 40 : random.integer(0, 6);
  const double cap = static_cast<double>(random.integer(2, 5)) / static_cast<double>(n);
  Rules<> rules{random.gaussians(count, n), VectorXd(count)};
  for (Index j = 0; j < count; ++j) {
    rules.b[j] = rules.g.row(j).mean() + random.uniform(0, 0.2);
    if (random.chance(0.5)) {
      rules.g.row(j) = (rules.g.row(j).array() > 0.5).cast<double>();
      rules.b[j] = cap * std::ceil(rules.g.row(j).mean() / cap);
    }
    if (j > 0 && random.chance(0.2)) {
      rules.g.row(j) = 3 * rules.g.row(j - 1);
      rules.b[j] = 3 * rules.b[j - 1];
    }
  }
  return shares_under_rules(rules, VectorXd::Zero(n), VectorXd::Constant(n, cap));
}

template <class P>
void require_agreement(const P& problem) {
  const Result<> fast =
      solve(problem, {.max_iterations = problem.oracle.constraints() > 32 ? 70 : 20});
  const Result<> full =
      frank_wolfe(problem, {.max_iterations = 60}, ExactLineSearch{}, FullCorrection{});
  REQUIRE(to_string(fast.status) == "converged");
  REQUIRE(problem.oracle.contains(fast.x));
  REQUIRE(fast.objective - fast.gap <= full.objective + fast.rounding + full.rounding);
  REQUIRE(full.objective - full.gap <= fast.objective + fast.rounding + full.rounding);
}

}  // namespace

TEST_CASE("the working set solves under bounds and several constraints", "[property]") {
  for (int seed = 0; seed < cases(60); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index n = random.integer(6, seed % 8 == 0 ? 100 : 20);
    const Polytope<> set = random_shares(random, n);
    CHECK_LAWFUL(testing::check_oracle(set, {.count = 4}));
    require_agreement(
        Problem{LogSum{15}, MatrixOperator{random.uniforms(15, n).array().cube()}, set});
    require_agreement(Problem{LogDet{3}, OuterProducts{random.gaussians(n, 3)}, set});
  }
}

TEST_CASE("a polytope may have any size, and bounds that stand for none") {
  const double size = GENERATE(1e-30, 1e-9, 1.0, 1e21, 1e100);
  const double none = GENERATE(1e9, 1e30, HUGE_VAL);
  CAPTURE(size, none);
  const VectorXd far = VectorXd::Constant(3, std::max(size, 1.0) * none);

  // The best split of a budget among weights 1, 2 and 5, if the last gets at most a half.
  const Polytope<> budget(MatrixXd{{1, 1, 1}, {-1, -1, 1}}, vec({size, 0}),
                          {.equalities = {0}, .lower = VectorXd::Zero(3), .upper = far});
  const MatrixXd identity = MatrixXd::Identity(3, 3);
  const Problem split{LogSum{vec({1, 2, 5})}, MatrixOperator{identity}, budget};
  for (const Result<>& best :
       {solve(split), frank_wolfe(split, {}, ExactLineSearch{}, FullCorrection{})}) {
    CHECK(to_string(best.status) == "converged");
    CHECK(distance(best.x / size, vec({1, 2, 3}) / 6) < 1e-7);
  }

  // No single row bounds a variable of |x| + |y| ≤ size.
  Polytope<> diamond(MatrixXd{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}, VectorXd::Constant(4, size),
                     {.lower = -far.head(2), .upper = far.head(2)});
  VectorXd v(2);
  diamond.minimize(vec({1, -2}), v);
  CHECK(distance(v / size, vec({0, 1})) < 1e-14);
  CHECK(diamond.slack() < 1e-13 * size);
}

TEST_CASE("rules that nothing meets are refused by name") {
  const VectorXd zeros = VectorXd::Zero(2), ones = VectorXd::Ones(2);
  CHECK_REFUSED("rules: no shares",
                shares_under_rules(Rules<>{MatrixXd{{1, 2}}, vec({0.5})}, zeros, ones));
  CHECK_REFUSED("rules: each has 1",
                shares_under_rules(Rules<>{MatrixXd{{1}}, vec({0.5})}, zeros, ones));
}
