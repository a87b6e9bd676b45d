#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "barrierfw/detail/kernels/lanes.hpp"

// Products on tall, thin blocks that sit in cache. A general matrix product spends as long
// packing such a block as multiplying it, and computes both triangles. These keep a tile of sums in
// registers and read the block in place.

namespace barrierfw::detail {

/// A multiple of any strip's height. `sum_over_product` needs a block's height to be padded to it.
inline constexpr Index tile_height = 32;

constexpr Index padded(Index count, Index multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/// As a lambda this could be left out of line in a large unit, and the tile would go to memory.
template <class Body, std::size_t... I>
EIGEN_ALWAYS_INLINE void call_each(Body& body, std::index_sequence<I...> /*indices*/) {
  (body(I), ...);
}

/// Calls body(0), …, body(Count − 1) unrolled, which is what keeps a tile in registers.
template <std::size_t Count, class Body>
EIGEN_ALWAYS_INLINE void unrolled(Body body) {
  call_each(body, std::make_index_sequence<Count>{});
}

/// Room for so many rows, and a cache line more to keep the columns out of each other's cache sets.
template <Real Scalar>
constexpr Index staggered(Index rows) {
  return padded(rows, tile_height) + 64 / Index{sizeof(Scalar)};
}

/// A block of zeros with room for so many rows and columns.
template <Real Scalar>
Matrix<Scalar> blank_block(Index rows, Index cols) {
  return Matrix<Scalar>::Zero(staggered<Scalar>(rows), padded(cols, 2));
}

/// Where `Count` consecutive columns begin. Those beyond the matrix repeat its last one.
template <std::size_t Count, DenseMatrix M>
EIGEN_ALWAYS_INLINE auto column_starts(const M& matrix, Index first, Index cols) {
  std::array<const typename M::Scalar*, Count> starts;
  unrolled<Count>([&](std::size_t t) {
    starts[t] =
        matrix.data() + matrix.outerStride() * std::min(first + static_cast<Index>(t), cols - 1);
  });
  return starts;
}

/// Adds a tile of BᵀC, with its corner at (i, j), to `out`. B and C have `height` rows, and as many
/// columns as `out` needs. A tile that overhangs stores the same sums twice.
template <std::size_t Down, std::size_t Across, DenseMatrix B, Real Scalar, DenseMatrix Out>
[[gnu::flatten]] void add_inner_tile(const B& b, const Matrix<Scalar>& c, Index height, Index i,
                                     Index j, Out out) {
  using Lane = Eigen::Array<Scalar, lane_count<Scalar>, 1>;
  const auto left = column_starts<Down>(b, i, out.rows());
  const auto right = column_starts<Across>(c, j, out.cols());
  std::array<Lane, Down * Across> sums;
  unrolled<Down * Across>([&](std::size_t t) { sums[t].setZero(); });
  Index r = 0;
  for (; r + lane_count<Scalar> <= height; r += lane_count<Scalar>) {
    unrolled<Down * Across>([&](std::size_t t) {
      sums[t] += Lane::Map(left[t / Across] + r) * Lane::Map(right[t % Across] + r);
    });
  }
  const auto entry = [&](std::size_t t) -> Scalar& {
    return out(std::min(i + static_cast<Index>(t / Across), out.rows() - 1),
               std::min(j + static_cast<Index>(t % Across), out.cols() - 1));
  };
  std::array<Scalar, Down * Across> totals;
  unrolled<Down * Across>([&](std::size_t t) { totals[t] = entry(t) + sums[t].sum(); });
  for (; r < height; ++r) {
    for (std::size_t t = 0; t < totals.size(); ++t)
      totals[t] += left[t / Across][r] * right[t % Across][r];
  }
  unrolled<Down * Across>([&](std::size_t t) { entry(t) = totals[t]; });
}

/// Adds BᵀC to `out`, for a thin C.
template <DenseMatrix B, Real Scalar>
void add_thin_inner(const B& b, const Matrix<Scalar>& c, Eigen::Map<Matrix<Scalar>> out) {
  for (Index i = 0; i < out.rows(); i += 4) {
    for (Index j = 0; j < out.cols(); j += 2) add_inner_tile<4, 2>(b, c, b.rows(), i, j, out);
  }
}

/// Two registers of consecutive rows.
template <Real Scalar>
using RowStrip = Eigen::Array<Scalar, 2 * lane_count<Scalar>, 1>;

/// Calls use(strip, j) for each column j of BW, on the strip of rows from r on. The last column may
/// come twice if their number is odd.
template <bool Triangular, DenseMatrix B, DenseMatrix W, Real Scalar = typename W::Scalar,
          std::invocable<RowStrip<Scalar>, Index> Use>
EIGEN_ALWAYS_INLINE void multiply_strip(const B& b, Index r, const W& w, Use use) {
  const auto tile = [&]<std::size_t Across>(Index j) {
    const auto factors = column_starts<Across>(w, j, w.cols());
    const Index depth = Triangular ? std::min(j + Index{Across}, w.rows()) : w.rows();
    std::array<RowStrip<Scalar>, Across> sums;
    unrolled<Across>([&](std::size_t t) { sums[t].setZero(); });
    for (Index k = 0; k < depth; ++k) {
      const RowStrip<Scalar> entries = RowStrip<Scalar>::Map(b.data() + b.outerStride() * k + r);
      unrolled<Across>([&](std::size_t t) { sums[t] += entries * factors[t][k]; });
    }
    unrolled<Across>(
        [&](std::size_t t) { use(sums[t], std::min(j + static_cast<Index>(t), w.cols() - 1)); });
    return j + Index{Across};
  };
  // Six columns keep the multipliers busiest. The others go first, where a triangle is shallow.
  Index j = 0;
  if (const Index odd = padded(w.cols(), 2) % 6; odd != 0)
    j = odd == 2 ? tile.template operator()<2>(0) : tile.template operator()<4>(0);
  while (j < w.cols()) j = tile.template operator()<6>(j);
}

/// Sets `out` to BW, for a thin W and a B with a strip of rows or more.
template <DenseMatrix B, Real Scalar>
[[gnu::flatten]] void thin_product(const B& b, const Matrix<Scalar>& w,
                                   Eigen::Block<Matrix<Scalar>> out) {
  constexpr Index size = RowStrip<Scalar>::SizeAtCompileTime;
  for (Index next = 0; next < b.rows(); next += size) {
    const Index r = std::min(next, b.rows() - size);
    multiply_strip<false>(b, r, w, [&](const RowStrip<Scalar>& strip, Index j) {
      RowStrip<Scalar>::Map(&out(r, j)) = strip;
    });
  }
}

/// Sets out[r] = Σⱼ term((BW)ᵣⱼ, r, j) for the first `height` rows of the block B, where `term`
/// takes a strip of rows from r on. W is upper triangular, and padded to an even number of columns.
template <Real Scalar, std::invocable<RowStrip<Scalar>, Index, Index> Term>
[[gnu::flatten]] void sum_over_product(const Matrix<Scalar>& block, Index height,
                                       const Matrix<Scalar>& w, Scalar* out, Term term) {
  for (Index r = 0; r < height; r += RowStrip<Scalar>::SizeAtCompileTime) {
    RowStrip<Scalar> total = RowStrip<Scalar>::Zero();
    multiply_strip<true>(
        block, r, w, [&](const RowStrip<Scalar>& strip, Index j) { total += term(strip, r, j); });
    RowStrip<Scalar>::Map(out + r) = total;
  }
}

/// Sets out[r] = ‖row r of BW‖², likewise.
template <Real Scalar>
void squared_row_norms(const Matrix<Scalar>& block, Index height, const Matrix<Scalar>& w,
                       Scalar* out) {
  sum_over_product(block, height, w, out,
                   [](const auto& strip, Index, Index) { return strip.square().eval(); });
}

/// Adds a strip of rows of BᵀC, which ends with the row `end` − 1, as far as the diagonal. Those
/// columns of B are laid on their side first, so that no sum has to be gathered from its lanes.
template <Real Scalar>
[[gnu::flatten]] void add_gram_strip(const Matrix<Scalar>& b, const Matrix<Scalar>& c, Index height,
                                     Index end, Eigen::Map<Matrix<Scalar>> out) {
  using Strip = RowStrip<Scalar>;
  constexpr Index size = Strip::SizeAtCompileTime, most = 256;
  Eigen::Matrix<Scalar, size, most> turned;
  for (Index top = 0; top < height; top += most) {
    const Index depth = std::min(most, height - top);
    for (Index r = 0; r < depth; ++r)
      unrolled<size>(
          [&](std::size_t t) { turned(Index(t), r) = b(top + r, end - size + Index(t)); });
    Index done = -1;
    multiply_strip<false>(turned, 0, c.block(top, 0, depth, end), [&](const Strip& sums, Index j) {
      if (std::exchange(done, j) != j) Strip::Map(&out(end - size, j)) += sums;
    });
  }
}

/// Adds BᵀC to the lower triangle of the square `gram`, for the first `height` rows of two blocks.
template <Real Scalar>
void add_gram(const Matrix<Scalar>& b, const Matrix<Scalar>& c, Index height, Index order,
              Scalar* gram) {
  Eigen::Map<Matrix<Scalar>> out(gram, order, order);
  Index end = order;
  // A narrow strip would not repay its turning, so the last corner is left to inner products.
  for (; end * Index{sizeof(Scalar)} >= 256; end -= RowStrip<Scalar>::SizeAtCompileTime)
    add_gram_strip(b, c, height, end, out);
  // AVX-512 has twice the registers.
  constexpr std::size_t side = lane_count<Scalar> * sizeof(Scalar) == 64 ? 4 : 3;
  for (Index j = 0; j < end; j += Index{side}) {
    for (Index i = j; i < end; i += Index{side})
      add_inner_tile<side, side>(b, c, height, i, j, out.topLeftCorner(end, end));
  }
}

/// The symmetric matrix whose lower triangle `add_gram` has filled.
template <Real Scalar>
Matrix<Scalar> symmetric(const Vector<Scalar>& gram, Index order) {
  Matrix<Scalar> whole(order, order);
  for (Index j = 0; j < order; ++j) {
    for (Index i = j; i < order; ++i) whole(i, j) = whole(j, i) = gram[j * order + i];
  }
  return whole;
}

}  // namespace barrierfw::detail
