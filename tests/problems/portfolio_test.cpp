// Returns, cash, gaps and limits on positions. tests/center has the linear rules, which need Clp.

#include "instances/proportions.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

/// The optimum by a method of its own: each pair of assets in turn trades shares, by bisection.
double best_by_pairwise_trades(const MatrixXd& r, const VectorXd& lower, const VectorXd& upper,
                               VectorXd x) {
  for (int sweep = 0; sweep < 150; ++sweep) {
    for (Index i = 0; i < x.size(); ++i) {
      for (Index j = 0; j < i; ++j) {
        const Eigen::ArrayXd wealth = r * x, change = r.col(i) - r.col(j);
        double low = std::max(lower[i] - x[i], x[j] - upper[j]);
        double high = std::min(upper[i] - x[i], x[j] - lower[j]);
        for (int halving = 0; halving < 45; ++halving) {
          const double middle = (low + high) / 2;
          const Eigen::ArrayXd moved = wealth + middle * change;
          const bool go_on = moved.minCoeff() > 0 ? (change / moved).sum() > 0 : middle < 0;
          (go_on ? low : high) = middle;
        }
        x[i] += low;
        x[j] -= low;
      }
    }
  }
  return -(r * x).array().log().sum();
}

}  // namespace

TEST_CASE("Kelly's stake with a cash rate is levered, short or capped as the limits allow") {
  const double p = GENERATE(0.3, 0.55, 0.8), up = 0.1, down = 0.08, rate = 0.01;
  const double free = (1 + rate) * (p / (down + rate) - (1 - p) / (up - rate));
  const auto check = [&](PortfolioModel<> model, double least, double most) {
    model.probabilities = vec({p, 1 - p});
    model.returns = Returns::net;
    model.cash_rate = rate;
    const auto kelly =
        growth_optimal_portfolio(MatrixXd{{up}, {-down}}, model, {.tolerance = 1e-13});
    const double stake = std::clamp(free, least, most);
    CHECK(kelly.converged());
    CHECK(distance(kelly.x, vec({stake, 1 - stake})) < 1e-6);
  };
  check({}, 0, 1);
  check({.max_share = 0.25}, 0, 0.25);
  check({.borrowing = 2}, 0, 3);
  check({.min_share = 1.5, .borrowing = 2}, 1.5, 3);
  check({.min_share = -1}, -1, 2);
  check({.min_share = -100}, -100, 101);  // Far beyond the stakes that ruin.
}

TEST_CASE("limited portfolios agree with pairwise trading", "[property]") {
  for (int seed = 0; seed < cases(6); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const MatrixXd r = (0.3 * random.gaussians(20, 4)).array().exp();
    const double least = std::array{0.0, -0.4, -30.0, 0.1}[static_cast<std::size_t>(seed % 4)];
    const double most = seed % 3 == 0 ? 0.3 : seed % 3 == 1 ? 0.8 : 40;
    const auto best = growth_optimal_portfolio(r, {.min_share = least, .max_share = most});
    const double truth =
        best_by_pairwise_trades(r, VectorXd::Constant(4, least), VectorXd::Constant(4, most),
                                vec({0.25, 0.25, 0.25, 0.25}));
    CHECK(best.converged());
    CHECK((best.x.minCoeff() >= least && best.x.maxCoeff() <= most));
    CHECK(std::abs(best.x.sum() - 1) < 1e-13);
    CHECK(std::abs(best.objective + (r * best.x).array().log().sum()) < 1e-12);
    CHECK(best.objective - best.gap <= truth + 1e-11);
    CHECK(truth <= best.objective + 1e-8);
  }
}

TEST_CASE("gross, net and percent returns are one market") {
  const MatrixXd net = Random(7).uniforms(30, 4, -0.4, 0.5);
  const auto gross = growth_optimal_portfolio(MatrixXd(net.array() + 1));
  CHECK(distance(growth_optimal_portfolio(net, {.returns = Returns::net}).x, gross.x) < 1e-6);
  CHECK(growth_optimal_portfolio(MatrixXd(100 * net), {.returns = Returns::percent}).wealth ==
        Approx(gross.wealth));
}

TEST_CASE("limits that leave one portfolio give it") {
  const MatrixXd r = Random(8).uniforms(5, 10, 0.5, 1.5);
  for (const PortfolioModel<>& model : {PortfolioModel<>{.min_share = 0.1}, {.max_share = 0.1}}) {
    const auto only = growth_optimal_portfolio(r, model);
    CHECK(only.converged());
    CHECK(distance(only.x, VectorXd::Constant(10, 0.1)) < 1e-15);
  }
}

TEST_CASE("rows with a missing value are dropped on request, and cash earns across them") {
  const MatrixXd prices{{1, NAN}, {1, 1}, {NAN, 9}, {1, 2}, {1, 1}};
  const auto kept = growth_optimal_portfolio(prices, {.prices = true, .complete_rows = true});
  CHECK(kept.dropped_rows == std::vector<Index>{0, 2});
  CHECK(kept.wealth == Approx(1.125));
  CHECK(growth_optimal_portfolio(prices, {.prices = true, .cash_rate = 2, .complete_rows = true})
            .wealth == Approx(27));
  const auto bet =
      growth_optimal_portfolio(MatrixXd{{1, 2}, {NAN, 1}, {1, 0}},
                               {.probabilities = vec({0.6, 5, 0.4}), .complete_rows = true});
  CHECK(bet.x[1] == Approx(0.2));
  CHECK_REFUSED("row 2, column 0: the value is NaN",
                growth_optimal_portfolio(prices, {.prices = true}));
  CHECK_REFUSED("row 2: every asset loses",
                growth_optimal_portfolio(MatrixXd{{NAN}, {1}, {0}}, {.complete_rows = true}));
  CHECK_REFUSED("column 0: no row has",
                growth_optimal_portfolio(MatrixXd{{NAN, 1}}, {.complete_rows = true}));
}

TEST_CASE("limits that cannot be met are refused") {
  const MatrixXd r{{1, 2}, {0.1, 0.2}};
  const auto complaint = [&](const PortfolioModel<>& model) {
    return error_of([&] { growth_optimal_portfolio(r, model); });
  };
  CHECK(contains(complaint({.max_share = 0.4}), "max_share: 2 assets can then hold only 0.8"));
  CHECK(contains(complaint({.min_share = 0.6}), "min_share: 2 assets would then need 1.2"));
  CHECK(contains(complaint({.min_share = 0.5, .max_share = 0.4}), "min_share: it is above"));
  CHECK(contains(complaint({.min_share = NAN}), "min_share: the value is NaN"));
  CHECK(contains(complaint({.borrowing = 1}), "borrowing: it needs a cash rate"));
  CHECK(contains(complaint({.cash_rate = -1}), "cash_rate"));
  CHECK(contains(complaint({.min_share = 1, .cash_rate = 0, .borrowing = 1}), "ruinous"));
  CHECK(contains(complaint({.prices = true, .returns = Returns::net}), "returns"));
  CHECK_REFUSED("row 0, column 1: the return -2 loses more",
                growth_optimal_portfolio(MatrixXd{{0, -2}}, {.returns = Returns::net}));
}
