#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/problems/proportions/proportions.hpp"

namespace barrierfw {

/// How to read a market.
template <Real Scalar = double>
struct PortfolioModel {
  /// The rows are prices, oldest first, and each period lies between two of them. The matrix must
  /// be dense. Otherwise they are price relatives: what 1 in each asset became over a period.
  bool prices = false;
  /// The probability, or any weight, of each period or scenario. Empty means 1 for each.
  Vector<Scalar> probabilities{};
};

/// `x` has a share for each asset, and the objective is −Σ pₜ ln (Rx)ₜ.
template <Real Scalar = double>
struct PortfolioResult : Result<Scalar> {
  std::vector<Index> support{};  ///< The assets held.
  Scalar growth_rate = 0;        ///< The mean logarithmic return of one period.
  /// exp(−objective), or +∞ if that overflows: what 1 grows to over all the periods, rebalanced
  /// to x after each. With probabilities that sum to 1 it is the typical factor of one period.
  Scalar wealth = 0;
};

namespace detail {

/// An asset whose price falls to 0 is worthless from then on.
template <Real Scalar>
Matrix<Scalar> price_relatives(const DenseView<Scalar>& prices) {
  require_nonempty(prices.rows(), prices.cols(), "market");
  if (prices.rows() < 2) throw Error({"market"}, "one row of prices makes no period");
  prices.visit([](const auto& p) { require_entries(p, Sign::nonnegative, "market"); });
  Matrix<Scalar> relatives(prices.rows() - 1, prices.cols());
  for (Index j = 0; j < relatives.cols(); ++j) {
    for (Index t = 0; t < relatives.rows(); ++t) {
      relatives(t, j) = prices(t + 1, j) == 0 ? 0 : prices(t + 1, j) / prices(t, j);
      if (std::isinf(relatives(t, j))) {
        throw Error({"market", t, j}, "the return from this price to the next is infinite");
      }
    }
  }
  return relatives;
}

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
PortfolioResult<Scalar> solve_portfolio(Op op, const PortfolioModel<Scalar>& model,
                                        Options<Scalar> options) {
  static constexpr Vocabulary of_relatives{"market", "probabilities",
                                           "every asset loses everything in this period"};
  static constexpr Vocabulary of_prices{"market", "probabilities",
                                        "every asset is worthless after these prices"};
  Watch watch(options, op.cols(), op.rows());
  if (model.prices) {
    if constexpr (requires { op.view(); }) {
      op = Op(price_relatives(op.view()));
    } else {
      throw Error({"market"}, "prices must come as a dense matrix");
    }
  }
  PortfolioResult<Scalar> result{
      solve_proportions(std::move(op), model.probabilities, Vector<Scalar>{},
                        model.prices ? of_prices : of_relatives, std::move(options), watch)};
  result.support = support_of(result.x);
  result.growth_rate = -result.objective / result.theta;
  result.wealth = std::exp(-result.objective);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace detail

/// The growth-optimal portfolio (1.12), which is Kelly's, and Cover's best constant-rebalanced one.
/// `market` has a row for each period or scenario, and a column for each asset.
template <AnyMatrix M>
PortfolioResult<ScalarOf<M>> growth_optimal_portfolio(const M& market,
                                                      const PortfolioModel<ScalarOf<M>>& model,
                                                      Options<ScalarOf<M>> options = {}) {
  return detail::solve_portfolio(MatrixOperator{market}, model, std::move(options));
}

template <AnyMatrix M>
PortfolioResult<ScalarOf<M>> growth_optimal_portfolio(const M& market,
                                                      Options<ScalarOf<M>> options = {}) {
  return growth_optimal_portfolio(market, PortfolioModel<ScalarOf<M>>{}, std::move(options));
}

}  // namespace barrierfw
