#pragma once

#include <algorithm>

#include "barrierfw/detail/newton/dense_newton.hpp"

namespace barrierfw::detail {

/// The choice, round by round, between dense Newton steps and conjugate gradients.
///
/// A dense step costs the cube of the support, so a large support goes to conjugate gradients where
/// those can run, and to dense steps on blocks where they cannot. Both are slow on an
/// ill-conditioned problem. So while they keep being needed, the limit on a dense step rises.
class StepChoice {
 public:
  /// Decides for `interior` variables between their bounds. The limit begins at `usual`, and never
  /// passes `most`. Returns whether to use conjugate gradients.
  bool prefers_iteration(Index interior, bool can_iterate, Index usual, Index most = 2000) {
    limit_ = std::min(most, usual << std::min(exceeded_ / rounds_to_double, 6));
    can_iterate_ = can_iterate;
    if (interior > limit_) ++exceeded_;
    return can_iterate && interior > limit_;
  }

  /// The most variables between their bounds that a dense step takes in this round.
  [[nodiscard]] Index limit() const { return limit_; }

  [[nodiscard]] BlockSizes blocks() const { return {can_iterate_ ? limit_ : first_block, limit_}; }

 private:
  static constexpr int rounds_to_double = 8;
  /// Smaller blocks cost less for each variable that they send to a bound, but take more steps.
  static constexpr Index first_block = 128;

  Index limit_ = 0;
  bool can_iterate_ = false;
  int exceeded_ = 0;
};

}  // namespace barrierfw::detail
