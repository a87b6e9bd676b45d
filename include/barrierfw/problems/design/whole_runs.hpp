#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/core/result.hpp"
#include "barrierfw/detail/linalg/criterion_factor.hpp"
#include "barrierfw/problems/design/pool_choice.hpp"
#include "barrierfw/problems/design/tabu_search.hpp"

namespace barrierfw::detail {

/// The search for the best whole counts under the criterion F.
///
/// It rounds the continuous optimum. Unless that is provably near the best, a tabu search follows.
/// It ends with a descent by exchanges, which reaches the runs and candidates that the search left
/// out.
template <DesignBarrier F>
class WholeRuns {
 public:
  using Scalar = typename F::Scalar;

  /// `relaxed` is the continuous optimum, whose x is in shares of the runs unless there is a
  /// budget.
  WholeRuns(const F& f, const Features<Scalar>& features, RunLimits<Scalar> limits,
            const Result<Scalar>& relaxed, Interrupt interrupted)
      : features_(&features),
        factor_(criterion_factor(f, features)),
        limits_(std::move(limits)),
        interrupted_(std::move(interrupted)),
        total_(limits_.budgeted ? 1 : limits_.runs),
        ideal_(total_ * relaxed.x),
        favourites_(support_of(relaxed.x)),
        theta_(static_cast<double>(relaxed.theta)),
        bound_(static_cast<double>(relaxed.objective - relaxed.gap)),
        counts_(limits_.round(ideal_)) {
    if (!limits_.supplies(counts_)) return;
    const Scalar objective = factor_.compute(counts_ / total_);
    // A singular design may pass for one of huge condition, so the exchanges must judge that.
    if (factor_.information().condition() < 1 / std::sqrt(epsilon<Scalar>)) {
      objective_ = static_cast<double>(objective);
    }
  }

  /// The best counts found, or nothing if none meet the limits and determine the parameters.
  std::optional<Vector<Scalar>> search(double effort) {
    const auto worthwhile = [&] {
      return effort > 0 && !within(close_enough / effort) && !interrupted_();
    };
    const auto tabu = [&](const RunPool& pool, SearchLimits limits) {
      limits.work = effort * usual_work;
      return pool.grid ? tabu_search<NeighbourTable<traced>>(pool, limits, effort)
                       : tabu_search<FullTable<traced>>(pool, limits, effort);
    };
    if (const std::optional<CandidateGrid> grid = worthwhile() ? large_grid() : std::nullopt) {
      improve(ideal_, tabu, &*grid);
      descend();
    } else {
      descend();
      if (worthwhile() && improve(ideal_, tabu)) descend();
    }
    return objective_ < infinity<double> ? std::optional(counts_) : std::nullopt;
  }

 private:
  static constexpr bool traced = TraceInverseBarrier<F>;
  /// What an effort of 1 buys, about a second, in the units of the tables' `work`.
  static constexpr double usual_work = 4e8;
  /// A proven loss of efficiency that is not worth a tabu search, and one that is not worth a step.
  static constexpr double close_enough = 5e-4, negligible = 1e-7;

  [[nodiscard]] bool within(double loss) const { return objective_ <= bound_ + loss * theta_; }

  /// The candidates' grid, if they have one and a search among neighbours suits it. On a small grid
  /// every exchange costs little more, and a rule can forbid every change of a single factor.
  [[nodiscard]] std::optional<CandidateGrid> large_grid() const {
    constexpr Index most_entries = 25'000'000;  // The search takes a copy of them.
    const Index count = features_->count();
    if (limits_.supply.size() > 0 || count * features_->order() > most_entries) return std::nullopt;
    std::optional<CandidateGrid> grid = CandidateGrid::find(features_->points());
    return grid && count > 128 * std::ssize(grid->moves()) ? grid : std::nullopt;
  }

  /// Each round takes the runs and candidates that look best from the design so far.
  void descend() {
    const double most_work = work_ + usual_work;
    const auto walk = [](const RunPool& pool, const SearchLimits& limits) {
      return tabu_walk<FullTable<traced>>(pool, Placement(pool), 0, std::mt19937_64(), limits);
    };
    while (!within(negligible) && work_ < most_work) {
      if (objective_ < infinity<double> && interrupted_()) return;
      // A trace of the continuous design gives even a singular one a gradient.
      if (!improve(counts_ + ideal_ / (1000 * ideal_.sum()), walk)) return;
    }
  }

