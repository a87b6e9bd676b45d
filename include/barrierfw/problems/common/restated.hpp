#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "barrierfw/core/options.hpp"
#include "barrierfw/core/result.hpp"

// For a job that is solved in coordinates of its own, and answers in the user's.

namespace barrierfw::detail {

/// Makes the observer see `to_user(x)` in place of x, and `to_dual(y)` in place of y.
template <Real Scalar, std::invocable<const Vector<Scalar>&> ToUser,
          std::invocable<const Vector<Scalar>&> ToDual = std::identity>
void observe_through(Options<Scalar>& options, ToUser to_user, ToDual to_dual = {}) {
  if (!options.observer) return;
  options.observer = [observer = std::move(options.observer), to_user,
                      to_dual](const Progress<Scalar>& now) {
    const Vector<Scalar> x = to_user(now.x);
    return observer({now.iteration, now.seconds, now.objective, now.gap, now.theta, x,
                     to_dual(now.y), now.interim});
  };
}

/// Carries a certificate over to the user's x, whose `objective` was computed from the user's data.
/// The lower bound stands, up to `rounding`. A run that converged may turn out not to have.
template <Real Scalar>
void restate(Certificate<Scalar>& proof, Scalar objective, Scalar rounding,
             const std::optional<double>& tolerance) {
  // A difference that rounding explains would only blur a gap that was computed without it.
  const Scalar rise = objective - proof.objective;
  if (rise > proof.rounding / 2) proof.gap += rise;
  proof.objective = objective;
  proof.rounding += rounding;
  const auto target =
      static_cast<Scalar>(tolerance.value_or(default_tolerance<Scalar>)) * proof.theta;
  if (proof.converged() && std::max(proof.gap, rounding) > target) proof.status = Status::stalled;
}

}  // namespace barrierfw::detail
