#pragma once

#include <utility>

#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/detail/kernels/tiles.hpp"

namespace barrierfw::detail {

/// A few long columns, wherever they lie in memory, as an operator that can form its Gram matrix.
template <Real S>
class ColumnPanel {
 public:
  using Scalar = S;

  ColumnPanel(Index rows, std::vector<const S*> columns)
      : rows_(rows), columns_(std::move(columns)) {}

  /// The first `count` columns of a matrix that is stored by columns.
  template <DenseMatrix M>
  ColumnPanel(const M& matrix, Index count) : rows_(matrix.rows()) {
    for (Index j = 0; j < count; ++j) columns_.push_back(matrix.col(j).data());
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return std::ssize(columns_); }

  void apply(const Vector<S>& x, Vector<S>& u) const {
    const auto column = [&](Index j) { return at(columns_, j); };
    Blocks(rows_, cols()).for_each([&](Block b) { combine_columns(column, x, b, u); });
  }

  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    Blocks(rows_, cols()).sum_into(g, partial_, [&](Block b, Vector<S>& sum) {
      add_column_products(columns_, y, b, sum);
    });
  }

  /// BᵀB for B = diag(d) A[:, subset].
  [[nodiscard]] Matrix<S> gram(const Indices& subset, const Vector<S>& d) const {
    const Index k = std::ssize(subset);
    const Blocks blocks(rows_, k * k, block_height);
    std::vector<Matrix<S>> scaled(static_cast<std::size_t>(blocks.parts()),
                                  blank_block<S>(block_height, k));
    Vector<S> total(k * k);
    blocks.sum_into(total, partial_, [&](Block b, Vector<S>& sum) {
      Matrix<S>& block = at(scaled, b.part);
      if (b.count < block_height) block.setZero();
      for_fours(k, [&](const std::array<Index, 4>& p) {
        std::array<const S*, 4> from;
        std::array<S*, 4> to;
        unrolled<4>([&](std::size_t t) {
          from[t] = at(columns_, at(subset, p[t])) + b.first;
          to[t] = &block(0, p[t]);
        });
        for_lanes<S>({0, b.count, 0}, [=, scales = &d[b.first]](auto at) {
          const auto scale = at(scales);
          unrolled<4>([&](std::size_t t) { at.store(to[t], scale * at(from[t])); });
        });
      });
      add_gram(block, block, padded(b.count, tile_height), k, sum.data());
    });
    return symmetric(total, k);
  }

 private:
  static constexpr Index block_height = 256;

  Index rows_;
  std::vector<const S*> columns_;
  mutable std::vector<Vector<S>> partial_;
};

}  // namespace barrierfw::detail
