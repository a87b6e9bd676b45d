#pragma once

#include <concepts>
#include <utility>

#include "barrierfw/oracles/rules.hpp"
#include "barrierfw/problems/portfolio.hpp"

namespace barrierfw {
namespace detail {

/// Shares that meet the rules and survive every period, for when the polytope's own start does not.
/// They lie inside the part of it where Rx ≥ 0, so Rx > 0 there if that holds anywhere.
template <LinearOperator Op, Real Scalar = typename Op::Scalar>
Vector<Scalar> surviving_shares(const Proportions<Op>& growth, Rules<Scalar> rules,
                                const Positions<Scalar>& positions) {
  const Index periods = growth.op().rows(), assets = growth.op().cols();
  rules.g.conservativeResizeLike(Matrix<Scalar>::Zero(rules.b.size() + periods, assets));
  rules.b.conservativeResizeLike(Vector<Scalar>::Zero(rules.g.rows()));
  auto solvency = rules.g.bottomRows(periods);
  for (Index i = 0; i < assets; ++i) growth.op().column(i, solvency.col(i));
  solvency *= -1;
  for (const Index t : growth.idle_rows()) solvency.row(t).setZero();
  try {
    Vector<Scalar> x = shares_under_rules(rules, positions.lower, positions.upper).start();
    if (growth.is_finite_at(x)) return x;
  } catch (const Error& error) {
    if (error.place().argument != "rules") throw;
  }
  throw Error({"rules"}, "every portfolio that they allow loses everything in some period");
}

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
PortfolioResult<Scalar> solve_portfolio(Op op, const Rules<Scalar>& rules,
                                        const PortfolioModel<Scalar>& model,
                                        Options<Scalar> options) {
  require_nonempty(op.rows(), op.cols(), "market");
  const Positions<Scalar> positions(model, op.cols());
  Watch watch(options, positions.lower.size(), op.rows());
  Market<Op> market = prepare_market(std::move(op), model);
  Polytope<Scalar> allowed = shares_under_rules(rules, positions.lower, positions.upper);
  if (options.start.size() == 0 && !market.growth.is_finite_at(allowed.start()))
    options.start = surviving_shares(market.growth, rules, positions);
  return market.answer(market.growth.solve_over(std::move(allowed), std::move(options)), watch);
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
