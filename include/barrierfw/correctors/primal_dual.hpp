#pragma once

#include <algorithm>
#include <optional>

#include "barrierfw/detail/total_variation/primal_dual_bound.hpp"
#include "barrierfw/detail/total_variation/primal_dual_steps.hpp"

namespace barrierfw {

/// The corrector for Poisson imaging with total variation (1.5): a `LogSum`, a nonnegative
/// operator that may have an offset, and `WithLinearTerm` on a `TotalVariation`, where the slope is
/// the operator's column sums.
///
/// It runs the primal–dual hybrid gradient method, and sets its own step sizes. That method does
/// not descend at every step, so it keeps a point of its own, and goes on from there even when the
/// solver refuses it. Its dual variables prove a far better bound than the gradient at x does.
template <Real Scalar = double>
class PrimalDual {
 public:
  /// A step costs one product with A and one with A*, and the rest of an iteration about ten.
  explicit PrimalDual(Index steps_a_call = 50) : steps_a_call_(std::max<Index>(steps_a_call, 1)) {}

  /// A round of primal–dual steps.
  /// Takes its steps, and improves its bound.
  template <class I, detail::PoissonImageProblem P = typename I::ProblemType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    P& problem = iterate.problem();
    Vector<Scalar>& scratch = x;  // An image less to keep.
    if (!steps_) steps_.emplace(problem, iterate.x(), iterate.image(), scratch);
    if (taken_ >= next_balance_) {
      // Ever more rarely, because the method's convergence is proven for fixed step sizes.
      next_balance_ = taken_ + taken_ / 4;
      steps_->rebalance(problem, scratch);
    }
    for (Index k = 1; k < steps_a_call_ && !iterate.interrupted(); ++k) {
      steps_->step(problem, relaxation, scratch);
    }
    steps_->step(problem, 1, scratch);
    taken_ += steps_a_call_;

    if (!iterate.interrupted())
      bound_.improve(problem, steps_->point(), iterate.target() / 50, scratch, steps_->scratch());
    x = steps_->point().x;
    return true;
  }

  [[nodiscard]] const DualBound<Scalar>& bound() const { return bound_.best(); }

 private:
  static constexpr Scalar relaxation = Scalar(1.8);

  Index steps_a_call_;
  Index taken_ = 0, next_balance_ = 50;
  std::optional<detail::PrimalDualSteps<Scalar>> steps_;
  detail::PrimalDualBound<Scalar> bound_;
};

}  // namespace barrierfw
