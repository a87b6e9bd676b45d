#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "barrierfw/core/types.hpp"

// Scaling by a power of two changes no digit, so data can be brought near 1 at no cost in accuracy.

namespace barrierfw::detail {

/// The e with 2ᵉ ≤ |size| < 2ᵉ⁺¹. It is 0 for a size of 0, which no scaling changes.
template <Real Scalar>
int exponent_of(Scalar size) {
  return size == 0 || !std::isfinite(size) ? 0 : std::ilogb(size);
}

/// 2ᵉ, or the nearest power that is a normal number and has a normal inverse.
template <Real Scalar>
Scalar power_of_two(int exponent) {
  constexpr int limit = std::numeric_limits<Scalar>::max_exponent - 2;
  return std::ldexp(Scalar{1}, std::clamp(exponent, -limit, limit));
}

/// The power of two that brings `size` into [1, 2).
template <Real Scalar>
Scalar scale_towards_one(Scalar size) {
  return power_of_two<Scalar>(-exponent_of(size));
}

/// Each value times 2 to its exponent.
template <Real Scalar>
Vector<Scalar> times_powers_of_two(Vector<Scalar> values, const Vector<int>& exponents) {
  for (Index k = 0; k < values.size(); ++k) values[k] = std::ldexp(values[k], exponents[k]);
  return values;
}

}  // namespace barrierfw::detail
