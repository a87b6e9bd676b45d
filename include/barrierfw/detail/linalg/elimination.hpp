#pragma once

#include <algorithm>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

/// Gaussian elimination with complete pivoting, PAQ = LU. Unlike Eigen's, it can be interrupted,
/// and it passes over the columns that a pivot leaves alone, which in a network are most of them.
template <Real Scalar>
class Elimination {
 public:
  /// A pivot below `tolerance` times the largest one counts as 0. Throws `CutShort`.
  Elimination(Matrix<Scalar> a, Scalar tolerance, const Interrupt& interrupted)
      : lu_(std::move(a)), rows_(all_indices(lu_.rows())), columns_(all_indices(lu_.cols())) {
    const Index m = lu_.rows(), n = lu_.cols();
    Vector<Scalar> peaks = lu_.cwiseAbs().colwise().maxCoeff();
    for (Scalar largest = 0; rank_ < std::min(m, n); ++rank_) {
      throw_if(interrupted);
      const Index k = rank_, below = m - k - 1;
      Index i = 0, j = 0;
      const Scalar pivot = peaks.tail(n - k).maxCoeff(&j);
      largest = std::max(largest, pivot);
      if (!(pivot > tolerance * largest)) break;
      lu_.col(k).swap(lu_.col(k + j));
      std::swap(peaks[k], peaks[k + j]);
      std::swap(at(columns_, k), at(columns_, k + j));
      lu_.col(k).tail(m - k).cwiseAbs().maxCoeff(&i);
      lu_.row(k).swap(lu_.row(k + i));
      std::swap(at(rows_, k), at(rows_, k + i));

      lu_.col(k).tail(below) /= lu_(k, k);
      for (j = k + 1; j < n && below > 0; ++j) {
        if (lu_(k, j) == 0) continue;
        lu_.col(j).tail(below) -= lu_(k, j) * lu_.col(k).tail(below);
        peaks[j] = lu_.col(j).tail(below).cwiseAbs().maxCoeff();
      }
    }
  }

  /// A basis of the null space, in which each variable without a pivot is free.
  [[nodiscard]] Matrix<Scalar> kernel() const {
    const Index free = lu_.cols() - rank_;
    Matrix<Scalar> bound = -lu_.topRightCorner(rank_, free);
    if (bound.size() > 0) corner().template triangularView<Eigen::Upper>().solveInPlace(bound);
    Matrix<Scalar> basis = Matrix<Scalar>::Zero(lu_.cols(), free);
    for (Index j = 0; j < free; ++j) {
      for (Index k = 0; k < rank_; ++k) basis(at(columns_, k), j) = bound(k, j);
      basis(at(columns_, rank_ + j), j) = 1;
    }
    return basis;
  }

  /// The x that meets the rows with a pivot, and is 0 in the free variables.
  [[nodiscard]] Vector<Scalar> solve(const Vector<Scalar>& b) const {
    Vector<Scalar> part(rank_), x = Vector<Scalar>::Zero(lu_.cols());
    for (Index k = 0; k < rank_; ++k) part[k] = b[at(rows_, k)];
    if (rank_ == 0) return x;
    corner().template triangularView<Eigen::UnitLower>().solveInPlace(part);
    corner().template triangularView<Eigen::Upper>().solveInPlace(part);
    for (Index k = 0; k < rank_; ++k) x[at(columns_, k)] = part[k];
    return x;
  }

 private:
  auto corner() const { return lu_.topLeftCorner(rank_, rank_); }

  Matrix<Scalar> lu_;
  Indices rows_, columns_;
  Index rank_ = 0;
};

}  // namespace barrierfw::detail
