#pragma once

#include <utility>

#include "barrierfw/oracles/knapsack.hpp"
#include "barrierfw/problems/proportions/market.hpp"
#include "barrierfw/problems/proportions/positions.hpp"

namespace barrierfw {
namespace detail {

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
PortfolioResult<Scalar> fit_portfolio(Op op, const PortfolioModel<Scalar>& model,
                                      Options<Scalar> options) {
  require_shares(options.ranks, op.rows(), op.cols(), "market");
  const Positions<Scalar> positions(model, op.cols());
  Watch watch(options, positions.lower.size(), op.rows());
  Market<Op> market = prepare_market(std::move(op), model, options.ranks);
  if (positions.is_simplex)
    return market.answer(market.growth.solve_on_simplex(std::move(options), watch), watch);

  if (options.start.size() == 0) {
    // Only debt can ruin these shares, and they borrow no more than the bounds demand.
    if (!market.growth.is_finite_at(positions.even)) {
      throw Error(
          {"min_share"},
          "with equal shares, the debt that it forces is ruinous; give a start that is not");
    }
    options.start = positions.even;
  }
  Knapsack<Scalar> shares(Vector<Scalar>::Ones(positions.lower.size()), 1,
                          Box<Scalar>(positions.lower, positions.upper), Budget::exactly);
  return market.answer(market.growth.solve_over(std::move(shares), std::move(options)), watch);
}

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
PortfolioResult<Scalar> solve_portfolio(Op op, const PortfolioModel<Scalar>& model,
                                        Options<Scalar> options) {
  return together_on(options.ranks, {op.rows(), {"market", "probabilities"}},
                     [&] { return fit_portfolio(std::move(op), model, std::move(options)); });
}

}  // namespace detail

/// The growth-optimal portfolio (1.12), which is Kelly's, and Cover's best constant-rebalanced one.
/// `market` has a row for each period or scenario, and a column for each asset. On past periods
/// this is the best portfolio in hindsight, which is no forecast.
template <AnyMatrix M>
PortfolioResult<ScalarOf<M>> growth_optimal_portfolio(const M& market,
                                                      const PortfolioModel<ScalarOf<M>>& model,
                                                      Options<ScalarOf<M>> options = {}) {
  return detail::solve_portfolio(MatrixOperator{market}, model, std::move(options));
}

/// The same for equally likely gross returns, without short sales or limits.
template <AnyMatrix M>
PortfolioResult<ScalarOf<M>> growth_optimal_portfolio(const M& market,
                                                      Options<ScalarOf<M>> options = {}) {
  return growth_optimal_portfolio(market, PortfolioModel<ScalarOf<M>>{}, std::move(options));
}

}  // namespace barrierfw
