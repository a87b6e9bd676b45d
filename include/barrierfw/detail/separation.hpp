#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/core/concepts.hpp"

namespace barrierfw::detail {

/// Whether x can be proven to lie outside the domain of h, by its oracle alone.
///
/// Gilbert's method walks from the start towards x. No point of the domain can beat the oracle, so
/// a cost for which x does is the proof. The walk is finite, and may miss a point barely outside.
template <Oracle H, Real Scalar>
bool is_separated(const H& h, const Vector<Scalar>& x) {
  Vector<Scalar> inside = h.start(), v = inside, cost;
  for (int attempt = 0; attempt < 1000; ++attempt) {
    cost = inside - x;
    h.minimize(cost, v);
    const Scalar size = cost.cwiseAbs().dot(x.cwiseAbs() + v.cwiseAbs()) + std::abs(h.value(v));
    const Scalar lead = cost.dot(v - x) + h.value(v) - h.value(x);
    if (!(lead <= std::sqrt(epsilon<Scalar>) * size)) return true;
    const Scalar progress = cost.dot(inside - v);
    if (!(progress > epsilon<Scalar> * size)) break;
    inside += std::min(Scalar{1}, progress / (inside - v).squaredNorm()) * (v - inside);
  }
  return false;
}

}  // namespace barrierfw::detail
