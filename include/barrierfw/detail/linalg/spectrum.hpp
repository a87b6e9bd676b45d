#pragma once

#include <Eigen/Eigenvalues>
#include <cmath>
#include <limits>

#include "barrierfw/core/hermitian.hpp"

namespace barrierfw::detail {

/// All the eigenvalues of a Hermitian matrix, least first, and such eigenvectors as are asked for.
///
/// The matrix is reduced to QTQᴴ, with T real and tridiagonal, and T is diagonalised in real
/// arithmetic. Q is applied only to the vectors that are wanted, which are usually few. Each stage
/// is backward stable.
template <RealOrComplex Entry>
class Spectrum {
 public:
  using Scalar = RealOf<Entry>;

  Spectrum() = default;
  explicit Spectrum(const Matrix<Entry>& matrix, int options = Eigen::ComputeEigenvectors) {
    compute(matrix, options);
  }

  /// Reads the lower triangle. If an entry is not finite, the result is false and the values NaN.
  bool compute(const Matrix<Entry>& matrix, int options = Eigen::ComputeEigenvectors) {
    // Eigen's test for a negligible entry of T presumes entries near 1.
    const Scalar scale = as_flat(matrix).cwiseAbs().template maxCoeff<Eigen::PropagateNaN>();
    scaled_.resize(matrix.rows(), matrix.cols());
    Vector<Scalar>::Map(reinterpret_cast<Scalar*>(scaled_.data()), parts<Entry> * matrix.size()) =
        as_flat(matrix) / (scale == 0 ? 1 : scale);
    reduction_.compute(scaled_);
    tridiagonal_.computeFromTridiagonal(reduction_.diagonal(), reduction_.subDiagonal(), options);
    const bool success = std::isfinite(scale) && tridiagonal_.info() == Eigen::Success;
    values_ =
        tridiagonal_.eigenvalues() * (success ? scale : std::numeric_limits<Scalar>::quiet_NaN());
    return success;
  }

  [[nodiscard]] const Vector<Scalar>& values() const { return values_; }

  /// The unit eigenvectors of `count` consecutive values, as columns.
  [[nodiscard]] Matrix<Entry> vectors(Index first, Index count) const {
    Matrix<Entry> v = tridiagonal_.eigenvectors().middleCols(first, count).template cast<Entry>();
    if (count > 0) v.applyOnTheLeft(reduction_.matrixQ());
    return v;
  }

 private:
  Matrix<Entry> scaled_;
  Eigen::Tridiagonalization<Matrix<Entry>> reduction_{Matrix<Entry>::Zero(1, 1)};
  Eigen::SelfAdjointEigenSolver<Matrix<Scalar>> tridiagonal_{1};
  Vector<Scalar> values_;
};

}  // namespace barrierfw::detail
