#pragma once

#include <Eigen/Cholesky>
#include <cmath>
#include <utility>

#include "barrierfw/detail/linalg/products.hpp"

namespace barrierfw::detail {

/// Divides `a` by its Frobenius norm, and returns the logarithm of that, at any scale.
template <Real Scalar>
Scalar normalize(Matrix<Scalar>& a) {
  const Scalar largest = a.cwiseAbs().maxCoeff();
  a /= largest;
  const Scalar norm = a.norm();
  a /= norm;
  return std::log(largest) + std::log(norm);
}

/// L⁻¹, for the Cholesky factor L of `u`. It is empty if `u` is not positive definite.
template <Real Scalar>
Matrix<Scalar> inverse_cholesky(Matrix<Scalar> u) {
  if (Eigen::LLT<Eigen::Ref<Matrix<Scalar>>>(u).info() != Eigen::Success) return {};
  Matrix<Scalar> inverse = Matrix<Scalar>::Identity(u.rows(), u.rows());
  std::as_const(u).template triangularView<Eigen::Lower>().solveInPlace(inverse);
  return inverse;
}

/// ln tr(KᵀU⁻¹K) and its derivatives, at one symmetric U.
template <Real Scalar>
class InverseTrace {
 public:
  InverseTrace(Matrix<Scalar> u, const Matrix<Scalar>& root)
      : inverse_(inverse_cholesky(std::move(u))) {
    if (inverse_.size() == 0) return;
    solved_ = product(inverse_, root);
    const Scalar value = 2 * normalize(solved_);
    if (std::isfinite(value)) value_ = value;
    solved_ = product<Scalar>(inverse_.transpose(), solved_);
  }

  /// It is +∞ unless U is positive definite.
  [[nodiscard]] Scalar value() const { return value_; }
  /// X = U⁻¹K / tr(KᵀU⁻¹K)^½. The gradient is −XXᵀ.
  [[nodiscard]] const Matrix<Scalar>& solved() const { return solved_; }

  /// Along a symmetric W: the slope is −tr(XᵀWX), and the curvature 2 tr(XᵀWU⁻¹WX) − slope².
  [[nodiscard]] Derivatives<Scalar> along(const Matrix<Scalar>& w) const {
    if (value_ == infinity<Scalar>) return {};
    const Matrix<Scalar> moved = product(w, solved_);
    const Scalar slope = -moved.cwiseProduct(solved_).sum();
    return {slope, 2 * product(inverse_, moved).squaredNorm() - slope * slope};
  }

 private:
  Matrix<Scalar> inverse_, solved_;
  Scalar value_ = infinity<Scalar>;
};

/// The derivatives of α ↦ ln tr(Kᵀ(I + αW)⁻¹K).
template <Real Scalar>
Derivatives<Scalar> trace_along(const Matrix<Scalar>& root, const Matrix<Scalar>& w, Scalar alpha) {
  Matrix<Scalar> moved = alpha * w;
  moved.diagonal().array() += 1;
  return InverseTrace<Scalar>(std::move(moved), root).along(w);
}

}  // namespace barrierfw::detail
