#pragma once

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"
#include "barrierfw/problems/proportions/portfolio_model.hpp"

namespace barrierfw::detail {

/// Turns a table of prices or returns into price relatives, one period a row. Among ranks, a
/// period between two prices belongs to the rank that has the first.
template <Real Scalar>
class MarketTable {
 public:
  MarketTable(const DenseView<Scalar>& table, const PortfolioModel<Scalar>& model, Ranks ranks)
      : table_(&table), model_(&model), ranks_(std::move(ranks)) {
    if (model.prices && model.returns != Returns::gross)
      throw Error({"returns"}, "it does not apply to prices");
    if (model.cash_rate) {
      require_entry(*model.cash_rate, Sign::any, "cash_rate");
      if (*model.cash_rate <= -1) throw Error({"cash_rate"}, "it must be above -1");
    }
    for (Index t = 0; t < table.rows(); ++t)
      (model.complete_rows && has_gap(t) ? dropped_ : kept_).push_back(t);
    if (model.prices) fetch_next_prices();
    any_dropped_ = ranks_.any(!dropped_.empty());
    if (ranks_.any(periods() > 0)) return;
    if (!any_dropped_) throw Error({"market"}, "one row of prices makes no period");
    Index worst = 0;
    Vector<double> gaps;
    table.visit(
        [&](const auto& a) { gaps = a.array().isNaN().colwise().count().template cast<double>(); });
    ranks_.add_up(gaps);
    gaps.maxCoeff(&worst);
    throw Error({"market", -1, worst},
                std::string(ranks_.any(!kept_.empty()) ? "only one" : "no") +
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
      const Index rows = model_->prices ? (is_last(t) ? next_row_ : row_of(t + 1)) - row_of(t) : 1;
      values(t, table_->cols()) = std::pow(1 + *model_->cash_rate, static_cast<Scalar>(rows));
    }
    return values;
  }

  /// Those of the periods that are kept.
  [[nodiscard]] Vector<Scalar> probabilities() const {
    const Vector<Scalar>& given = model_->probabilities;
    if (given.size() == 0 || !any_dropped_) return given;
    if (model_->prices) {
      throw Error({"probabilities"},
                  "they do not fit the periods once rows of prices are dropped; give returns");
    }
    require_size(given.size(), table_->rows(), "probabilities", "row");
    require_entries(given, Sign::nonnegative, "probabilities");
    return given(kept_);
  }

 private:
  [[nodiscard]] Index periods() const {
    const bool closes = model_->prices && !kept_.empty() && next_prices_.size() == 0;
    return std::ssize(kept_) - (closes ? 1 : 0);
  }
  [[nodiscard]] bool is_last(Index t) const { return t + 1 == std::ssize(kept_); }

  /// Finds the first row that a later rank keeps, at which this rank's last period ends.
  void fetch_next_prices() {
    if (ranks_.alone()) return;
    const Index first = ranks_.before(table_->rows());
    const std::vector<Index> openings = ranks_.each(kept_.empty() ? -1 : first + kept_[0]);
    Matrix<Scalar> prices = Matrix<Scalar>::Zero(table_->cols(), ranks_.size());
    for (Index j = 0; j < prices.rows() && !kept_.empty(); ++j)
      prices(j, ranks_.rank()) = entry(kept_[0], j, Sign::nonnegative);
    ranks_.add_up(prices);
    for (Index later = ranks_.size() - 1; later > ranks_.rank(); --later) {
      if (at(openings, later) < 0) continue;
      next_prices_ = prices.col(later);
      next_row_ = at(openings, later) - first;
    }
  }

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
    const Scalar after = is_last(t) ? next_prices_[j] : entry(row_of(t + 1), j, Sign::nonnegative);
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
  Ranks ranks_;
  Indices kept_, dropped_;
  bool any_dropped_ = false;    ///< On any rank.
  Vector<Scalar> next_prices_;  ///< Empty if no later rank has any.
  Index next_row_ = 0;          ///< Their row, counted from this rank's first.
};

}  // namespace barrierfw::detail
