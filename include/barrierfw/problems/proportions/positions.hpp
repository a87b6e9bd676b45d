#pragma once

#include <algorithm>
#include <string>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/problems/proportions/portfolio_model.hpp"

namespace barrierfw::detail {

/// The bounds on the share of each asset, and then of any cash.
template <Real Scalar>
struct Positions {
  Positions(const PortfolioModel<Scalar>& model, Index assets) {
    const Scalar least = model.min_share, most = model.max_share.value_or(infinity<Scalar>);
    const Scalar debt = model.borrowing.value_or(std::max(-least, Scalar{0}));
    const auto count = static_cast<Scalar>(assets);
    const Scalar hair = 4 * epsilon<Scalar>;
    require_entry(least, Sign::any, "min_share");
    if (most != infinity<Scalar>) require_entry(most, Sign::positive, "max_share");
    require_entry(debt, Sign::nonnegative, "borrowing");
    if (model.borrowing && !model.cash_rate) throw Error({"borrowing"}, "it needs a cash rate");
    if (least > most) throw Error({"min_share"}, "it is above the greatest share, " + show(most));
    if (!model.cash_rate && count * most < 1 - hair) {
      throw Error({"max_share"}, std::to_string(assets) + " assets can then hold only " +
                                     show(count * most) +
                                     " of the wealth; a cash rate lets the rest lie in cash");
    }
    if (count * least > (model.cash_rate ? 1 + debt : 1) * (1 + hair)) {
      throw Error({"min_share"}, std::to_string(assets) + " assets would then need " +
                                     show(count * least) + " times the wealth");
    }

    const Index size = assets + (model.cash_rate ? 1 : 0);
    lower.setConstant(size, least);
    even.setConstant(size, std::clamp(1 / static_cast<Scalar>(size), least, most));
    if (model.cash_rate) {
      lower[assets] = -debt;
      even[assets] = std::max(1 - count * even[0], -debt);
    }
    // A box needs finite sides. No share can reach this one while the sum is 1.
    upper = lower.array() + (2 - lower.sum());
    upper.head(assets) = upper.head(assets).cwiseMin(most);
    if (!upper.allFinite()) throw Error({"min_share"}, "it is too large");
    is_simplex = (lower.array() == 0).all() && most >= 1;
  }

  Vector<Scalar> lower, upper;
  Vector<Scalar> even;      ///< The shares nearest to equal ones. They sell nothing short.
  bool is_simplex = false;  ///< The bounds only forbid short sales.
};

}  // namespace barrierfw::detail
