#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/line_minimum.hpp"
#include "barrierfw/detail/newton/local_model.hpp"

namespace barrierfw::detail {

/// Newton's step for a model whose variables have no constraint.
template <Real Scalar>
class NewtonStep {
 public:
  /// Finds the step, and aims the model along it. False if the Hessian is singular or not finite.
  template <DenseModel Model>
  bool compute(Model& model) {
    Vector<Scalar> gradient(model.size());
    model.gradient(gradient);
    hessian_ = model.hessian(all_indices(model.size()));
    // The ridge lets a Hessian pass that rounding has made indefinite, and still gives descent.
    hessian_.diagonal() *= 1 + static_cast<Scalar>(4 * model.size() + 16) * Model::hessian_noise;
    if (!hessian_.allFinite() || cholesky_.compute(hessian_).info() != Eigen::Success) return false;
    step_ = -cholesky_.solve(gradient);
    return aim(model);
  }

  /// The same by conjugate gradients, from products with the Hessian. They have no preconditioner,
  /// so they suit variables in which the Hessian is near the identity.
  template <LocalModel Model>
  bool approximate(Model& model, const Interrupt& interrupted) {
    constexpr auto forcing = Scalar(1e-3);
    Vector<Scalar> residual(model.size()), product(model.size());
    model.gradient(residual);
    Vector<Scalar> direction = -residual;
    step_.setZero(model.size());
    Scalar square = residual.squaredNorm(), stiffest = 0;
    const Scalar goal = forcing * forcing * square;
    for (Index k = 0; k < 2 * model.size() && square > goal && !interrupted(); ++k) {
      model.hessian_product(direction, product);
      const Scalar curvature = direction.dot(product);
      const Scalar stiffness = curvature / direction.squaredNorm();
      stiffest = std::max(stiffest, stiffness);
      // Along a direction with next to no curvature, the residual is mostly rounding.
      if (!(stiffness > 64 * Model::hessian_noise * stiffest)) break;
      step_ += square / curvature * direction;
      residual += square / curvature * product;
      const Scalar last = std::exchange(square, residual.squaredNorm());
      direction = square / last * direction - residual;
    }
    return aim(model);
  }

  /// The step, with the best length. If the model falls for ever, it is a million full steps.
  template <LocalModel Model>
  [[nodiscard]] Vector<Scalar> damped(Model& model) const {
    constexpr Scalar reach = 1e6;
    const Scalar size = decrement_ / std::sqrt(model.unit());
    // This near, the full step converges quadratically, and slopes are mostly rounding.
    if (size < Scalar(0.01)) return step_;
    const auto along = [&](Scalar fraction) -> Derivatives<Scalar> {
      const auto [slope, curvature] = model.along(reach * fraction);
      return {reach * slope, reach * reach * curvature};
    };
    const Scalar descent = reach * decrement_ * decrement_, safe = 1 / (1 + size);
    return reach * line_minimum(along, descent, safe / reach, Scalar(0.01)) * step_;
  }

 private:
  template <LocalModel Model>
  bool aim(Model& model) {
    model.aim(step_);
    decrement_ = std::sqrt(model.along(0).curvature);
    return std::isfinite(decrement_);
  }

  Vector<Scalar> step_;
  Scalar decrement_ = 0;  ///< The length of the step in the local norm.
  Matrix<Scalar> hessian_;
  Eigen::LLT<Matrix<Scalar>> cholesky_{Matrix<Scalar>::Ones(1, 1)};
};

}  // namespace barrierfw::detail
