#pragma once

#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

/// The slope and the curvature of −Σ wⱼ ln uⱼ along a line on which uⱼ′ / uⱼ is `growth`.
template <DenseMatrix Weights, DenseMatrix Growth, Real Scalar = typename Growth::Scalar>
Derivatives<Scalar> log_sum_derivatives(const Weights& weights, const Growth& growth) {
  return {-(weights * growth).sum(), (weights * growth.square()).sum()};
}

/// The same along a curve, on which uⱼ″ / uⱼ is `swerve`.
template <DenseMatrix Weights, DenseMatrix Growth, DenseMatrix Swerve,
          Real Scalar = typename Growth::Scalar>
Derivatives<Scalar> log_sum_derivatives(const Weights& weights, const Growth& growth,
                                        const Swerve& swerve) {
  return {-(weights * growth).sum(), (weights * (growth.square() - swerve)).sum()};
}

/// The rows of weight 0. They take no part in a log-sum, so their uⱼ may be anything.
template <Real Scalar>
Indices idle_rows_of(const Vector<Scalar>& weights) {
  Indices idle;
  if (weights.size() == 0 || weights.minCoeff() > 0) return idle;
  for (Index j = 0; j < weights.size(); ++j) {
    if (weights[j] == 0) idle.push_back(j);
  }
  return idle;
}

}  // namespace barrierfw::detail
