#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

/// The Cholesky factor L of a principal submatrix H[members, members], kept up to date in O(k²) as
/// members come and go. It carries L⁻¹B[members, :] along, for a thin matrix B.
template <Real Scalar>
class UpdatedCholesky {
 public:
  /// Pivots are held above `floor` times their diagonal entry, should rounding pull them lower.
  UpdatedCholesky(const Matrix<Scalar>& h, const Matrix<Scalar>& b, const Indices& members,
                  Scalar floor)
      : h_(&h),
        b_(&b),
        l_(h.rows(), h.rows()),
        carried_(b.rows(), b.cols()),
        spare_(h.rows()),
        floor_(floor) {
    Eigen::Ref<Matrix<Scalar>> corner = l_.topLeftCorner(std::ssize(members), std::ssize(members));
    for (Index j = 0; j < corner.cols(); ++j) {
      for (Index i = j; i < corner.rows(); ++i) corner(i, j) = h(at(members, i), at(members, j));
    }
    if (Eigen::LLT<Eigen::Ref<Matrix<Scalar>>>(corner).info() == Eigen::Success) {
      members_ = members;
      for (Index j = 0; j < b.cols(); ++j) {
        Vector<Scalar> column(size());
        for (Index p = 0; p < size(); ++p) column[p] = b(at(members, p), j);
        forward(column);
        carried_.col(j).head(size()) = column;
      }
    } else {
      for (const Index i : members) add(i);
    }
  }

  [[nodiscard]] const Indices& members() const { return members_; }
  [[nodiscard]] Index size() const { return std::ssize(members_); }
  /// L⁻¹B[members, :].
  [[nodiscard]] Matrix<Scalar> carried() const { return carried_.topRows(size()); }

  void add(Index i) {
    const Index k = size();
    Vector<Scalar> row(k);
    for (Index p = 0; p < k; ++p) row[p] = (*h_)(at(members_, p), i);
    lower().solveInPlace(row);
    l_.row(k).head(k) = row;
    l_(k, k) = std::sqrt(std::max((*h_)(i, i) - row.squaredNorm(), floor_ * (*h_)(i, i)));
    for (Index j = 0; j < carried_.cols(); ++j) {
      carried_(k, j) = ((*b_)(i, j) - row.dot(carried_.col(j).head(k))) / l_(k, k);
    }
    members_.push_back(i);
  }

  /// Dropping a row of L leaves one entry above the diagonal in each later row. Rotations of
  /// neighbouring columns clear them, and turn the rows of the carried matrix alike.
  void remove(Index position) {
    members_.erase(members_.begin() + position);
    const Index k = size();
    for (Index j = 0; j <= k; ++j) {
      const Index first = std::max(j, position + 1);
      std::copy(l_.col(j).data() + first, l_.col(j).data() + k + 1, l_.col(j).data() + first - 1);
    }
    for (Index j = position; j < k; ++j) {
      const Scalar radius = std::hypot(l_(j, j), l_(j, j + 1));
      const Scalar c = l_(j, j) / radius, s = l_(j, j + 1) / radius;
      auto left = l_.col(j).segment(j, k - j), right = l_.col(j + 1).segment(j, k - j);
      auto rotated = spare_.head(k - j);
      rotated = c * left + s * right;
      right = c * right - s * left;
      left = rotated;
      for (Index t = 0; t < carried_.cols(); ++t) {
        const Scalar upper = carried_(j, t), lower = carried_(j + 1, t);
        carried_(j, t) = c * upper + s * lower;
        carried_(j + 1, t) = c * lower - s * upper;
      }
    }
  }

  /// v ← L⁻¹v.
  void forward(Vector<Scalar>& v) const { lower().solveInPlace(v); }
  /// v ← L⁻ᵀv.
  void backward(Vector<Scalar>& v) const { lower().adjoint().solveInPlace(v); }

 private:
  auto lower() const {
    return l_.topLeftCorner(size(), size()).template triangularView<Eigen::Lower>();
  }

  const Matrix<Scalar>* h_;
  const Matrix<Scalar>* b_;
  Matrix<Scalar> l_, carried_;
  Vector<Scalar> spare_;
  Indices members_;
  Scalar floor_;
};

}  // namespace barrierfw::detail
