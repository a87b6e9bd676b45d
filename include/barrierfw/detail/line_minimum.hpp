#pragma once

#include <cmath>

#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

/// The minimiser on [0, 1] of a convex φ, given `along(α)` with its `Derivatives` and φ′(0) = −gap.
///
/// Newton's method on φ′ from `guess`, inside a bracket. It bisects when a step leaves the bracket
/// or fails to halve, as it does beside a pole of the barrier. `accuracy` is relative to α.
template <Real Scalar, std::invocable<Scalar> Along>
Scalar line_minimum(Along along, Scalar gap, Scalar guess, Scalar accuracy) {
  if (!(gap > 0)) return 0;
  if (along(Scalar{1}).slope <= 0) return 1;

  Scalar low = 0, high = 1, last_move = infinity<Scalar>;
  Scalar alpha = guess > Scalar{0} && guess < Scalar{1} ? guess : Scalar{0.5};
  for (int attempt = 0; attempt < 100 && high - low > accuracy * accuracy * low; ++attempt) {
    const auto [slope, curvature] = along(alpha);
    (slope <= 0 ? low : high) = alpha;
    Scalar next = alpha - slope / curvature;
    const Scalar move = std::abs(next - alpha);
    const bool bracketed = low <= next && next <= high;
    if (bracketed && move <= accuracy * alpha && std::abs(slope) <= gap / 100) return next;
    if (!bracketed || move == 0 || move > last_move / 2) {
      next = low > 0 && high > 8 * low ? std::sqrt(low * high) : (low + high) / 2;
    }
    last_move = std::abs(next - alpha);
    alpha = next;
  }
  return low;
}

}  // namespace barrierfw::detail
