#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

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
    step_ = -solve(gradient);
    model.aim(step_);
    decrement_ = std::sqrt(model.along(0).curvature);
    return std::isfinite(decrement_);
  }

  /// H⁻¹v.
  [[nodiscard]] Vector<Scalar> solve(const Vector<Scalar>& v) const { return cholesky_.solve(v); }

  /// The length of the step in the local norm.
  [[nodiscard]] Scalar decrement() const { return decrement_; }

  /// ‖H − I‖ in the Frobenius norm.
  [[nodiscard]] Scalar distortion() const {
    return (hessian_ - Matrix<Scalar>::Identity(step_.size(), step_.size())).norm();
  }

  /// The step, with the best length. If the model falls for ever, it is a million full steps.
  template <DenseModel Model>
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

  /// Changes a basis of the variables to one in which this Hessian is the identity.
  void whiten(Matrix<Scalar>& basis) const {
    cholesky_.matrixU().template solveInPlace<Eigen::OnTheRight>(basis);
  }

 private:
  Vector<Scalar> step_;
  Scalar decrement_ = 0;
  Matrix<Scalar> hessian_;
  Eigen::LLT<Matrix<Scalar>> cholesky_{Matrix<Scalar>::Ones(1, 1)};
};

}  // namespace barrierfw::detail
