#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/detail/polytope/linear_system.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"

// Rows of a system Ax ≤ b, dense or sparse. Copies share A.

namespace barrierfw::detail {

/// A function of the row, the column and the value of an entry.
template <class F, class Scalar>
concept EntryFunction = std::invocable<F, Index, Index, Scalar>;

template <Real S>
struct DenseInequalities {
  using Scalar = S;
  using Source = DenseView<S>;

  /// Calls `use` on the entries of a block of rows.
  template <EntryFunction<S> Use>
  static void for_entries(const Source& source, Block block, Use use) {
    const auto stored = source.stored();
    const Index down = source.row_major() ? stored.outerStride() : 1;
    const Index across = source.row_major() ? 1 : stored.outerStride();
    for (Index i = 0, n = source.cols(), end = block.first + block.count; i < n; ++i) {
      const S* column = stored.data() + across * i;
      for (Index j = block.first; j < end; ++j) use(j, i, column[down * j]);
    }
  }

  static Blocks sweep(const Source& source) { return Blocks(source.rows(), 8 * source.cols(), 64); }

  /// With `change` applied to each entry of `source`. It must leave 0 as it is.
  template <EntryFunction<S> Change>
  static DenseInequalities from(const Source& source, Change change, Vector<S> sides) {
    const auto made = std::make_shared<Matrix<S>>(source.rows(), source.cols());
    sweep(source).for_each([&, &to = *made](Block block) {
      for_entries(source, block,
                  [&](Index j, Index i, S value) { to(j, i) = change(j, i, value); });
    });
    return {made, std::move(sides)};
  }

  [[nodiscard]] DenseInequalities rows(const Indices& chosen) const {
    if (std::ssize(chosen) == b.size()) return *this;
    return {std::make_shared<Matrix<S>>((*a)(chosen, Eigen::seqN(0, a->cols()))), b(chosen)};
  }

  /// b − Ax. Far from the origin nearly all of it cancels, so it is summed in the widest type.
  [[nodiscard]] Vector<S> slacks(const Vector<S>& x) const {
    Vector<S> slack(b.size());
    Blocks(b.size(), 4 * x.size(), 64).for_each([&](Block block) {
      for_fours(block.count, [&](const std::array<Index, 4>& j) {
        std::array<long double, 4> sums;
        unrolled<4>([&](std::size_t t) { sums[t] = b[block.first + j[t]]; });
        for (Index i = 0; i < x.size(); ++i) {
          const long double factor = x[i];
          const S* column = &(*a)(block.first, i);
          unrolled<4>([&](std::size_t t) { sums[t] -= factor * column[j[t]]; });
        }
        unrolled<4>([&](std::size_t t) { slack[block.first + j[t]] = static_cast<S>(sums[t]); });
      });
    });
    return slack;
  }

  /// The same in the scalar type itself, which is several times quicker.
  [[nodiscard]] Vector<S> rough_slacks(const Vector<S>& x) const { return b - times(x); }

  /// Ax.
  [[nodiscard]] Vector<S> times(const Vector<S>& x) const {
    Vector<S> rise(a->rows());
    const auto column = [&](Index i) { return a->col(i).data(); };
    strips().for_each([&](Block block) { combine_columns(column, x, block, rise); });
    return rise;
  }

  /// |A| sizes: how far each row moves when each xᵢ is off by sizesᵢ.
  [[nodiscard]] Vector<S> sway(const Vector<S>& sizes) const {
    Vector<S> sum = Vector<S>::Zero(b.size());
    strips().for_each([&](Block block) {
      for (Index i = 0; i < a->cols(); ++i) {
        for_lanes<S>(block, [size = sizes[i], from = a->col(i).data(), to = sum.data()](auto at) {
          at.store(to, at(to) + size * at(from).abs());
        });
      }
    });
    return sum;
  }

  /// Aᵀy.
  [[nodiscard]] Vector<S> combine(const Vector<S>& y) const {
    Vector<S> sum(a->cols());
    std::vector<const S*> columns;
    for (const auto& column : a->colwise()) columns.push_back(column.data());
    std::vector<Vector<S>> partial;
    strips().sum_into(sum, partial, [&](Block block, Vector<S>& part) {
      add_column_products(columns, y, block, part);
    });
    return sum;
  }

  /// Short enough that a few thousand rows are shared among threads.
  [[nodiscard]] Blocks strips() const { return Blocks(a->rows(), a->cols(), 1024); }

  std::shared_ptr<const Matrix<S>> a;
  Vector<S> b;
};

/// The same members, on sparse storage.
template <Real S>
struct SparseInequalities {
  using Scalar = S;
  using Source = RowsOf<S>;

  template <EntryFunction<S> Use>
  static void for_entries(const Source& source, Block block, Use use) {
    for (Index j = block.first; j < block.first + block.count; ++j)
      for_row(source, j, [&](Index i, S value) { use(j, i, value); });
  }

  /// One block, because each would cost a pass over all the columns.
  static Blocks sweep(const Source& source) { return Blocks(source.rows(), 1, source.rows()); }

  template <EntryFunction<S> Change>
  static SparseInequalities from(const Source& source, Change change, Vector<S> sides) {
    const auto made = std::make_shared<Source>(source);
    S* next = made->valuePtr();
    for_entries(source, {0, source.rows(), 0},
                [&](Index j, Index i, S value) { *next++ = change(j, i, value); });
    return {made, std::move(sides)};
  }

  [[nodiscard]] SparseInequalities rows(const Indices& chosen) const {
    EntriesOf<S> entries;
    for (Index k = 0; k < std::ssize(chosen); ++k)
      for_row(*a, at(chosen, k), [&](Index i, S value) { entries.emplace_back(k, i, value); });
    return {std::make_shared<Source>(rows_from(entries, std::ssize(chosen), a->cols())), b(chosen)};
  }

  [[nodiscard]] Vector<S> slacks(const Vector<S>& x) const {
    Vector<S> slack(b.size());
    for (Index j = 0; j < b.size(); ++j) {
      long double sum = b[j];
      for_row(*a, j, [&](Index i, long double value) { sum -= value * x[i]; });
      slack[j] = static_cast<S>(sum);
    }
    return slack;
  }

  [[nodiscard]] Vector<S> rough_slacks(const Vector<S>& x) const { return slacks(x); }

  [[nodiscard]] Vector<S> sway(const Vector<S>& sizes) const {
    Vector<S> sum = Vector<S>::Zero(b.size());
    for_entries(*a, {0, b.size(), 0},
                [&](Index j, Index i, S value) { sum[j] += std::abs(value) * sizes[i]; });
    return sum;
  }

  [[nodiscard]] Vector<S> combine(const Vector<S>& y) const {
    Vector<S> sum = Vector<S>::Zero(a->cols());
    for_entries(*a, {0, b.size(), 0}, [&](Index j, Index i, S value) { sum[i] += value * y[j]; });
    return sum;
  }

  std::shared_ptr<const Source> a;
  Vector<S> b;
};

/// Either of the two.
template <class Rows>
concept Inequalities = std::derived_from<Rows, DenseInequalities<typename Rows::Scalar>> ||
                       std::derived_from<Rows, SparseInequalities<typename Rows::Scalar>>;

/// The rows as the linear programs take them.
template <Inequalities Rows>
LinearSystem linear_system(const Rows& rows, const Mask& equal) {
  return {entries_of(*rows.a), rows.a->cols(), rows.b.template cast<double>(), equal};
}

}  // namespace barrierfw::detail
