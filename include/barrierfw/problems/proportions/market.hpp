#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/problems/proportions/portfolio_model.hpp"
#include "barrierfw/problems/proportions/proportions.hpp"

namespace barrierfw::detail {

/// Turns a table of prices or returns into price relatives, one period a row.
template <Real Scalar>
class MarketTable {
 public:
  MarketTable(const DenseView<Scalar>& table, const PortfolioModel<Scalar>& model)
      : table_(&table), model_(&model) {
    require_nonempty(table.rows(), table.cols(), "market");
    if (model.prices && model.returns != Returns::gross)
      throw Error({"returns"}, "it does not apply to prices");
    if (model.cash_rate) {
      require_entry(*model.cash_rate, Sign::any, "cash_rate");
      if (*model.cash_rate <= -1) throw Error({"cash_rate"}, "it must be above -1");
    }
    for (Index t = 0; t < table.rows(); ++t)
      (model.complete_rows && has_gap(t) ? dropped_ : kept_).push_back(t);
    if (periods() > 0) return;
    if (dropped_.empty()) throw Error({"market"}, "one row of prices makes no period");
    Index worst = 0;
    table.visit([&](const auto& a) { a.array().isNaN().colwise().count().maxCoeff(&worst); });
    throw Error({"market", -1, worst},
                std::string(kept_.empty() ? "no" : "only one") +
                    " row has a value for every asset, and this one lacks the most");
  }

  [[nodiscard]] const Indices& dropped_rows() const { return dropped_; }
  /// The row of the table at which a period begins.
  [[nodiscard]] Index row_of(Index period) const { return at(kept_, period); }

  [[nodiscard]] Matrix<Scalar> relatives() const {
    Matrix<Scalar> values(periods(), table_->cols() + (model_->cash_rate ? 1 : 0));
    for (Index j = 0; j < table_->cols(); ++j) {
      for (Index t = 0; t < periods(); ++t)
        values(t, j) = model_->prices ? between_prices(t, j) : from_return(row_of(t), j);
    }
    for (Index t = 0; model_->cash_rate && t < periods(); ++t) {
      const Index rows = model_->prices ? row_of(t + 1) - row_of(t) : 1;
      values(t, table_->cols()) = std::pow(1 + *model_->cash_rate, static_cast<Scalar>(rows));
    }
    return values;
  }

  /// Those of the periods that are kept.
  [[nodiscard]] Vector<Scalar> probabilities() const {
    const Vector<Scalar>& given = model_->probabilities;
    if (given.size() == 0 || dropped_.empty()) return given;
    if (model_->prices) {
      throw Error({"probabilities"},
                  "they do not fit the periods once rows of prices are dropped; give returns");
    }
    require_size(given.size(), table_->rows(), "probabilities", "row");
    require_entries(given, Sign::nonnegative, "probabilities");
    return given(kept_);
  }

 private:
  [[nodiscard]] Index periods() const { return std::ssize(kept_) - (model_->prices ? 1 : 0); }

  [[nodiscard]] bool has_gap(Index row) const {
    for (Index j = 0; j < table_->cols(); ++j) {
      if (std::isnan((*table_)(row, j))) return true;
    }
    return false;
  }

  [[nodiscard]] Scalar entry(Index row, Index j, Sign sign) const {
    const Scalar value = (*table_)(row, j);
    if (value < 0 || !std::isfinite(value)) require_entry(value, sign, "market", row, j);
    return value;
  }

  /// An asset whose price falls to 0 is worthless from then on.
  [[nodiscard]] Scalar between_prices(Index t, Index j) const {
    const Scalar before = entry(row_of(t), j, Sign::nonnegative);
    const Scalar after = entry(row_of(t + 1), j, Sign::nonnegative);
    const Scalar relative = after == 0 ? 0 : after / before;
    if (std::isinf(relative))
      throw Error({"market", row_of(t), j}, "the return from this price to the next is infinite");
    return relative;
  }

  [[nodiscard]] Scalar from_return(Index row, Index j) const {
    if (model_->returns == Returns::gross) return entry(row, j, Sign::nonnegative);
    const Scalar value = entry(row, j, Sign::any);
    const Scalar relative = 1 + (model_->returns == Returns::net ? value : value / 100);
    if (relative < 0)
      throw Error({"market", row, j}, "the return " + show(value) + " loses more than everything");
    return relative;
  }

  const DenseView<Scalar>* table_;
  const PortfolioModel<Scalar>* model_;
  Indices kept_, dropped_;
};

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
Market<Op> prepare_market(Op op, const PortfolioModel<Scalar>& model) {
  const Vocabulary words{"market", "probabilities",
                         model.prices ? "every asset is worthless after these prices"
                                      : "every asset loses everything in this period"};
  if (!model.prices && model.returns == Returns::gross && !model.cash_rate && !model.complete_rows)
    return {{std::move(op), model.probabilities, words}};
  if constexpr (std::same_as<Op, DenseOperator<Scalar>>) {
    const MarketTable<Scalar> table(op.view(), model);
    Op relatives(table.relatives());
    try {
      return {{std::move(relatives), table.probabilities(), words}, table.dropped_rows()};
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
