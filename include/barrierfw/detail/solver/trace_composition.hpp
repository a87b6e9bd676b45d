#pragma once

#include <cmath>
#include <optional>

#include "barrierfw/detail/linalg/criterion_factor.hpp"
#include "barrierfw/structure/log_det.hpp"

namespace barrierfw::detail {

/// `Composition` for f(Ax) = ln tr(BM⁻¹), with M = Σ xᵢ aᵢaᵢᵀ. Like `DesignComposition` it works on
/// a factor of M, in coordinates where M is the identity. Every step costs one sweep of O(mn²).
template <TraceInverseBarrier F, OuterProductOperator A>
class TraceComposition {
 public:
  using Scalar = typename F::Scalar;

  TraceComposition(F& f, A& a)
      : features_(&a.features()), n_(f.order()), factor_(a.features(), f.root()), g_(a.cols()) {}

  Scalar reset(const Vector<Scalar>& x) {
    const Scalar value = factor_.compute(x);
    w_ = factor_.whitener();
    return value;
  }

  /// The gradient is −aᵢᵀM⁻¹BM⁻¹aᵢ / tr(BM⁻¹).
  void differentiate() {
    const Matrix<Scalar> form = factor_.form();
    features_->leverages(form, g_);
    Blocks(g_.size(), 1).for_each([&](Block b) { b.of(g_) = -b.of(g_); });
    y_.setZero(n_ * n_);
    for (Index k = 0; k < n_; ++k) {
      Vector<Scalar> q = form.col(k);
      features_->to_data_coordinates(q);
      for (Index j = 0; j < n_; ++j) y_.segment(j * n_, n_) -= q[j] * q;
    }
  }

  [[nodiscard]] const Matrix<Scalar>& whitener() const { return w_; }
  [[nodiscard]] const Matrix<Scalar>& white_root() const { return factor_.white_root(); }
  [[nodiscard]] const Vector<Scalar>& dual() const { return y_; }
  [[nodiscard]] const Vector<Scalar>& gradient() const { return g_; }

  [[nodiscard]] Scalar sensitivity() const { return factor_.information().condition(); }
  [[nodiscard]] Scalar cancellation() const { return factor_.cancellation(); }

  void aim(UnitVertex v) {
    aim_at_zero();
    add_row(v.index, 1);
  }

  void aim(const Vector<Scalar>& v) {
    aim_at_zero();
    for (Index i = next_nonzero(v, 0); i < v.size(); i = next_nonzero(v, i + 1)) add_row(i, v[i]);
  }

  /// Not φ″(0)^½ but (φ″(0) + φ′(0)² + 1)^½. f is not self-concordant, and with the true norm the
  /// paper's step can end at a singular M. With this one it lowers f by half its slope or more.
  [[nodiscard]] Scalar local_norm() const {
    const auto [slope, curvature] = along(0);
    return std::sqrt(curvature + slope * slope + 1);
  }

  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) const {
    // Rounding may let a vertex of low rank pass for positive definite.
    if (alpha >= 1 && rows_ < n_) return {};
    return trace_along(factor_.white_root(), direction_, alpha);
  }
  [[nodiscard]] std::optional<Scalar> minimizer() const { return std::nullopt; }

  Scalar advance(Scalar /*alpha*/, const Vector<Scalar>& x) { return reset(x); }

 private:
  void aim_at_zero() {
    direction_ = -Matrix<Scalar>::Identity(n_, n_);
    rows_ = 0;
  }

  void add_row(Index i, Scalar weight) {
    Vector<Scalar> row(n_), z(n_);
    features_->read(i, row);
    for (Index j = 0; j < n_; ++j) z[j] = w_.col(j).dot(row);
    for (Index j = 0; j < n_; ++j) direction_.col(j) += (weight * z[j]) * z;
    ++rows_;
  }

  const Features<Scalar>* features_;
  Index n_;
  Index rows_ = 0;  ///< How many the vertex has.
  TraceFactor<Scalar> factor_;
  Matrix<Scalar> w_, direction_;
  Vector<Scalar> g_, y_;
};

}  // namespace barrierfw::detail
