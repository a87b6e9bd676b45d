#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/powers_of_two.hpp"
#include "barrierfw/structure/log_det.hpp"

namespace barrierfw {

/// f(U) = −ln det U on the positive definite matrices of order n, with θ = n.
///
/// u holds all n² entries, column by column, and only its symmetric (Hermitian) part counts.
template <RealOrComplex E = double>
class LogDet {
 public:
  using Entry = E;
  using Scalar = typename Eigen::NumTraits<E>::Real;
  using Structure = Declares<LogDet, tag::If<Real<E>, tag::LogDet>>;

  /// On the matrices with `order` rows and columns.
  explicit LogDet(Index order) : order_(order) {
    detail::require_nonempty(order, order, "barrier");
  }

  /// The order n of the matrix.
  [[nodiscard]] Index order() const { return order_; }
  [[nodiscard]] Index dimension() const { return order_ * order_ * (Real<E> ? 1 : 2); }
  [[nodiscard]] Scalar theta() const { return static_cast<Scalar>(order_); }

  /// The sum of logarithms never forms the determinant, which may overflow.
  [[nodiscard]] Scalar value(const Vector<Scalar>& u) const {
    if (!factorize(u)) return detail::infinity<Scalar>;
    return -2 * factor_.diagonal().real().array().log().sum();
  }

  /// ∇f(U) = −U⁻¹ = −L⁻ᴴL⁻¹, where U = L Lᴴ.
  void gradient(const Vector<Scalar>& u, Vector<Scalar>& y) const {
    factorize(u);
    inverse_.setIdentity(order_, order_);
    lower().solveInPlace(inverse_);
    work_.resize(order_, order_);
    for (Index j = 0; j < order_; ++j) {
      for (Index i = 0; i <= j; ++i) {
        work_(i, j) = -inverse_.col(i).dot(inverse_.col(j));
        work_(j, i) = Eigen::numext::conj(work_(i, j));
      }
    }
    y = Vector<Scalar>::Map(reinterpret_cast<const Scalar*>(work_.data()), dimension());
  }

  /// ‖W‖ᵤ = ‖L⁻¹ W L⁻ᴴ‖ in the Frobenius norm.
  [[nodiscard]] Scalar local_norm(const Vector<Scalar>& u, const Vector<Scalar>& w) const {
    factorize(u);
    return whitened(w).norm();
  }

  /// With S = L⁻¹ W L⁻ᴴ at U + αW, the slope is −tr S and the curvature ‖S‖². This is not
  /// named `along`, which a derived class with other mathematics would inherit unawares.
  [[nodiscard]] Derivatives<Scalar> detail_along(const Vector<Scalar>& u, const Vector<Scalar>& w,
                                                 Scalar alpha) const {
    point_ = u + alpha * w;
    if (!factorize(point_)) return {};
    const Matrix<E>& s = whitened(w);
    return {-std::real(s.trace()), s.squaredNorm()};
  }

  /// f*(Y) = −ln det(−Y) − n.
  [[nodiscard]] Scalar conjugate(const Vector<Scalar>& y) const { return value(-y) - theta(); }

  void conjugate_gradient(const Vector<Scalar>& y, Vector<Scalar>& u) const {
    gradient(-y, u);
    u = -u;
  }

  [[nodiscard]] Scalar detail_cancellation(const Vector<Scalar>& u) const {
    factorize(u);
    Scalar sum = 0;
    for (Index i = 0; i < order_; ++i)
      sum += std::log(std::max(std::real(factor_(i, i)), Scalar{1}));
    return 4 * sum;
  }

 private:
  void hermitian_part(const Vector<Scalar>& flat, Matrix<E>& part) const {
    const auto matrix = Matrix<E>::Map(reinterpret_cast<const E*>(flat.data()), order_, order_);
    part = (matrix + matrix.adjoint()) / Scalar{2};
  }

  bool factorize(const Vector<Scalar>& u) const {
    hermitian_part(u, factor_);
    if (!u.allFinite()) return false;
    // Eigen's complex division multiplies first, so the diagonal is brought near 1 meanwhile.
    units_.resize(order_);
    for (Index i = 0; i < order_; ++i) {
      const Scalar entry = std::real(factor_(i, i));
      if (!(entry > 0)) return false;
      units_[i] = detail::power_of_two<Scalar>(detail::exponent_of(entry) / 2);
    }
    for (Index j = 0; j < order_; ++j) {
      for (Index i = j; i < order_; ++i) factor_(i, j) = factor_(i, j) / units_[i] / units_[j];
    }
    if (Eigen::LLT<Eigen::Ref<Matrix<E>>>(factor_).info() != Eigen::Success) return false;
    for (Index j = 0; j < order_; ++j) {
      for (Index i = j; i < order_; ++i) factor_(i, j) *= units_[i];
    }
    // An overflow off the diagonal ends as a NaN on it, which Eigen lets pass.
    return std::isfinite(std::real(factor_(order_ - 1, order_ - 1)));
  }

  /// L⁻¹ W L⁻ᴴ, for the last factor.
  const Matrix<E>& whitened(const Vector<Scalar>& w) const {
    hermitian_part(w, work_);
    lower().solveInPlace(work_);
    work_.adjointInPlace();
    lower().solveInPlace(work_);
    return work_;
  }

  auto lower() const { return std::as_const(factor_).template triangularView<Eigen::Lower>(); }

  Index order_;
  mutable Matrix<E> factor_, inverse_, work_;
  mutable Vector<Scalar> units_, point_;
};

/// The log-det barrier on complex Hermitian matrices.
template <Real Scalar = double>
using HermitianLogDet = LogDet<std::complex<Scalar>>;

static_assert(ConjugateBarrier<LogDet<>> && ConjugateBarrier<HermitianLogDet<>>);
static_assert(LogDetBarrier<LogDet<>> && !LogDetBarrier<HermitianLogDet<>>);

}  // namespace barrierfw
