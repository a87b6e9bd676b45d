#pragma once

#include <algorithm>
#include <utility>

#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/detail/linalg/inverse_trace.hpp"

namespace barrierfw::detail {

/// Some rows Z of a design, kept in coordinates in which its information matrix is the identity,
/// while their weights change. The Newton models of the criteria share it.
template <Real Scalar>
class WhitenedRows {
 public:
  explicit WhitenedRows(const Matrix<Scalar>& whitened)
      : size_(whitened.rows()),
        order_(whitened.cols()),
        z_(blank_block<Scalar>(size_, order_)),
        spare_(z_),
        rows_(z_),
        triangle_(Matrix<Scalar>::Zero(order_, z_.cols())),
        compact_(z_.rows()) {
    z_.topLeftCorner(size_, order_) = whitened;
    leverages_ = squared_rows(z_);
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index order() const { return order_; }
  /// The squared length of each row.
  [[nodiscard]] auto leverages() const { return leverages_.head(size_); }

  /// A copy of these rows.
  [[nodiscard]] Matrix<Scalar> rows(const Indices& subset) {
    gather(subset);
    return rows_.topLeftCorner(std::ssize(subset), order_);
  }

  /// Sets the direction of the weights. That of the information matrix is Δ = Zᵀ diag(d) Z.
  void aim(const Vector<Scalar>& d) {
    Indices moving;
    for (Index i = 0; i < size_; ++i) {
      if (d[i] != 0) moving.push_back(i);
    }
    if (!std::ranges::includes(gathered_, moving)) gather(moving);
    compact_.setZero();
    for (Index k = 0; k < std::ssize(gathered_); ++k) compact_[k] = d[at(gathered_, k)];
    for (Index j = 0; j < order_; ++j) {
      spare_.col(j).head(height()) = compact_.cwiseProduct(rows_.col(j)).head(height());
    }
    gram_.setZero(order_, order_);
    add_gram(rows_, spare_, height(), order_, gram_.data());
    change_ = gram_.template selfadjointView<Eigen::Lower>();
  }

  /// Δ.
  [[nodiscard]] const Matrix<Scalar>& change() const { return change_; }

  /// outᵢ = zᵢᵀSzᵢ, for the rows that the direction moves. Conjugate gradients ignore the others.
  void forms_of_moving(const Matrix<Scalar>& s, Vector<Scalar>& out) {
    forms(rows_, height(), s);
    out.setZero();
    for (Index k = 0; k < std::ssize(gathered_); ++k) out[at(gathered_, k)] = compact_[k];
  }

  /// The same for all the rows.
  void forms_of_all(const Matrix<Scalar>& s, Vector<Scalar>& out) {
    forms(z_, padded(size_, tile_height), s);
    out = compact_.head(size_);
  }

  /// Steps by α. With I + αΔ = LLᵀ, the rows Z L⁻ᵀ are white again. Returns L⁻¹.
  Matrix<Scalar> advance(Scalar alpha) {
    Matrix<Scalar> moved = alpha * change_;
    moved.diagonal().array() += 1;
    Matrix<Scalar> inverse = inverse_cholesky(std::move(moved));
    // After a step that rounding made singular, the NaNs end the round, and the solver refuses it.
    if (inverse.size() == 0)
      inverse.setConstant(order_, order_, std::numeric_limits<Scalar>::quiet_NaN());
    triangle_.leftCols(order_) = inverse.transpose();
    sum_over_product(z_, padded(size_, tile_height), triangle_, leverages_.data(),
                     [&](const Strip& strip, Index r, Index j) {
                       Strip::Map(&spare_(r, j)) = strip;
                       return Strip(strip.square());
                     });
    z_.swap(spare_);
    gathered_.clear();
    return inverse;
  }

 private:
  using Strip = RowStrip<Scalar>;

  /// Of the gathered rows, with their padding.
  [[nodiscard]] Index height() const { return padded(std::ssize(gathered_), tile_height); }

  void gather(const Indices& subset) {
    gathered_ = subset;
    for (Index j = 0; j < order_; ++j) {
      for (Index k = 0; k < std::ssize(subset); ++k) rows_(k, j) = z_(at(subset, k), j);
    }
  }

  /// Sets `compact_` to the quadratic form on each row. The upper half of S is enough for that.
  void forms(const Matrix<Scalar>& rows, Index count, const Matrix<Scalar>& s) {
    for (Index j = 0; j < order_; ++j) {
      triangle_.col(j).head(j) = 2 * s.col(j).head(j);
      triangle_(j, j) = s(j, j);
    }
    sum_over_product(rows, count, triangle_, compact_.data(),
                     [&](const Strip& strip, Index r, Index j) {
                       return Strip(strip * Strip::Map(&rows(r, j)));
                     });
  }

  Index size_, order_;
  Indices gathered_;
  Matrix<Scalar> z_, spare_;
  Matrix<Scalar> rows_;  ///< Begins with the rows of Z in `gathered_`.
  Matrix<Scalar> triangle_, gram_, change_;
  Vector<Scalar> leverages_, compact_;
};

}  // namespace barrierfw::detail
