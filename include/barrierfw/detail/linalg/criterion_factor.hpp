#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/detail/linalg/information_factor.hpp"
#include "barrierfw/detail/linalg/inverse_trace.hpp"
#include "barrierfw/detail/storage/features.hpp"
#include "barrierfw/structure/log_det.hpp"

// A design's criterion, computed from the factor of M = Σ xᵢ aᵢaᵢᵀ without forming M. Both classes
// have the same members:
//
//   compute(x)     the criterion at x, or +∞ if M is singular
//   information()  the factor of M there
//   whitener()     a square W with WᵀMW = I
//   form()         an upper triangular U such that the gradient is −‖Uᵀbᵢ‖², for `leverages`

namespace barrierfw::detail {

/// −ln det M.
template <Real Scalar>
class DeterminantFactor {
 public:
  explicit DeterminantFactor(const Features<Scalar>& features)
      : features_(&features), factor_(features.order()) {}

  Scalar compute(const Vector<Scalar>& x) {
    if (!factor_.compute(*features_, x)) return infinity<Scalar>;
    return 2 * features_->log_determinant() - factor_.log_determinant();
  }

  [[nodiscard]] const InformationFactor<Scalar>& information() const { return factor_; }
  [[nodiscard]] Matrix<Scalar> whitener() const {
    return factor_.whitener().leftCols(features_->order());
  }
  [[nodiscard]] const Matrix<Scalar>& form() const { return factor_.whitener(); }

 private:
  const Features<Scalar>* features_;
  InformationFactor<Scalar> factor_;
};

/// ln tr(KᵀM⁻¹K), for a K in the data's coordinates.
template <Real Scalar>
class TraceFactor {
 public:
  TraceFactor(const Features<Scalar>& features, Matrix<Scalar> root)
      : features_(&features), factor_(features.order()), root_(std::move(root)) {
    features.to_own_coordinates(root_);
    log_size_ = normalize(root_);
  }

  Scalar compute(const Vector<Scalar>& x) {
    if (!factor_.compute(*features_, x)) return infinity<Scalar>;
    white_root_ = product<Scalar>(whitener().transpose(), root_);
    log_white_size_ = normalize(white_root_);
    return 2 * (log_size_ + log_white_size_);
  }

  [[nodiscard]] const InformationFactor<Scalar>& information() const { return factor_; }
  [[nodiscard]] Matrix<Scalar> whitener() const {
    return factor_.whitener().leftCols(features_->order());
  }
  /// K in the coordinates in which M is the identity, scaled so that the trace is 1.
  [[nodiscard]] const Matrix<Scalar>& white_root() const { return white_root_; }

  /// The size of the terms that cancel in the value. K loses digits where it is centred.
  [[nodiscard]] Scalar cancellation() const {
    Scalar offsets = 0;
    for (Index j = 1; features_->intercept() && j < root_.rows(); ++j) {
      const Scalar offset = features_->origin()[j - 1] * features_->scale()[j - 1];
      offsets += std::abs(offset) * factor_.whitener().row(j).norm();
    }
    return std::abs(log_size_) + offsets * root_.row(0).norm() * std::exp(-log_white_size_);
  }

  /// UUᵀ = VVᵀ for V = W · white_root. With the coordinates reversed, Uᵀ is the triangular factor
  /// of V's columns. A triangle halves the work of a sweep, to that of the D criterion.
  [[nodiscard]] Matrix<Scalar> form() const {
    const Index n = features_->order();
    const Reversed columns{product(whitener(), white_root_)};
    InformationFactor<Scalar> triangle(n);
    triangle.compute(columns, Vector<Scalar>::Ones(white_root_.cols()));
    Matrix<Scalar> upper = Matrix<Scalar>::Zero(n, padded(n, 2));
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i <= j; ++i) upper(i, j) = triangle.factor()(n - 1 - j, n - 1 - i);
    }
    return upper;
  }

 private:
  struct Reversed {
    Matrix<Scalar> matrix;

    template <DenseMatrix Out>
    void read(Index j, Out&& out) const {
      for (Index i = 0; i < matrix.rows(); ++i) out[i] = matrix(matrix.rows() - 1 - i, j);
    }
  };

  const Features<Scalar>* features_;
  InformationFactor<Scalar> factor_;
  Matrix<Scalar> root_, white_root_;
  Scalar log_size_ = 0, log_white_size_ = 0;
};

/// The factor that computes f.
template <LogDetBarrier F>
auto criterion_factor(const F& /*f*/, const Features<typename F::Scalar>& features) {
  return DeterminantFactor(features);
}
template <TraceInverseBarrier F>
auto criterion_factor(F f, const Features<typename F::Scalar>& features) {
  return TraceFactor(features, f.root());
}

}  // namespace barrierfw::detail
