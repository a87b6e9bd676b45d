#pragma once

#include <optional>
#include <vector>

#include "barrierfw/core/result.hpp"

namespace barrierfw {

/// How a market states what an asset did over a period.
enum class Returns {
  gross,    ///< A gain of 2% is 1.02.
  net,      ///< A gain of 2% is 0.02.
  percent,  ///< A gain of 2% is 2.
};

/// How to read a market, and what may be held. A sparse matrix must hold gross returns, without
/// gaps or added cash.
template <Real Scalar = double>
struct PortfolioModel {
  /// The rows are prices, oldest first, and each period lies between two of them. Otherwise they
  /// are returns.
  bool prices = false;
  /// The probability, or any weight, of each period or scenario. Empty means 1 for each.
  Vector<Scalar> probabilities{};
  /// How the returns are stated. By default they are price relatives: what 1 became.
  Returns returns = Returns::gross;
  /// The least share of wealth in each asset. Below 0 it allows short sales, and with them
  /// leverage.
  Scalar min_share = 0;
  /// The greatest share of wealth in each asset.
  std::optional<Scalar> max_share{};
  /// Adds cash as a last asset, which grows by this fraction from one row to the next: 0.001 is
  /// 0.1%, whatever `returns` says. `max_share` and a positive `min_share` do not apply to it.
  std::optional<Scalar> cash_rate{};
  /// The most that may be borrowed at `cash_rate`, as a share of wealth. By default it is as much
  /// as any asset may be sold short.
  std::optional<Scalar> borrowing{};
  /// Keeps only the rows in which no value is missing (NaN). Otherwise such a value is refused.
  bool complete_rows = false;
};

/// `x` has a share for each asset, and then for any cash. The objective is −Σ pₜ ln (Rx)ₜ.
template <Real Scalar = double>
struct PortfolioResult : Result<Scalar> {
  std::vector<Index> support{};  ///< The assets held, or sold short.
  Scalar growth_rate = 0;        ///< The mean logarithmic return of one period.
  /// exp(−objective), or +∞ if that overflows: what 1 grows to over all the periods, rebalanced
  /// to x after each. With probabilities that sum to 1 it is the typical factor of one period.
  Scalar wealth = 0;
  std::vector<Index> dropped_rows{};  ///< The rows of the market that `complete_rows` left out.
};

}  // namespace barrierfw
