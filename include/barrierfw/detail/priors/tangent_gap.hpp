#pragma once

#include <algorithm>

#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/structure/smooth_penalty.hpp"

namespace barrierfw::detail {

/// How far a convex function can fall below its value at x, and the part of that which is due to
/// the pixels that the data sees well.
template <Real Scalar>
struct TangentGap {
  Scalar whole, seen;
  Scalar
      local;  ///< Σ xᵢ max(−gᵢ, 0): what the gap would be if each pixel paid for its own shortfall.
};

/// For the gradient g of a convex function at x, a bound on max ⟨g, x − v⟩ over the domain of h.
/// With the slope s, any price μ ≥ 0 on the budget gives one:
///
///     ⟨g, x⟩ + μ · budget + upper · Σ max(−gᵢ − μ sᵢ, 0).
///
/// μ = max −gᵢ / sᵢ makes the sum vanish. But that is huge where sᵢ is near 0, as under a mask, and
/// too high where x rests on `upper`, so those pixels are left to the sum. If `upper` is low, μ = 0
/// is better still.
template <SmoothPenaltyOracle H, Real Scalar = typename H::Scalar>
TangentGap<Scalar> tangent_gap(const H& h, const Vector<Scalar>& x, const Vector<Scalar>& g) {
  const Vector<Scalar>& s = h.slope();
  const Scalar upper = h.upper(), budget = h.budget();
  const Scalar faint = std::min(s.mean() / 100, budget / upper / 2);
  struct Sums {
    Scalar at_x = 0, price = 0, unpriced = 0, local = 0;
    void operator+=(const Sums& more) {
      *this = {at_x + more.at_x, std::max(price, more.price), unpriced + more.unpriced,
               local + more.local};
    }
  };
  const Blocks blocks(x.size());
  const Sums sums = blocks.sum(Sums{}, [&](Block b) {
    const auto shortfall = -b.of(g).min(Scalar{0});
    Sums own{(b.of(g) * b.of(x)).sum(), 0, shortfall.sum(), (shortfall * b.of(x)).sum()};
    for (Index i = b.first; i < b.first + b.count; ++i) {
      if (-g[i] > own.price * s[i] && s[i] > faint && x[i] < upper) own.price = -g[i] / s[i];
    }
    return own;
  });
  // Rounding in the division must not leave a remainder for `upper` to multiply.
  const Scalar price = sums.price * (1 + 4 * epsilon<Scalar>);
  const Scalar rest = blocks.sum(
      Scalar{0}, [&](Block b) { return -(b.of(g) + price * b.of(s)).min(Scalar{0}).sum(); });
  const Scalar whole = sums.at_x + std::min(price * budget + upper * rest, upper * sums.unpriced);
  return {std::max(whole, Scalar{0}), std::min(whole, std::abs(sums.at_x) + price * budget),
          sums.local};
}

}  // namespace barrierfw::detail
