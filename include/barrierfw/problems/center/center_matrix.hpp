#pragma once

#include <optional>

#include "barrierfw/problems/center/inequalities.hpp"

namespace barrierfw::detail {

/// The user's A, dense or sparse, behind one type. It is converted only if the other form is asked
/// for.
template <Real Scalar>
class CenterMatrix {
 public:
  template <AnyMatrix M>
  explicit CenterMatrix(const M& a) : rows_(a.rows()), cols_(a.cols()) {
    if constexpr (DenseMatrix<M>) {
      dense_.emplace(a);
    } else {
      entries_ = entries_of<Scalar>(a);
    }
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }

  /// Throws at the first entry that is not finite, and returns whether the matrix is empty enough
  /// for a sparse factor. A dense factor does many more operations a second, so a matrix that is
  /// dense already must be emptier for that.
  [[nodiscard]] bool check_and_choose() const {
    if (!dense_) return 10 * static_cast<double>(entries_.size()) <= cells();
    const auto stored = dense_->stored();
    const auto poison = [&](Block b) { return (0 * stored.middleCols(b.first, b.count)).sum(); };
    if (Blocks(stored.cols(), stored.rows(), 16).sum(Scalar{0}, poison) != 0)
      dense_->visit([](const auto& a) { require_entries(a, Sign::any, "A"); });
    double room = cells() / 50;
    for (Index k = 0; k < stored.cols() && room >= 0; ++k)
      room -= static_cast<double>((stored.col(k).array() != 0).count());
    return room >= 0;
  }

  /// Whether a dense copy is small enough to be made unasked: 200 MB of doubles.
  [[nodiscard]] bool fits_dense() const { return dense_ || cells() <= 2.5e7; }

  [[nodiscard]] DenseView<Scalar> dense() const {
    if (dense_) return *dense_;
    Matrix<Scalar> a = Matrix<Scalar>::Zero(rows_, cols_);
    for (const auto& entry : entries_) a(entry.row(), entry.col()) = entry.value();
    return DenseView<Scalar>(std::move(a));
  }

  [[nodiscard]] RowsOf<Scalar> sparse() const {
    if (!dense_) return rows_from(entries_, rows_, cols_);
    EntriesOf<Scalar> entries;
    for (Index j = 0; j < rows_; ++j) {
      for (Index i = 0; i < cols_; ++i) {
        if (const Scalar value = (*dense_)(j, i); value != 0) entries.emplace_back(j, i, value);
      }
    }
    return rows_from(entries, rows_, cols_);
  }

 private:
  [[nodiscard]] double cells() const {
    return static_cast<double>(rows_) * static_cast<double>(cols_);
  }

  Index rows_, cols_;
  std::optional<DenseView<Scalar>> dense_;
  EntriesOf<Scalar> entries_;  ///< If it is not dense.
};

}  // namespace barrierfw::detail
