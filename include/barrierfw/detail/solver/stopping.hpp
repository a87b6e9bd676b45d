#pragma once

#include <cmath>
#include <optional>

#include "barrierfw/core/options.hpp"
#include "barrierfw/core/result.hpp"
#include "barrierfw/detail/checks.hpp"

namespace barrierfw::detail {

/// Decides when a run has come to its own end, and why. `Watch` knows when it is cut short.
template <Real Scalar>
class Stopping {
 public:
  explicit Stopping(const Options<Scalar>& options)
      : tolerance_(options.tolerance.value_or(default_tolerance<Scalar>)),
        max_iterations_(options.max_iterations) {
    if (options.method) {
      throw Error({"method"},
                  "it is for solve and the one-call functions; pass a step and a corrector here");
    }
  }

  [[nodiscard]] Scalar tolerance() const { return static_cast<Scalar>(tolerance_); }

  /// `noise` and `objective_noise` are the allowances for rounding in the gap and in F.
  std::optional<Status> verdict(const Progress<Scalar>& now, Scalar noise, Scalar objective_noise) {
    if (now.gap < best_gap_ * Scalar(0.99) || now.objective < best_objective_ - objective_noise) {
      best_gap_ = std::min(best_gap_, now.gap);
      best_objective_ = std::min(best_objective_, now.objective);
      last_gain_ = now.iteration;
    }
    const Scalar target = tolerance() * now.theta;
    if (now.gap <= target && noise <= target) return Status::converged;
    if (now.gap <= noise) return Status::stalled;
    // The plain methods slow down as they go, so patience grows with the run.
    if (now.iteration > 2 * last_gain_ + patience) return Status::stalled;
    if (now.iteration >= max_iterations_) return Status::iteration_limit;
    return std::nullopt;
  }

 private:
  static constexpr Index patience = 50;

  double tolerance_;
  Index max_iterations_;
  Scalar best_gap_ = infinity<Scalar>;
  Scalar best_objective_ = infinity<Scalar>;
  Index last_gain_ = 0;
};

}  // namespace barrierfw::detail
