#pragma once

#include <span>
#include <vector>

#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

/// A partition of the columns of a matrix, and the layout of a block-diagonal matrix over it: the
/// lower triangle of one group after another, row by row.
class ColumnGroups {
 public:
  ColumnGroups() = default;

  /// Columns with the same leader form a group. A leader is the first column of its group.
  explicit ColumnGroups(const Eigen::VectorXi& leaders)
      : seats_(static_cast<std::size_t>(leaders.size())), members_(seats_.size()) {
    std::vector<int> sizes;
    for (Index i = 0; i < leaders.size(); ++i) {
      if (leaders[i] == i) sizes.push_back(0);
      Seat& seat = at(seats_, i);
      seat.group = leaders[i] == i ? static_cast<int>(sizes.size()) - 1 : group_of(leaders[i]);
      seat.place = at(sizes, seat.group)++;
    }
    Indices corners;
    for (const int size : sizes) {
      corners.push_back(entries_);
      entries_ += triangle(size);
      starts_.push_back(starts_.back() + size);
    }
    for (Index i = 0; i < leaders.size(); ++i) {
      Seat& seat = at(seats_, i);
      seat.line = at(corners, seat.group) + triangle(seat.place);
      at(members_, at(starts_, seat.group) + seat.place) = static_cast<int>(i);
    }
  }

  /// The number of entries in a lower triangle of this order.
  static Index triangle(Index order) { return order * (order + 1) / 2; }

  [[nodiscard]] Index count() const { return std::ssize(starts_) - 1; }
  /// In all the triangles.
  [[nodiscard]] Index entries() const { return entries_; }
  /// In rising order.
  [[nodiscard]] std::span<const int> members(Index group) const {
    return {members_.begin() + at(starts_, group), members_.begin() + at(starts_, group + 1)};
  }

  [[nodiscard]] int group_of(Index column) const { return at(seats_, column).group; }
  /// For two columns i ≥ k of one group, their entry is at line(i) + place(k).
  [[nodiscard]] Index line(Index column) const { return at(seats_, column).line; }
  [[nodiscard]] Index place(Index column) const { return at(seats_, column).place; }

 private:
  struct Seat {
    Index line;
    int group, place;
  };

  std::vector<Seat> seats_;
  std::vector<int> members_, starts_{0};
  Index entries_ = 0;
};

/// An operator that can show its entries. `for_each_in_columns(chosen, visit)` calls
/// visit(k, row, value) for those of the columns `chosen[k]`. It goes through each column from the
/// top, and through each row from the left among any run of rising columns.
template <class A>
concept ReadableOperator = requires(A& a, void (*visit)(Index, Index, typename A::Scalar)) {
  a.for_each_in_columns(Indices{}, visit);
};

/// A sparse one. `group_products(d, groups, wanted, out, scratch)` adds to `out` the entries of
/// Aᵀ diag(d)² A below the diagonal and within the groups. It may skip a column whose entry in
/// `wanted` is 0. `scratch` is as long as d.
template <class A>
concept GroupingOperator = ReadableOperator<A> && requires(A& a, Vector<typename A::Scalar>& v) {
  a.group_products(v, ColumnGroups{}, v, v, v);
};

}  // namespace barrierfw::detail
