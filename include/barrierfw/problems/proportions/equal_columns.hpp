#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/operators/matrix.hpp"

namespace barrierfw::detail {

/// Finds the columns that equal one in the support of x, on all rows of positive weight.
///
/// A hash of a few rows rules out most columns at next to no cost, a hash of all rows sorts the
/// rest into groups, and a comparison of the entries confirms those.
template <LinearOperator Op>
class EqualColumns {
 public:
  using Scalar = typename Op::Scalar;

  /// `weights` may be empty, for 1 on each row.
  EqualColumns(const Op& op, const Vector<Scalar>& weights, const Vector<Scalar>& x, Ranks ranks)
      : op_(&op),
        weights_(&weights),
        x_(&x),
        ranks_(std::move(ranks)),
        columns_(static_cast<std::size_t>(op.cols())) {
    std::iota(columns_.begin(), columns_.end(), 0);
  }

  /// Each group has two or more columns, in rising order.
  std::vector<Indices> groups() && {
    const auto [height, entries] = ranks_.sum<Index>(op_->rows(), entries_in(*op_));
    for (const Index rows : {Index{2}, Index{32}}) {
      // So few rows of a very sparse matrix would miss most columns.
      if (!columns_.empty() && rows * entries >= height * op_->cols())
        group_by_hash(op_->rows() / rows + 1);
    }
    if (!columns_.empty()) group_by_hash(1);
    if (columns_.empty()) return {};
    Vector<float> differs = compare_with_leaders();
    ranks_.add_up(differs);
    std::vector<Indices> found;
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      if (leaders_[k] == k) found.emplace_back();
      if (differs[static_cast<Index>(k)] == 0) found.back().push_back(columns_[k]);
    }
    std::erase_if(found, [](const Indices& group) { return group.size() < 2; });
    std::ranges::sort(found);
    return found;
  }

 private:
  static constexpr std::uint64_t odd =
      0x9E3779B97F4A7C15;  ///< 2⁶⁴ over the golden ratio mixes well.

  template <class Visit>
  void for_each_entry(Index stride, Visit visit) const {
    const auto counted = [&](Index k, Index row, Scalar value) {
      if (value != 0 && (weights_->size() == 0 || (*weights_)[row] > 0))
        visit(static_cast<std::size_t>(k), row, value);
    };
    op_->for_each_in_columns(columns_, counted, stride);
  }

  /// Keeps the columns that share their hash with another, and with one in the support.
  void group_by_hash(Index stride) {
    std::vector<std::pair<std::uint64_t, Index>> keyed;
    for (const Index column : columns_) keyed.emplace_back(0, column);
    for_each_entry(stride, [&](std::size_t k, Index row, Scalar value) {
      std::uint64_t& hash = keyed[k].first;
      hash = (hash + std::hash<Scalar>{}(value)) * odd + static_cast<std::uint64_t>(row);
    });
    if (!ranks_.alone()) join_hashes(keyed);
    std::vector<std::uint64_t> in_use;
    for (const auto& [hash, column] : keyed) {
      if ((*x_)[column] > 0) in_use.push_back(hash);
    }
    std::ranges::sort(in_use);
    std::erase_if(keyed, [&](auto key) { return !std::ranges::binary_search(in_use, key.first); });
    std::ranges::sort(keyed);

    columns_.clear();
    leaders_.clear();
    for (std::size_t k = 0; k < keyed.size(); ++k) {
      const bool follows = k > 0 && keyed[k - 1].first == keyed[k].first;
      if (!follows && (k + 1 == keyed.size() || keyed[k + 1].first != keyed[k].first)) continue;
      leaders_.push_back(follows ? leaders_.back() : columns_.size());
      columns_.push_back(keyed[k].second);
    }
  }

  /// Sums each column's hashes over the ranks. They are cut to 36 bits, so that the sums are exact.
  void join_hashes(std::vector<std::pair<std::uint64_t, Index>>& keyed) const {
    const std::uint64_t factor = odd + 2 * static_cast<std::uint64_t>(ranks_.rank());
    Vector<double> sums(std::ssize(keyed));
    for (Index k = 0; k < sums.size(); ++k)
      sums[k] = static_cast<double>(at(keyed, k).first * factor >> 28U);
    ranks_.add_up(sums);
    for (Index k = 0; k < sums.size(); ++k)
      at(keyed, k).first = static_cast<std::uint64_t>(sums[k]);
  }

  /// 1 for each column that differs from its leader, and 0 for the others.
  ///
  /// A leader is the lowest column of its group, so each of its entries is met before the others'.
  [[nodiscard]] Vector<float> compare_with_leaders() const {
    std::vector<std::vector<std::pair<Index, Scalar>>> entries(columns_.size());
    std::vector<std::size_t> seen(columns_.size());
    Vector<float> differs = Vector<float>::Zero(std::ssize(columns_));
    for_each_entry(1, [&](std::size_t k, Index row, Scalar value) {
      auto& model = entries[leaders_[k]];
      if (leaders_[k] == k) model.emplace_back(row, value);
      if (seen[k] >= model.size() || model[seen[k]] != std::pair(row, value))
        differs[static_cast<Index>(k)] = 1;
      ++seen[k];
    });
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      if (seen[k] != seen[leaders_[k]]) differs[static_cast<Index>(k)] = 1;
    }
    return differs;
  }

  const Op* op_;
  const Vector<Scalar>* weights_;
  const Vector<Scalar>* x_;
  Ranks ranks_;
  Indices columns_;                   ///< Those still in question, group after group.
  std::vector<std::size_t> leaders_;  ///< For each, the place of the first of its group.
};

}  // namespace barrierfw::detail
