#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/detail/linalg/inverse_trace.hpp"
#include "barrierfw/detail/storage/features.hpp"

namespace barrierfw::detail {

/// Some rows Z of a design, kept in coordinates in which its information matrix is the identity,
/// while their weights change. The Newton models of the criteria share it.
template <Real Scalar>
class WhitenedRows {
 public:
  /// The `members` of the features, times the whitener.
  WhitenedRows(const Features<Scalar>& features, const Indices& members,
               const Matrix<Scalar>& whitener)
      : size_(std::ssize(members)),
        order_(features.order()),
        z_(static_cast<std::size_t>(padded(size_, panel_height) / panel_height)),
        triangle_(Matrix<Scalar>::Zero(order_, padded(order_, 2))),
        leverages_(Vector<Scalar>::Zero(padded(size_, tile_height))),
        compact_(leverages_) {
    panels(size_).for_each([&](Block b) {
      Matrix<Scalar>& given = at(spare_, b.part);
      Matrix<Scalar>& white = at(z_, b.first);
      const Index first = b.first * panel_height, count = std::min(panel_height, size_ - first);
      if (count < panel_height) given.setZero();
      for (Index k = 0; k < count; ++k) features.read(at(members, first + k), given.row(k));
      white = blank_panel();
      const Index rows = height(b.first, size_);
      thin_product(given.block(0, 0, rows, order_), whitener, white.block(0, 0, rows, order_));
      const Vector<Scalar> squares = squared_rows(white);
      std::copy_n(squares.data(), count, &leverages_[first]);
    });
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index order() const { return order_; }
  /// The squared length of each row.
  [[nodiscard]] auto leverages() const { return leverages_.head(size_); }

  /// A copy of these rows.
  [[nodiscard]] Matrix<Scalar> rows(const Indices& subset) const {
    Matrix<Scalar> copy(std::ssize(subset), order_);
    copy_rows(subset, copy);
    return copy;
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
    Vector<Scalar> gram(order_ * order_);
    panels(std::ssize(gathered_)).sum_into(gram, partial_, [&](Block b, Vector<Scalar>& sum) {
      Matrix<Scalar>& scaled = at(spare_, b.part);
      const Matrix<Scalar>& rows = at(rows_, b.first);
      const Index count = height(b.first, std::ssize(gathered_));
      for (Index j = 0; j < order_; ++j) {
        scaled.col(j).head(count) =
            compact_.segment(b.first * panel_height, count).cwiseProduct(rows.col(j).head(count));
      }
      add_gram(rows, scaled, count, order_, sum.data());
    });
    change_ = symmetric(gram, order_);
  }

  /// Δ.
  [[nodiscard]] const Matrix<Scalar>& change() const { return change_; }

  /// outᵢ = zᵢᵀSzᵢ, for the rows that the direction moves. Conjugate gradients ignore the others.
  void forms_of_moving(const Matrix<Scalar>& s, Vector<Scalar>& out) {
    forms(rows_, std::ssize(gathered_), s);
    out.setZero();
    for (Index k = 0; k < std::ssize(gathered_); ++k) out[at(gathered_, k)] = compact_[k];
  }

  /// The same for all the rows.
  void forms_of_all(const Matrix<Scalar>& s, Vector<Scalar>& out) {
    forms(z_, size_, s);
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
    panels(size_).for_each([&](Block b) {
      Matrix<Scalar>& next = at(spare_, b.part);
      sum_over_product(at(z_, b.first), height(b.first, size_), triangle_,
                       &leverages_[b.first * panel_height],
                       [&](const Strip& strip, Index r, Index j) {
                         Strip::Map(&next(r, j)) = strip;
                         return Strip(strip.square());
                       });
      next.swap(at(z_, b.first));
    });
    gathered_.clear();
    return inverse;
  }

 private:
  using Strip = RowStrip<Scalar>;

  /// The rows lie in panels, so that a product stays within a few pages of memory.
  using Panels = std::vector<Matrix<Scalar>>;
  static constexpr Index panel_height = 256;

  [[nodiscard]] Matrix<Scalar> blank_panel() const {
    return blank_block<Scalar>(std::min(size_, panel_height), order_);
  }

  /// Of one panel of `count` rows in all, with its padding.
  static Index height(Index panel, Index count) {
    return std::min(panel_height, padded(count, tile_height) - panel * panel_height);
  }

  /// A sweep over the panels of `count` rows, with a spare one for each thread.
  [[nodiscard]] Blocks panels(Index count) {
    const Blocks sweep(padded(count, panel_height) / panel_height, 16 * order_ * order_, 1);
    while (std::ssize(spare_) < sweep.parts()) spare_.push_back(blank_panel());
    return sweep;
  }

  /// To the top of `to`.
  void copy_rows(std::span<const Index> subset, Matrix<Scalar>& to) const {
    std::vector<const Scalar*> from;
    for (const Index i : subset) from.push_back(&at(z_, i / panel_height)(i % panel_height, 0));
    for (Index j = 0; j < order_; ++j) {
      const Index offset = j * z_[0].rows();
      for (Index k = 0; k < std::ssize(from); ++k) to(k, j) = at(from, k)[offset];
    }
  }

  void gather(const Indices& subset) {
    gathered_ = subset;
    const Index count = std::ssize(subset);
    while (std::ssize(rows_) * panel_height < count) rows_.push_back(blank_panel());
    panels(count).for_each([&](Block b) {
      const auto first = subset.begin() + b.first * panel_height;
      copy_rows({first, first + std::min(panel_height, subset.end() - first)}, at(rows_, b.first));
    });
  }

  /// Sets `compact_` to the quadratic form on each row. The upper half of S is enough for that.
  void forms(const Panels& all, Index count, const Matrix<Scalar>& s) {
    for (Index j = 0; j < order_; ++j) {
      triangle_.col(j).head(j) = 2 * s.col(j).head(j);
      triangle_(j, j) = s(j, j);
    }
    panels(count).for_each([&](Block b) {
      const Matrix<Scalar>& rows = at(all, b.first);
      sum_over_product(rows, height(b.first, count), triangle_, &compact_[b.first * panel_height],
                       [&](const Strip& strip, Index r, Index j) {
                         return Strip(strip * Strip::Map(&rows(r, j)));
                       });
    });
  }

  Index size_, order_;
  Indices gathered_;
  Panels z_, spare_;
  Panels rows_;  ///< Begins with the rows of Z in `gathered_`.
  Matrix<Scalar> triangle_, change_;
  Vector<Scalar> leverages_, compact_;
  std::vector<Vector<Scalar>> partial_;
};

}  // namespace barrierfw::detail
