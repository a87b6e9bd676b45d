#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <vector>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/checks.hpp"
#include "support/files/table.hpp"

namespace support {

/// This rank's rows of a program's main table, and the way to them from the whole and back. A
/// program on its own has all the rows.
class OwnRows {
 public:
  using Index = Eigen::Index;

  /// For a table that has `rows` in memory, which are this rank's or all.
  OwnRows(const barrierfw::Ranks& ranks, const files::Origin& table, Index rows)
      : ranks_(ranks), total_(table.part ? static_cast<Index>(table.part->all_rows) : rows) {
    const files::RowRange own = share(ranks).of(static_cast<std::size_t>(total_));
    first_ = static_cast<Index>(own.first);
    count_ = static_cast<Index>(own.count);
  }

  /// What `TableOptions` takes.
  static files::Share share(const barrierfw::Ranks& ranks) {
    return {static_cast<std::size_t>(ranks.rank()), static_cast<std::size_t>(ranks.size())};
  }

  [[nodiscard]] Eigen::Map<const files::RowMatrix> of(
      const Eigen::Map<const files::RowMatrix>& table) const {
    return {table.data() + (table.rows() == total_ ? first_ * table.cols() : 0), count_,
            table.cols()};
  }

  /// Frees the other rows.
  void keep_in(Eigen::SparseMatrix<double>& table) const {
    if (table.rows() == count_) return;
    Eigen::SparseMatrix<double> own = table.middleRows(first_, count_);
    table.swap(own);
  }

  /// From an `argument` that is empty, or has an entry for each row but the last `short_by`.
  [[nodiscard]] Eigen::VectorXd of(const Eigen::VectorXd& whole, const char* argument,
                                   Index short_by = 0) const {
    if (ranks_.alone() || whole.size() == 0) return whole;
    barrierfw::detail::require_size(whole.size(), total_ - short_by, argument, "row");
    const Index first = std::min(first_, whole.size());
    return whole.segment(first, std::min(count_, whole.size() - first));
  }

  /// All the ranks' rows, numbered in the whole table. This and the next two are collective.
  [[nodiscard]] std::vector<Index> join(const std::vector<Index>& own) const {
    Eigen::VectorXd numbers(std::ssize(own));
    for (Index k = 0; const Index row : own) numbers[k++] = static_cast<double>(first_ + row);
    std::vector<Index> all;
    for (const double row : Eigen::VectorXd(stack(numbers))) all.push_back(static_cast<Index>(row));
    return all;
  }

  /// All the ranks' rows, one below the other.
  [[nodiscard]] Eigen::MatrixXd stack(const Eigen::MatrixXd& own) const {
    Eigen::MatrixXd all = Eigen::MatrixXd::Zero(ranks_.sum(own.rows()), own.cols());
    all.middleRows(ranks_.before(own.rows()), own.rows()) = own;
    ranks_.add_up(all);
    return all;
  }

  /// Turns weights for this rank's rows, with their support, into those for the whole table.
  void join(Eigen::VectorXd& x, std::vector<Index>& support) const {
    if (ranks_.alone()) return;
    const Eigen::VectorXd weights = stack(x(support));
    support = join(support);
    x.setZero(total_);
    x(support) = weights;
  }

 private:
  barrierfw::Ranks ranks_;
  Index total_, first_ = 0, count_ = 0;
};

}  // namespace support
