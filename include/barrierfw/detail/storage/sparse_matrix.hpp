#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/storage/column_groups.hpp"
#include "barrierfw/detail/storage/ownership.hpp"
#include "barrierfw/structure/column_access.hpp"

namespace barrierfw::detail {

/// The products of a `MatrixOperator` on sparse storage, in either order, compressed or not.
///
/// A "line" is a stored column or row. One of A and Aᵀ gathers along the lines and the other
/// scatters, so neither needs a transposed copy.
template <Real S, std::signed_integral Stored>
class SparseProducts {
 public:
  using Scalar = S;

  template <SparseMatrix M>
  explicit SparseProducts(M&& matrix) : rows_(matrix.rows()), cols_(matrix.cols()) {
    using Type = std::remove_cvref_t<M>;
    using Plain = Eigen::SparseMatrix<S, Type::IsRowMajor ? Eigen::RowMajor : 0, Stored>;
    constexpr bool in_memory = requires {
      { matrix.valuePtr() } -> std::convertible_to<const S*>;
      requires !Type::IsVectorAtCompileTime;
    };
    if constexpr (in_memory && (Lasting<M> || std::same_as<M, Plain>)) {
      point_at(matrix);
      if (is_ordered()) {
        if constexpr (std::same_as<M, Plain>) own(matrix);
        return;
      }
    }
    // SciPy lets the indices of a line come in any order, and repeat. Triplets sort and sum them.
    std::vector<Eigen::Triplet<S, Stored>> triplets;
    for (Index line = 0; line < matrix.outerSize(); ++line) {
      for (Eigen::InnerIterator<Type> entry(matrix, line); entry; ++entry) {
        triplets.emplace_back(static_cast<Stored>(entry.row()), static_cast<Stored>(entry.col()),
                              static_cast<S>(entry.value()));
      }
    }
    Plain copy(rows_, cols_);
    copy.setFromTriplets(triplets.begin(), triplets.end());
    own(copy);
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  [[nodiscard]] Index entries() const { return lines() == 0 ? 0 : starts_[lines()] - starts_[0]; }

  void apply(const Vector<S>& x, Vector<S>& u) const { multiply(row_major_, x, u, product); }
  void adjoint(const Vector<S>& y, Vector<S>& g) const { multiply(!row_major_, y, g, product); }

  void adjoint_squared(const Vector<S>& d, Vector<S>& s) const {
    multiply(!row_major_, d, s, [](S a, S b) { return (a * b) * (a * b); });
  }

  void apply(UnitVertex vertex, Vector<S>& u) const { column(vertex.index, u); }

  void column(Index j, Eigen::Ref<Vector<S>> out) const {
    out.setZero();
    if (!row_major_) {
      for (Index k = starts_[j]; k < end(j); ++k) out[indices_[k]] = values_[k];
      return;
    }
    for (Index i = 0; i < rows_; ++i) {
      const Stored* last = indices_ + end(i);
      const Stored* found = std::lower_bound(indices_ + starts_[i], last, j);
      if (found != last && *found == j) out[i] = values_[found - indices_];
    }
  }

  /// Dense copies of the chosen columns, kept in `copies`.
  [[nodiscard]] std::vector<const S*> columns(const Indices& chosen, Matrix<S>& copies) const {
    return copy_columns(*this, chosen, copies);
  }

  /// Calls visit(row, column, value) for every stored entry.
  template <std::invocable<Index, Index, S> Visit>
  void for_each_entry(Visit visit) const {
    for (Index line = 0; line < lines(); ++line) {
      for_line(line, [&](Index other, S value) {
        visit(row_major_ ? line : other, row_major_ ? other : line, value);
      });
    }
  }

  /// See `ReadableOperator`. It may leave out the rows whose number is no multiple of `stride`.
  template <std::invocable<Index, Index, S> Visit>
  void for_each_in_columns(const Indices& chosen, Visit visit, Index stride = 1) const {
    if (!row_major_) {
      for (Index k = 0; k < std::ssize(chosen); ++k)
        for_line(at(chosen, k), [&](Index row, S value) { visit(k, row, value); });
      return;
    }
    Indices places(static_cast<std::size_t>(cols_), -1);
    for (Index k = 0; const Index column : chosen) at(places, column) = k++;
    std::vector<std::pair<Index, S>> found(chosen.size() + 1);
    for (Index row = 0; row < rows_; row += stride) {
      // A branch on each entry would be mispredicted too often.
      auto last = found.begin();
      for_line(row, [&](Index column, S value) {
        *last = {at(places, column), value};
        last += last->first >= 0 ? 1 : 0;
      });
      for (auto entry = found.begin(); entry != last; ++entry)
        visit(entry->first, row, entry->second);
    }
  }

  /// See `GroupingOperator`.
  void group_products(const Vector<S>& d, const ColumnGroups& groups, const Vector<S>& wanted,
                      Vector<S>& out, Vector<S>& scratch) const {
    if (row_major_) {
      for (Index row = 0; row < rows_; ++row) add_row_products(row, d[row], groups, wanted, out);
      return;
    }
    scratch.setZero();
    for (Index group = 0; group < groups.count(); ++group) {
      const std::span<const int> members = groups.members(group);
      for (Index i = 1; i < std::ssize(members); ++i) {
        const Index column = at(members, i);
        if (wanted[column] == 0) continue;
        for_line(column, [&](Index row, S value) { scratch[row] = d[row] * (d[row] * value); });
        for (Index k = 0; k < i; ++k) {
          if (wanted[at(members, k)] == 0) continue;
          out[groups.line(column) + k] += gather(at(members, k), scratch.data(), product);
        }
        for_line(column, [&](Index row, S /*value*/) { scratch[row] = 0; });
      }
    }
  }

 private:
  static constexpr auto product = [](S a, S b) { return a * b; };

  template <SparseMatrix M>
  void point_at(const M& matrix) {
    starts_ = matrix.outerIndexPtr();
    counts_ = matrix.innerNonZeroPtr();
    indices_ = matrix.innerIndexPtr();
    values_ = matrix.valuePtr();
    row_major_ = M::IsRowMajor;
  }

  /// Takes the storage of a matrix, and leaves it empty.
  template <SparseMatrix Plain>
  void own(Plain& matrix) {
    const auto kept = std::make_shared<Plain>();
    kept->swap(matrix);
    point_at(*kept);
    owner_ = kept;
  }

  /// Whether the indices rise strictly along every line.
  [[nodiscard]] bool is_ordered() const {
    for (Index line = 0; line < lines(); ++line) {
      const Stored* last = indices_ + end(line);
      if (std::adjacent_find(indices_ + starts_[line], last, std::greater_equal{}) != last)
        return false;
    }
    return true;
  }

  [[nodiscard]] Index lines() const { return row_major_ ? rows_ : cols_; }
  [[nodiscard]] Index end(Index line) const {
    return counts_ == nullptr ? starts_[line + 1] : starts_[line] + counts_[line];
  }

  /// Calls visit(index, value) along a line.
  template <std::invocable<Index, S> Visit>
  void for_line(Index line, Visit visit) const {
    for (Index k = starts_[line], last = end(line); k < last; ++k) visit(indices_[k], values_[k]);
  }

  void add_row_products(Index row, S d, const ColumnGroups& groups, const Vector<S>& wanted,
                        Vector<S>& out) const {
    for (Index first = starts_[row], i = first + 1, last = end(row); i < last; ++i) {
      if (wanted[indices_[i]] == 0) continue;
      const S factor = d * (d * values_[i]);
      const int group = groups.group_of(indices_[i]);
      S* line = &out[groups.line(indices_[i])];
      for (Index k = first; k < i; ++k) {
        if (groups.group_of(indices_[k]) == group)
          line[groups.place(indices_[k])] += factor * values_[k];
      }
    }
  }

  template <class Term>
  void multiply(bool gathers, const Vector<S>& in, Vector<S>& out, Term term) const {
    const Blocks blocks(lines(), 2 * entries() / std::max<Index>(lines(), 1) + 1, 64);
    if (gathers) {
      blocks.for_each([&](Block b) {
        for (Index line = b.first; line < b.first + b.count; ++line) {
          out[line] = gather(line, in.data(), term);
        }
      });
      return;
    }
    blocks.sum_into(out, partial_, [&](Block b, Vector<S>& sum) {
      if (scatter_short_lines(b, in, sum, term)) return;
      for (Index line = b.first; line < b.first + b.count; ++line) {
        const S factor = in[line];
        if (factor == 0) continue;
        for_line(line, [&](Index other, S value) { sum[other] += term(value, factor); });
      }
    });
  }

  /// The end of a short line is mispredicted, which takes longer than its entries do. So this
  /// writes out each entry's factor, and takes the whole block in one loop. False, with nothing
  /// done, if the lines are long or most could be skipped.
  template <class Term>
  bool scatter_short_lines(Block b, const Vector<S>& in, Vector<S>& sum, Term term) const {
    constexpr Index most = 768, run = 16;
    const Index first = starts_[b.first], count = starts_[b.first + b.count] - first;
    if (counts_ != nullptr || count > most) return false;
    const S* given = &in[b.first];
    if (2 * std::count(given, given + b.count, S{0}) > b.count) return false;
    std::array<S, most + run> factors;
    for (Index line = b.first; line < b.first + b.count; ++line) {
      for (Index k = starts_[line]; k < starts_[line + 1]; k += run)
        Eigen::Array<S, run, 1>::Map(&at(factors, k - first)).setConstant(in[line]);
    }
    for (Index k = 0; k < count; ++k)
      sum[indices_[first + k]] += term(values_[first + k], at(factors, k));
    return true;
  }

  /// Four running sums, because one would wait on each addition in turn. The last four terms may
  /// repeat an entry, and count it once, which is quicker than a second loop.
  template <class Term>
  S gather(Index line, const S* in, Term term) const {
    const auto entry = [&](Index k) { return term(values_[k], in[indices_[k]]); };
    const Index last = end(line) - 1;
    Index k = starts_[line];
    if (k > last) return 0;
    S a = 0, b = 0, c = 0, d = 0;
    for (; k + 4 <= last; k += 4)
      a += entry(k), b += entry(k + 1), c += entry(k + 2), d += entry(k + 3);
    const auto once = [&](Index j) {
      static constexpr std::array<S, 7> present{1, 1, 1, 1, 0, 0, 0};
      return term(at(present, j + 3 - last) * values_[std::min(j, last)],
                  in[indices_[std::min(j, last)]]);
    };
    return (a + entry(k) + (b + once(k + 1))) + (c + once(k + 2) + (d + once(k + 3)));
  }

  std::shared_ptr<const void> owner_;
  const Stored* starts_ = nullptr;
  const Stored* counts_ = nullptr;  ///< Null when compressed.
  const Stored* indices_ = nullptr;
  const S* values_ = nullptr;
  Index rows_, cols_;
  bool row_major_ = false;
  mutable std::vector<Vector<S>> partial_;
};

}  // namespace barrierfw::detail
