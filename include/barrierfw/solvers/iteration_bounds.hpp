#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/core/problem.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/optional_members.hpp"

namespace barrierfw {

/// The guarantees of Theorem 1 and Corollary 1. They hold for both steps, with or without a
/// corrector. Counts are floating-point numbers, because they can exceed every integer type.
struct IterationBounds {
  double theta;        ///< θ.
  double variation;    ///< R_h of (2.9).
  double initial_gap;  ///< δ₀ = F(x⁰) − F*, or any upper bound on it, such as the gap at x⁰.
  double unit = 1;     ///< The barrier's `unit`: the theorem speaks of F / unit.

  /// How many iterations can have G > θ + R_h.
  [[nodiscard]] double linear_phase() const {
    const double delta = initial_gap / unit;
    return std::ceil(5.3 * (delta + size()) * std::log(std::max(10.6 * delta, 1.0)));
  }

  /// Iterations until F(x) − F* ≤ ε, (2.13).
  [[nodiscard]] double to_objective_error(double epsilon) const {
    detail::require_entry(epsilon, detail::Sign::positive, "epsilon");
    const double way = initial_gap > epsilon ? unit / epsilon - unit / initial_gap : 0;
    return linear_phase() + std::ceil(12 * size() * size() * way);
  }

  /// Iterations until G ≤ ε, (2.14), and so until d(y) − d* ≤ ε, (3.19).
  [[nodiscard]] double to_gap(double epsilon) const {
    detail::require_entry(epsilon, detail::Sign::positive, "epsilon");
    return linear_phase() + std::ceil(24 * size() * size() * unit / epsilon);
  }

 private:
  [[nodiscard]] double size() const { return (theta + variation) / unit; }
};

/// The bounds for a problem whose oracle knows its variation.
template <AnyProblem P>
  requires requires(typename P::OracleType& h) { h.variation(); }
IterationBounds iteration_bounds(P problem, double initial_gap) {
  detail::require_entry(initial_gap, detail::Sign::nonnegative, "initial_gap");
  return {.theta = static_cast<double>(problem.barrier.theta()),
          .variation = static_cast<double>(problem.oracle.variation()),
          .initial_gap = initial_gap,
          .unit = static_cast<double>(detail::unit_of(problem.barrier))};
}

}  // namespace barrierfw
