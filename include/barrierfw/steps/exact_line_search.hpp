#pragma once

#include <cmath>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/line_minimum.hpp"

namespace barrierfw {

/// The step that minimises f(Ax + α A(v − x)) + α (h(v) − h(x)) over [0, 1]. That is F itself where
/// h is linear along the segment, and an upper bound on F otherwise. It lowers F at least as much
/// as the adaptive step is guaranteed to, so Theorem 1 holds for it too.
struct ExactLineSearch {
  /// The step size for a segment.
  template <Segment S>
  typename S::Scalar operator()(S& segment) const {
    using Scalar = typename S::Scalar;
    if (const auto alpha = segment.minimizer()) return *alpha;
    const Scalar g = segment.gap();
    const Scalar d = segment.local_norm();
    // Newton's method doubles its digits, so the step after this accuracy is exact to rounding.
    return detail::line_minimum([&](Scalar alpha) { return segment.along(alpha); }, g, g / d / d,
                                std::sqrt(detail::epsilon<Scalar>));
  }
};

}  // namespace barrierfw
