#pragma once

#include <Eigen/SparseCore>
#include <memory>
#include <span>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/storage/column_groups.hpp"
#include "barrierfw/detail/storage/ownership.hpp"
#include "barrierfw/detail/storage/sparse_lines.hpp"
#include "barrierfw/structure/column_access.hpp"

namespace barrierfw::detail {

/// The products of a `MatrixOperator` on sparse storage, in either order, compressed or not.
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
      if (lines_.is_ordered()) {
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
  [[nodiscard]] Index entries() const { return lines_.entries(); }

  void apply(const Vector<S>& x, Vector<S>& u) const { lines_.multiply(row_major_, x, u, product); }
  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    lines_.multiply(!row_major_, y, g, product);
  }

  void adjoint_squared(const Vector<S>& d, Vector<S>& s) const {
    lines_.multiply(!row_major_, d, s, [](S a, S b) { return (a * b) * (a * b); });
  }

  void apply(UnitVertex vertex, Vector<S>& u) const { column(vertex.index, u); }

  void column(Index j, Eigen::Ref<Vector<S>> out) const {
    out.setZero();
    if (!row_major_) {
      lines_.for_line(j, [&](Index row, S value) { out[row] = value; });
      return;
    }
    for (Index i = 0; i < rows_; ++i) out[i] = lines_.find(i, j);
  }

  /// Dense copies of the chosen columns, kept in `copies`.
  [[nodiscard]] std::vector<const S*> columns(const Indices& chosen, Matrix<S>& copies) const {
    return copy_columns(*this, chosen, copies);
  }

  /// Calls visit(row, column, value) for every stored entry.
  template <std::invocable<Index, Index, S> Visit>
  void for_each_entry(Visit visit) const {
    for (Index line = 0; line < lines_.count(); ++line) {
      lines_.for_line(line, [&](Index other, S value) {
        visit(row_major_ ? line : other, row_major_ ? other : line, value);
      });
    }
  }

  /// See `ReadableOperator`. It may leave out the rows whose number is no multiple of `stride`.
  template <std::invocable<Index, Index, S> Visit>
  void for_each_in_columns(const Indices& chosen, Visit visit, Index stride = 1) const {
    if (!row_major_) {
      for (Index k = 0; k < std::ssize(chosen); ++k)
        lines_.for_line(at(chosen, k), [&](Index row, S value) { visit(k, row, value); });
      return;
    }
    Indices places(static_cast<std::size_t>(cols_), -1);
    for (Index k = 0; const Index column : chosen) at(places, column) = k++;
    std::vector<std::pair<Index, S>> found(chosen.size() + 1);
    for (Index row = 0; row < rows_; row += stride) {
      // A branch on each entry would be mispredicted too often.
      auto last = found.begin();
      lines_.for_line(row, [&](Index column, S value) {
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
        lines_.for_line(column,
                        [&](Index row, S value) { scratch[row] = d[row] * (d[row] * value); });
        for (Index k = 0; k < i; ++k) {
          if (wanted[at(members, k)] == 0) continue;
          out[groups.line(column) + k] += lines_.gather(at(members, k), scratch.data(), product);
        }
        lines_.for_line(column, [&](Index row, S /*value*/) { scratch[row] = 0; });
      }
    }
  }

 private:
  static constexpr auto product = [](S a, S b) { return a * b; };

  template <SparseMatrix M>
  void point_at(const M& matrix) {
    lines_ = SparseLines<S, Stored>(matrix);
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

  void add_row_products(Index row, S d, const ColumnGroups& groups, const Vector<S>& wanted,
                        Vector<S>& out) const {
    const std::span<const Stored> columns = lines_.indices(row);
    const S* values = lines_.values(row);
    for (std::size_t i = 1; i < columns.size(); ++i) {
      if (wanted[columns[i]] == 0) continue;
      const S factor = d * (d * values[i]);
      const int group = groups.group_of(columns[i]);
      S* line = &out[groups.line(columns[i])];
      for (std::size_t k = 0; k < i; ++k) {
        if (groups.group_of(columns[k]) == group)
          line[groups.place(columns[k])] += factor * values[k];
      }
    }
  }

  std::shared_ptr<const void> owner_;
  SparseLines<S, Stored> lines_;
  Index rows_, cols_;
  bool row_major_ = false;
};

}  // namespace barrierfw::detail