  /// Searches the whole `grid`, or else the pool that the gradient at `guide` picks. Returns
  /// whether the design improved.
  template <std::invocable<const RunPool&, SearchLimits> Search>
  bool improve(const Vector<Scalar>& guide, Search search_in, const CandidateGrid* grid = nullptr) {
    const Index n = features_->order();
    if (factor_.compute(guide) == infinity<Scalar>) return false;
    const Vector<Scalar> promise = promises();
    const Indices runs = movable_runs(limits_, counts_, promise, n);
    if (runs.empty()) return false;
    Vector<Scalar> staying = counts_;
    for (const Index i : runs) {
      if (i >= 0) staying[i] -= 1;
    }
    RunPool pool;
    pool.grid = grid;
    pool.members = grid ? all_indices(counts_.size())
                        : pool_members(limits_, counts_, promise, runs, favourites_, n);
    set_pool_limits(pool, limits_, staying, runs);
    const double offset = set_coordinates(pool, staying);
    if (offset == infinity<double>) return false;

    const Found found =
        search_in(pool, {usual_work, bound_ + negligible * theta_ - offset, interrupted_});
    const Index rows_read = features_->count() / 4 + pool.size();
    work_ += found.work + static_cast<double>(rows_read * n * (n + 20));
    if (!(found.value + offset < objective_ - same_value) || found.runs == pool.runs) {
      objective_ = std::min(objective_, found.value + offset);
      return false;
    }
    objective_ = found.value + offset;
    counts_ = std::move(staying);
    for (const Index k : found.runs) {
      if (const Index i = at(pool.members, k); i >= 0) counts_[i] += 1;
    }
    return true;
  }

  /// Minus the gradient at the last design that was factored. Under a budget it is divided by the
  /// cost, except where that is so low that the number of runs binds first.
  [[nodiscard]] Vector<Scalar> promises() const {
    Vector<Scalar> promise(features_->count());
    features_->leverages(factor_.form(), promise);
    const double fair_cost =
        limits_.budgeted ? limits_.supply[0] / static_cast<double>(limits_.runs) : 0;
    for (Index i = 0; limits_.budgeted && i < promise.size(); ++i) {
      promise[i] *= static_cast<Scalar>(fair_cost / std::max(limits_.uses(0, i), fair_cost));
    }
    return promise;
  }

  /// Whitens the pool by a blend of the design, the continuous optimum and the pool's members, on
  /// which every design of interest is well conditioned. Returns the objective at a value of 0, or
  /// +∞ if it was interrupted.
  double set_coordinates(RunPool& pool, const Vector<Scalar>& staying) {
    const Index n = features_->order(), size = std::ssize(pool.members);
    const Index unmade = limits_.budgeted ? 1 : 0;
    Vector<Scalar> blend = (counts_ + ideal_) / 2;
    const Index stride = 1 + size / (20 * n);
    const Scalar share = static_cast<Scalar>(n * stride) / static_cast<Scalar>(size);
    for (Index k = unmade; k < size; k += stride) blend[at(pool.members, k)] += share;
    const auto value = static_cast<double>(factor_.compute(blend));

    const Matrix<Scalar> whitener = factor_.whitener();
    pool.rows.setZero(n, size);
    constexpr Index batch = 1024;
    for (Index first = unmade; first < size; first += batch) {
      if (pool.grid && interrupted_()) return infinity<double>;
      const auto begin = pool.members.begin() + first;
      const Matrix<Scalar> rows = features_->gather({begin, begin + std::min(batch, size - first)});
      pool.rows.middleCols(first, rows.rows()) =
          product(rows, whitener).transpose().template cast<double>();
    }
    if (!pool.grid) pool.pack();
    InformationFactor<Scalar> base(n);
    base.compute(*features_, staying);
    const Matrix<Scalar> root = product(base.factor(), whitener);
    pool.base = product<Scalar>(root.transpose(), root).template cast<double>();
    if constexpr (traced) {
      const Matrix<Scalar>& k = factor_.white_root();
      pool.weighting = product(k, k.transpose()).template cast<double>();
    }
    return value + theta_ * std::log(static_cast<double>(total_));
  }

  const Features<Scalar>* features_;
  decltype(criterion_factor(std::declval<F>(), *features_)) factor_;
  RunLimits<Scalar> limits_;
  Interrupt interrupted_;
  Scalar total_;          ///< What the counts are divided by in the objective.
  Vector<Scalar> ideal_;  ///< The continuous optimum, in runs.
  Indices favourites_;    ///< Its support.
  double theta_, bound_;
  Vector<Scalar> counts_;
  double objective_ = infinity<double>;  ///< Of `counts_`, or +∞ while they will not do.
  double work_ = 0;
};

/// The counts that `WholeRuns` finds. As a function it can be compiled once for several programs.
template <DesignBarrier F, Real Scalar>
std::optional<Vector<Scalar>> whole_runs(const F& f, const Features<Scalar>& features,
                                         RunLimits<Scalar> limits, const Result<Scalar>& relaxed,
                                         double effort, const Interrupt& interrupted) {
  return WholeRuns(f, features, std::move(limits), relaxed, interrupted).search(effort);
}

}  // namespace barrierfw::detail
