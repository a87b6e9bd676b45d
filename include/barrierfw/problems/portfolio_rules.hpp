#pragma once

#include <concepts>
#include <utility>

#include "barrierfw/oracles/rules.hpp"
#include "barrierfw/problems/portfolio.hpp"
#include "barrierfw/problems/proportions/solvent_start.hpp"

namespace barrierfw {
namespace detail {

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
PortfolioResult<Scalar> fit_portfolio(Op op, const Rules<Scalar>& rules,
                                      const PortfolioModel<Scalar>& model,
                                      Options<Scalar> options) {
  require_shares(options.ranks, op.rows(), op.cols(), "market");
  const Positions<Scalar> positions(model, op.cols());
  Watch watch(options, positions.lower.size(), op.rows());
  Market<Op> market = prepare_market(std::move(op), model, options.ranks);
  Polytope<Scalar> allowed = shares_under_rules(rules, positions.lower, positions.upper);
  if (options.start.size() == 0 && !market.growth.is_finite_at(allowed.start())) {
    options.start = allowed.contains(positions.even) ? positions.even : allowed.start();
    if (!market.growth.is_finite_at(options.start))
      options.start = solvent_start(market.growth, rules, positions, options.start, watch);
    if (!market.growth.is_finite_at(options.start)) {
      const Certificate<Scalar> cut_short{.status = *watch.cause(),
                                          .objective = infinity<Scalar>,
                                          .gap = infinity<Scalar>,
                                          .theta = market.growth.barrier().theta()};
      return market.answer({cut_short, options.start}, watch);
    }
  }
  return market.answer(market.growth.solve_over(std::move(allowed), std::move(options)), watch);
}

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
PortfolioResult<Scalar> solve_portfolio(Op op, const Rules<Scalar>& rules,
                                        const PortfolioModel<Scalar>& model,
                                        Options<Scalar> options) {
  return together_on(options.ranks, {op.rows(), {"market", "probabilities"}}, [&] {
    return fit_portfolio(std::move(op), rules, model, std::move(options));
  });
}

}  // namespace detail

/// The growth-optimal portfolio whose shares also meet `rules`, such as limits on sectors. G has a
/// column for each asset, and then for any cash that the model adds. It needs COIN-OR Clp.
template <AnyMatrix M, std::same_as<ScalarOf<M>> Scalar>
PortfolioResult<Scalar> growth_optimal_portfolio(const M& market, const Rules<Scalar>& rules,
                                                 const PortfolioModel<ScalarOf<M>>& model = {},
                                                 Options<ScalarOf<M>> options = {}) {
  return detail::solve_portfolio(MatrixOperator{market}, rules, model, std::move(options));
}

}  // namespace barrierfw
