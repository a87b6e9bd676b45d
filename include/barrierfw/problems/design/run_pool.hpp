#pragma once

#include <algorithm>
#include <vector>

#include "barrierfw/problems/design/grid.hpp"

namespace barrierfw::detail {

/// Some numbers that belong to consecutive candidates. Single precision is enough to choose an
/// exchange, and doubles the speed.
using CandidateStrip = Eigen::Array<float, 16, 1>;

/// The part of a whole-run problem that one search works on: some of the candidates, and some of
/// the runs, each of which may move to any of them. The coordinates are such that a reasonable
/// design has an information matrix near the identity.
struct RunPool {
  static constexpr Index strip_width = CandidateStrip::SizeAtCompileTime;

  Indices members;           ///< Which candidates these are. −1 stands for making no run.
  Matrix<double> rows;       ///< Their regressors, one candidate a column.
  Matrix<double> base;       ///< The information from the runs that do not move.
  Matrix<double> weighting;  ///< B of tr(BM⁻¹). It is empty for the D criterion.
  Indices runs;              ///< Where each movable run is now, as an index into `members`.
  Vector<double> room;       ///< How many of the movable runs each member can take.
  Matrix<double> uses;       ///< What a run at each member uses of each resource, in its column.
  Vector<double> supply;     ///< How much of each resource the movable runs may use.
  std::vector<CandidateStrip> strips;   ///< `rows` again: for each strip, one entry a coordinate.
  const CandidateGrid* grid = nullptr;  ///< In place of `strips`, if the members are a whole grid.

  [[nodiscard]] Index size() const { return rows.cols(); }
  [[nodiscard]] Index order() const { return rows.rows(); }
  [[nodiscard]] Index strip_count() const { return (size() + strip_width - 1) / strip_width; }

  /// Copies a member into one lane of `order()` strips.
  void pack(Index member, CandidateStrip* into, Index lane) const {
    for (Index k = 0; k < order(); ++k) into[k][lane] = static_cast<float>(rows(k, member));
  }

  /// Fills `strips` from `rows`.
  void pack() {
    strips.assign(static_cast<std::size_t>(strip_count() * order()), CandidateStrip::Zero());
    for (Index j = 0; j < size(); ++j)
      pack(j, &at(strips, j / strip_width * order()), j % strip_width);
  }
};

/// Where the movable runs of a pool are, and what that leaves of its limits.
class Placement {
 public:
  explicit Placement(const RunPool& pool) : pool_(&pool), runs_(pool.runs), left_(pool.supply) {
    for (const Index j : runs_) left_ -= pool.uses.col(j);
    excess_ = excess_after(0, 0);
  }

  [[nodiscard]] const Indices& runs() const { return runs_; }
  [[nodiscard]] bool feasible() const { return excess_ == 0; }
  [[nodiscard]] auto row(Index run) const { return pool_->rows.col(at(runs_, run)); }

  [[nodiscard]] bool has_room(Index member) const {
    const auto room = static_cast<Index>(pool_->room[member]);
    return room >= std::ssize(runs_) || room > std::ranges::count(runs_, member);
  }

  /// Whether a run may move to a member that has room. It must stay within the supplies, or else
  /// come nearer to them.
  [[nodiscard]] bool allows(Index run, Index to) const {
    const Index from = at(runs_, run);
    return to != from && excess_after(from, to) <= excess_ * (1 - 1e-9);
  }

  void move(Index run, Index to) {
    left_ += pool_->uses.col(at(runs_, run)) - pool_->uses.col(to);
    at(runs_, run) = to;
    excess_ = excess_after(0, 0);
  }

 private:
  [[nodiscard]] double excess_after(Index from, Index to) const {
    double sum = 0;
    for (Index k = 0; k < left_.size(); ++k) {
      sum += std::max(0.0, pool_->uses(k, to) - pool_->uses(k, from) - left_[k]);
    }
    return sum;
  }

  const RunPool* pool_;
  Indices runs_;
  Vector<double> left_;
  double excess_ = 0;
};

}  // namespace barrierfw::detail
