#pragma once

#include <algorithm>
#include <array>
#include <type_traits>
#include <vector>

#include "barrierfw/detail/kernels/tiles.hpp"

// Products with long columns that lie anywhere in memory. They read four at a time: one stream
// alone leaves the memory bus half idle.

namespace barrierfw::detail {

/// A function from j to where column j begins.
template <class F, class Scalar>
concept ColumnStarts = std::is_invocable_r_v<const Scalar*, F, Index>;

/// Calls visit(indices) to cover 0, …, count − 1. The last four may repeat their last index.
template <std::invocable<const std::array<Index, 4>&> Visit>
void for_fours(Index count, Visit visit) {
  const auto cap = [count](Index j) { return std::min(j, count - 1); };
  for (Index j = 0; j < count; j += 4) visit({j, cap(j + 1), cap(j + 2), cap(j + 3)});
}

/// Calls visit(rows) to cover a block of a matrix that is stored by rows: with four rows that lie
/// far apart, and so make four streams, and then with those that are left, one at a time.
template <std::invocable<const std::array<Index, 4>&> Visit>
[[gnu::flatten]] void for_far_rows(Block b, Visit visit) {
  const Index apart = b.count / 4;
  for (Index i = b.first; i < b.first + apart; ++i)
    visit(std::array{i, i + apart, i + 2 * apart, i + 3 * apart});
  for (Index i = b.first + 4 * apart; i < b.first + b.count; ++i) visit(std::array{i});
}

/// u = Σ xⱼ columnⱼ, on a block of rows. A column whose xⱼ is 0 is not read.
template <Real Scalar, ColumnStarts<Scalar> Columns>
void combine_columns(Columns column, const Vector<Scalar>& x, Block b, Vector<Scalar>& u) {
  b.of(u) = 0;
  for (Index j = 0; j < x.size();) {
    std::array<const Scalar*, 4> from{};
    std::array<Scalar, 4> weights{};
    for (std::size_t t = 0; t < 4 && j < x.size(); ++j) {
      if (x[j] == 0) continue;
      std::fill(&from[t], from.data() + 4, column(j));
      weights[t++] = x[j];
    }
    if (weights[0] == 0) return;
    for_lanes<Scalar>(b, [=, to = u.data()](auto at) {
      auto sum = at(to);
      unrolled<4>([&](std::size_t t) { sum += weights[t] * at(from[t]); });
      at.store(to, sum);
    });
  }
}

/// The inner products of y with four columns, over `count` rows.
template <Real Scalar>
[[gnu::flatten]] std::array<Scalar, 4> four_products(std::array<const Scalar*, 4> columns,
                                                     const Scalar* y, Index count) {
  using Strip = RowStrip<Scalar>;
  std::array<Strip, 4> sums;
  unrolled<4>([&](std::size_t t) { sums[t].setZero(); });
  Index r = 0;
  for (; r + Strip::SizeAtCompileTime <= count; r += Strip::SizeAtCompileTime) {
    const Strip factors = Strip::Map(y + r);
    unrolled<4>([&](std::size_t t) { sums[t] += factors * Strip::Map(columns[t] + r); });
  }
  std::array<Scalar, 4> totals;
  unrolled<4>([&](std::size_t t) { totals[t] = sums[t].sum(); });
  for (; r < count; ++r) unrolled<4>([&](std::size_t t) { totals[t] += y[r] * columns[t][r]; });
  return totals;
}

/// Adds ⟨columnⱼ, y⟩ over a block of rows to each sumⱼ.
template <Real Scalar>
void add_column_products(const std::vector<const Scalar*>& columns, const Vector<Scalar>& y,
                         Block b, Vector<Scalar>& sum) {
  for_fours(std::ssize(columns), [&](const std::array<Index, 4>& j) {
    std::array<const Scalar*, 4> from;
    unrolled<4>([&](std::size_t t) { from[t] = at(columns, j[t]) + b.first; });
    const std::array<Scalar, 4> products = four_products(from, &y[b.first], b.count);
    for (Index k = j[0]; k <= j[3]; ++k) sum[k] += at(products, k - j[0]);
  });
}

}  // namespace barrierfw::detail
