#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/core/types.hpp"
#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"

namespace barrierfw::detail {

/// The triangular factor of M = Σ xᵢ bᵢbᵢᵀ = RᵀR, by Householder reflections on the weighted rows.
/// Forming M instead would square its condition number.
template <Real Scalar>
class InformationFactor {
 public:
  explicit InformationFactor(Index order)
      : r_(order, order),
        w_(Matrix<Scalar>::Zero(order, padded(order, 2))),
        rows_(128, order),
        heads_(order) {}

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
  /// Folds the first `count` waiting rows into R. The reflectors of a panel of columns stay in the
  /// cache while the threads take the later columns through them.
  void absorb(Index count) {
    constexpr Index panel = 24;
    for (Index first = 0; first < r_.cols(); first += panel) {
      const Index end = std::min(first + panel, r_.cols());
      for (Index j = first; j < end; ++j) {
        const Scalar below = rows_.col(j).head(count).squaredNorm(), top = r_(j, j);
        if (below > 0) r_(j, j) = -std::copysign(std::sqrt(top * top + below), top);
        heads_[j] = top - r_(j, j);
        reflect(j, count, j + 1, end);
      }
      Blocks(r_.cols() - end, panel * count, 12).for_each([&](Block b) {
        for (Index j = first; j < end; ++j)
          reflect(j, count, end + b.first, end + b.first + b.count);
      });
    }
  }

  /// Applies the reflector (headsⱼ, column j of the waiting rows) to the columns from `first` on.
  void reflect(Index j, Index count, Index first, Index end) {
    const Scalar head = heads_[j], *from = &rows_(0, j);
    if (head == 0) return;
    for (Index left = first; left < end; left += 4) {
      const auto products = four_products(column_starts<4>(rows_, left, end), from, count);
      for (Index k = left; k < std::min(left + 4, end); ++k) {
        const Scalar share = (head * r_(j, k) + at(products, k - left)) / (r_(j, j) * head);
        r_(j, k) += share * head;
        for_lanes<Scalar>({0, count, 0}, [share, from, to = &rows_(0, k)](auto at) {
          at.store(to, at(to) + share * at(from));
        });
      }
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
  Vector<Scalar> heads_;
};

}  // namespace barrierfw::detail
