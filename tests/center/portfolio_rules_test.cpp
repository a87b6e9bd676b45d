// Portfolios under linear rules, in the call and in the program.

#include "instances/portfolio_rules.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("in a horse race, a capped sector divides its cap by the chances") {
  // The objective is −Σ pᵢ ln xᵢ and a constant, so the odds do not matter.
  const MatrixXd odds = vec({2, 3, 9, 5, 7}).asDiagonal();
  const Rules<> rules{MatrixXd{{1, 1, 0, 0, 0}, {0, 0, 0, 0, -1}}, vec({0.35, -0.2})};
  const auto best = growth_optimal_portfolio(
      odds, rules, {.probabilities = vec({0.4, 0.3, 0.05, 0.2, 0.05})}, {.tolerance = 1e-12});
  CHECK(best.converged());
  CHECK(distance(best.x, vec({0.2, 0.15, 0.09, 0.36, 0.2})) < 1e-7);
}

TEST_CASE("rules that restate bounds give the same portfolio as the bounds", "[property]") {
  for (int seed = 0; seed < cases(4); ++seed) {
    INFO("seed " << seed);
    const MatrixXd r = (0.3 * Random(seed).gaussians(30, 6)).array().exp();
    const double least = seed % 2 == 0 ? 0 : -2;
    const Rules<> caps{MatrixXd::Identity(6, 7), VectorXd::Constant(6, 0.3)};
    const auto ruled = growth_optimal_portfolio(r, caps, {.min_share = least, .cash_rate = 0.01});
    const auto bounded =
        growth_optimal_portfolio(r, {.min_share = least, .max_share = 0.3, .cash_rate = 0.01});
    CHECK(ruled.converged());
    CHECK(ruled.x.head(6).maxCoeff() <= 0.3 + 1e-15);
    CHECK(ruled.objective - ruled.gap <= bounded.objective + 1e-12);
    CHECK(bounded.objective - bounded.gap <= ruled.objective + 1e-12);
  }
}

TEST_CASE("the search for a portfolio that survives can be stopped") {
  const MatrixXd bet{{1, 2}, {1, 0}};
  const Rules<> bold{MatrixXd{{0, -1}}, vec({-0.9})};
  const auto cut = growth_optimal_portfolio(bet, bold, {.min_share = -50}, {.time_limit = 0});
  CHECK(cut.status == Status::time_limit);
  CHECK((cut.x[1] >= 0.9 && cut.wealth == 0 && std::isinf(cut.gap)));
}

TEST_CASE("a portfolio is found although most of what the rules allow is ruin") {
  const MatrixXd bet{{1, 2}, {1, 0}};
  const PortfolioModel<> model{.probabilities = vec({0.6, 0.4}), .min_share = -50};
  const auto stake_at_least = [](double least) {
    return Rules<>{MatrixXd{{0, -1}}, vec({-least})};
  };
  CHECK(growth_optimal_portfolio(bet, stake_at_least(0.1), model).x[1] == Approx(0.2));
  for (const double least : {0.9, 0.9999})
    CHECK(growth_optimal_portfolio(bet, stake_at_least(least), model).x[1] == Approx(least));
  for (const double ruinous : {1.0, 1.5})
    CHECK_REFUSED("loses everything",
                  growth_optimal_portfolio(bet, stake_at_least(ruinous), model));
  CHECK_REFUSED("rules: no shares", growth_optimal_portfolio(bet, stake_at_least(2)));
}

TEST_CASE("the file of rules goes by name or by position") {
  const Scratch scratch;
  scratch.write("m.csv", "A,B,C\n3,0,0\n0,3,0\n0,0,3\n");
  const auto with_rules = [&](const std::string& rules, const std::string& flags = "") {
    scratch.write("r.csv", rules);
    return run("portfolio m.csv --rules r.csv --json " + flags, scratch.folder());
  };
  for (const std::string rules : {"1,0,1,0.4\n", "g1,g2,g3,b\n1,0,1,0.4\n",
                                  "rule,C,A,limit\nouter,1,1,0.4\nother,0,0,0.6\ntotal,1,1,1\n"}) {
    const std::vector<double> x = with_rules(rules).numbers("x");
    CHECK(distance(VectorXd::Map(x.data(), std::ssize(x)), vec({0.2, 0.6, 0.2})) < 1e-7);
  }
  CHECK(with_rules("1,0,1,0.4\n", "--cash-rate 0").numbers("x").size() == 4);
  CHECK(with_rules("cash,limit\n-1,-0.5\n", "--cash-rate 0").numbers("x")[3] >= 0.5 - 1e-12);
  check_refused(with_rules("A,D,limit\n1,1,0.4\n"), "column D: the data has nothing of this name");
  check_refused(with_rules("A,B,C\n1,0,1\n"), "must hold the limits");
  check_refused(with_rules("1,0,0.4\n"), "needs 3 columns for G");
  check_refused(with_rules("1,1,1,0.5\n"), "r.csv: no shares");
}
