#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/core/types.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/kernels/tiles.hpp"

namespace barrierfw::detail {

/// The triangular factor of M = Σ xᵢ bᵢbᵢᵀ = RᵀR, by Householder reflections on the weighted rows.
/// Forming M instead would square its condition number.
template <Real Scalar>
class InformationFactor {
 public:
  explicit InformationFactor(Index order)
      : r_(order, order),
        w_(Matrix<Scalar>::Zero(order, padded(order, 2))),
        rows_(120, order),
        shares_(order) {}

  /// Factors M for the rows that `features` reads. False if M is singular to working precision.
  template <class Features>
  bool compute(const Features& features, const Vector<Scalar>& x) {
    r_.setZero();
    Index held = 0;
    for (Index i = next_nonzero(x, 0); i < x.size(); i = next_nonzero(x, i + 1)) {
      if (!(x[i] > 0)) return false;
      features.read(i, rows_.row(held));
      rows_.row(held) *= std::sqrt(x[i]);
      if (++held == rows_.rows()) absorb(std::exchange(held, 0));
    }
    absorb(held);
    invert();
    return condition() * epsilon<Scalar> < Scalar{0.25};
  }

  [[nodiscard]] const Matrix<Scalar>& factor() const { return r_; }
  /// W = R⁻¹, with WᵀMW = I, padded as `squared_row_norms` needs.
  [[nodiscard]] const Matrix<Scalar>& whitener() const { return w_; }
  [[nodiscard]] Scalar log_determinant() const {
    return 2 * r_.diagonal().array().abs().log().sum();
  }

  /// (Σ Mᵢᵢ (M⁻¹)ᵢᵢ)^½, a condition number of R that ignores the scales of its columns.
  [[nodiscard]] Scalar condition() const {
    Scalar sum = 0;
    for (Index i = 0; i < r_.cols(); ++i) sum += r_.col(i).squaredNorm() * w_.row(i).squaredNorm();
    return std::sqrt(sum);
  }

 private:
  /// Folds the first `count` waiting rows into R.
  void absorb(Index count) {
    auto rows = rows_.topRows(count);
    for (Index j = 0; j < r_.cols(); ++j) {
      const Scalar below = rows.col(j).squaredNorm();
      if (below == 0) continue;
      const Scalar pivot = -std::copysign(std::sqrt(r_(j, j) * r_(j, j) + below), r_(j, j));
      const Scalar head = r_(j, j) - pivot;  // The reflector is (head, rows.col(j)).
      const Index rest = r_.cols() - j - 1;
      auto shares = shares_.head(rest);
      shares.noalias() = rows.rightCols(rest).transpose() * rows.col(j);
      for (Index k = j + 1; k < r_.cols(); ++k) {
        const Scalar share = (head * r_(j, k) + shares[k - j - 1]) / (pivot * head);
        r_(j, k) += share * head;
        for_lanes<Scalar>({0, count, 0}, [share, to = &rows_(0, k), from = &rows_(0, j)](auto at) {
          at.store(to, at(to) + share * at(from));
        });
      }
      r_(j, j) = pivot;
    }
  }

  /// Back substitution, a column at a time.
  void invert() {
    w_.setIdentity();
    for (Index j = 0; j < r_.cols(); ++j) {
      for (Index i = j; i >= 0; --i) {
        w_(i, j) /= r_(i, i);
        w_.col(j).head(i) -= w_(i, j) * r_.col(i).head(i);
      }
    }
  }

  Matrix<Scalar> r_, w_, rows_;
  Vector<Scalar> shares_;
};

}  // namespace barrierfw::detail
