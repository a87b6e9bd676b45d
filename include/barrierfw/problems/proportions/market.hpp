#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/problems/proportions/market_table.hpp"
#include "barrierfw/problems/proportions/proportions.hpp"

namespace barrierfw::detail {

/// A market, checked and ready to be solved.
template <LinearOperator Op>
struct Market {
  using Scalar = typename Op::Scalar;

  Proportions<Op> growth;
  Indices dropped_rows{};

  [[nodiscard]] PortfolioResult<Scalar> answer(Result<Scalar> solved,
                                               const Watch<Scalar>& watch) const {
    PortfolioResult<Scalar> result{std::move(solved)};
    result.support = support_of(result.x);
    result.growth_rate = -result.objective / result.theta;
    result.wealth = std::exp(-result.objective);
    result.dropped_rows = dropped_rows;
    result.seconds = watch.seconds();
    return result;
  }
};

/// Gross returns are used in place. Anything else is copied.
template <LinearOperator Op, Real Scalar = typename Op::Scalar>
Market<Op> prepare_market(Op op, const PortfolioModel<Scalar>& model, const Ranks& ranks) {
  const Vocabulary words{"market", "probabilities",
                         model.prices ? "every asset is worthless after these prices"
                                      : "every asset loses everything in this period"};
  if (!model.prices && model.returns == Returns::gross && !model.cash_rate && !model.complete_rows)
    return {{std::move(op), model.probabilities, words, ranks}};
  if constexpr (std::same_as<Op, DenseOperator<Scalar>>) {
    const MarketTable<Scalar> table(op.view(), model, ranks);
    Op relatives(table.relatives());
    try {
      return {{std::move(relatives), table.probabilities(), words, ranks}, table.dropped_rows()};
    } catch (const Error& error) {
      const Place& place = error.place();
      if (place.argument != words.matrix || place.row < 0) throw;
      throw Error({words.matrix, table.row_of(place.row), place.column}, error.cause());
    }
  } else {
    throw Error({"market"}, model.prices ? "prices must come as a dense matrix"
                                         : "a sparse matrix must hold gross returns, as they are");
  }
}

}  // namespace barrierfw::detail
