#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/storage/column_groups.hpp"

namespace barrierfw::detail {

/// Disjoint sets of 0, …, n − 1, each led by its least member.
class DisjointSets {
 public:
  explicit DisjointSets(Index count) : parents_(count), sizes_(Eigen::VectorXi::Ones(count)) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// Unites the sets of a and b, unless they have more than `most` members together: then false.
  bool join(Index a, Index b, Index most) {
    const auto [first, second] = std::minmax({leader(a), leader(b)});
    if (first == second) return true;
    if (sizes_[first] + sizes_[second] > most) return false;
    parents_[second] = first;
    sizes_[first] += sizes_[second];
    return true;
  }

  [[nodiscard]] Index size_of(Index member) { return sizes_[leader(member)]; }

  /// Of each member.
  [[nodiscard]] Eigen::VectorXi leaders() && {
    for (int& parent : parents_) parent = parents_[parent];
    return std::move(parents_);
  }

 private:
  int leader(Index member) {
    auto i = static_cast<int>(member);
    while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
    return i;
  }

  Eigen::VectorXi parents_, sizes_;
};

/// Groups the columns of a sparse matrix B = diag(d) A, so that most of BᵀB lies within the groups.
template <ReadableOperator A>
class CoupledColumns {
 public:
  using Scalar = typename A::Scalar;

  /// `squares` has the squared length of each column of B.
  CoupledColumns(A& a, const Vector<Scalar>& d, const Vector<Scalar>& squares)
      : a_(&a), d_(&d), squares_(&squares), sets_(a.cols()) {}

  /// A set of columns that shares no row with the others is a group, if it is small. A larger one
  /// is cut at its weakest links, or without `may_cut` there are no groups at all. Every rank
  /// gets the same groups.
  [[nodiscard]] ColumnGroups find(const Ranks& ranks, bool may_cut) {
    const Index count = a_->cols();
    DisjointSets parts(count);
    Eigen::VectorXi first = Eigen::VectorXi::Constant(d_->size(), -1);
    a_->for_each_in_columns(all_indices(count), [&](Index i, Index row, Scalar /*value*/) {
      if (first[row] < 0) first[row] = static_cast<int>(i);
      if ((*d_)[row] > 0) parts.join(first[row], i, count);
    });
    first.resize(0);
    Indices entangled;
    for (Index i = 0; i < count; ++i) {
      if (parts.size_of(i) > largest_part) entangled.push_back(i);
    }
    cut_ = ranks.any(!entangled.empty());
    if (cut_ && !may_cut) return {};
    const Eigen::VectorXi part_of = std::move(parts).leaders();
    for (Index i = 0; i < count; ++i) {
      if (!std::ranges::binary_search(entangled, i)) sets_.join(part_of[i], i, largest_part);
    }
    if (!entangled.empty()) join_strongest(entangled);
    return ColumnGroups(agreed(std::move(sets_).leaders(), ranks));
  }

  /// Whether `find` met a set that was too large.
  [[nodiscard]] bool cut() const { return cut_; }

 private:
  /// A group costs the cube of its size. One that is cut out is worth less than a whole part.
  static constexpr Index largest_part = 96, largest_piece = 48;

  /// A row links each of its columns to the one that it weighs most in. The strength of the link is
  /// that row's share in the cosine between the two.
  void join_strongest(const Indices& columns) {
    const auto share = [&](Index k, Index row, Scalar value) {
      const Scalar entry = (*d_)[row] * value;
      return static_cast<float>(entry * entry / (*squares_)[at(columns, k)]);
    };
    std::vector<std::pair<float, int>> best(static_cast<std::size_t>(d_->size()));
    a_->for_each_in_columns(columns, [&](Index k, Index row, Scalar value) {
      const float own = share(k, row, value);
      if (own > at(best, row).first) at(best, row) = {own, static_cast<int>(at(columns, k))};
    });
    for (const float strength : {0.25F, 0.05F, 0.01F}) {
      a_->for_each_in_columns(columns, [&](Index k, Index row, Scalar value) {
        const auto [most, partner] = at(best, row);
        if (most * share(k, row, value) > strength * strength)
          sets_.join(partner, at(columns, k), largest_piece);
      });
    }
  }

  Eigen::VectorXi agreed(Eigen::VectorXi own, const Ranks& ranks) {
    if (ranks.alone()) return own;
    DisjointSets all(own.size());
    for (int rank = 0; rank < ranks.size(); ++rank) {
      Eigen::VectorXi theirs = own;
      ranks.broadcast(theirs, rank);
      for (Index i = 0; i < own.size(); ++i) cut_ |= !all.join(theirs[i], i, largest_part);
    }
    return std::move(all).leaders();
  }

  A* a_;
  const Vector<Scalar>* d_;
  const Vector<Scalar>* squares_;
  DisjointSets sets_;
  bool cut_ = false;
};

}  // namespace barrierfw::detail
