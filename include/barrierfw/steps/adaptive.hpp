#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/core/concepts.hpp"

namespace barrierfw {

/// The paper's step (2.8), α = min{G / (D (G + D)), 1}, which minimises the upper bound (2.7).
struct AdaptiveStep {
  /// The step size for a segment.
  template <Segment S>
  typename S::Scalar operator()(S& segment) const {
    using Scalar = typename S::Scalar;
    const Scalar g = segment.gap();
    const Scalar d = segment.local_norm();
    if (!(g > 0)) return 0;
    // The rule holds for F / s, which has G / s and D / √s. In this form no product overflows.
    return 1 / std::max(Scalar{1}, d / std::sqrt(segment.unit()) + d * (d / g));
  }
};

}  // namespace barrierfw
