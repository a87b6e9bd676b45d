#pragma once

#include <algorithm>
#include <random>
#include <utility>

#include "barrierfw/detail/kernels/shortlist.hpp"
#include "barrierfw/problems/design/run_limits.hpp"
#include "barrierfw/problems/design/run_pool.hpp"

// Which runs and which candidates a search works on. A small problem goes into the pool whole. Both
// choices go by `promise`: how fast the criterion falls with a candidate's weight, for its cost.

namespace barrierfw::detail {

/// The candidate of each run that may move, and −1 for a run that a budget leaves unmade. If there
/// are many, it takes those that promise least, or that do most to break a rule, and first one at
/// each candidate.
template <Real Scalar>
Indices movable_runs(const RunLimits<Scalar>& limits, const Vector<Scalar>& counts,
                     const Vector<Scalar>& promise, Index order) {
  // More would reach farther from the rounded design, but make each walk longer and slower.
  const Index most = std::max<Index>(128, 3 * order);
  const Vector<Scalar> spare = counts - limits.least;
  const Vector<double> left = limits.left_by(counts);
  const bool feasible = limits.supplies(counts);
  Indices places = support_of(spare);
  order_by(places, [&](Index i) {
    double harm = 0;
    for (Index k = 0; k < left.size(); ++k) harm += left[k] < 0 ? limits.uses(k, i) : 0;
    return feasible ? static_cast<double>(promise[i]) : -harm;
  });
  const Index unmade = std::min(static_cast<Index>(limits.runs - counts.sum()), most / 4);
  Indices runs(static_cast<std::size_t>(unmade), -1);
  for (Scalar copy = 1; !places.empty() && std::ssize(runs) < most; ++copy) {
    const Index taken = std::min(std::ssize(places), most - std::ssize(runs));
    runs.insert(runs.end(), places.begin(), places.begin() + taken);
    std::erase_if(places, [&](Index i) { return spare[i] <= copy; });
  }
  return runs;
}

/// The pool's members in increasing order: the places of the `runs`, the `favourites` unless they
/// are too many, and the most promising of the other candidates that have room.
template <Real Scalar>
Indices pool_members(const RunLimits<Scalar>& limits, const Vector<Scalar>& counts,
                     const Vector<Scalar>& promise, const Indices& runs, const Indices& favourites,
                     Index order) {
  // A larger table holds more good designs, but every exchange has to pass over it.
  constexpr Index table_entries = 1'200'000;
  const Index size = std::max(table_entries / (std::ssize(runs) + order), 8 * order);
  Indices members = runs;
  if (limits.budgeted) members.push_back(-1);
  const auto has_room = [&](Index i) { return counts[i] < limits.most[i]; };
  if (std::ranges::count_if(favourites, has_room) <= size) {
    std::ranges::copy_if(favourites, std::back_inserter(members), has_room);
  }
  // On a factorial the promises tie, and the order of the rows would pick one corner of it.
  std::minstd_rand jitter;
  Best<double> best(size);
  for (Index i = 0; i < counts.size(); ++i) {
    const double factor = 1 + 1e-13 * static_cast<double>(jitter());
    if (has_room(i)) best.offer(i, factor * static_cast<double>(promise[i]));
  }
  best.append_to(members);
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  return members;
}

/// Sets all of a pool but its coordinates. `staying` are the counts without the movable runs.
template <Real Scalar>
void set_pool_limits(RunPool& pool, const RunLimits<Scalar>& limits, const Vector<Scalar>& staying,
                     const Indices& runs) {
  const Index size = std::ssize(pool.members);
  for (const Index i : runs) {
    pool.runs.push_back(std::ranges::lower_bound(pool.members, i) - pool.members.begin());
  }
  pool.room.setConstant(size, static_cast<double>(runs.size()));
  pool.uses.setZero(limits.supply.size(), size);
  pool.supply = limits.left_by(staying);
  for (Index k = 0; k < size; ++k) {
    const Index i = at(pool.members, k);
    if (i < 0) continue;
    pool.room[k] = static_cast<double>(limits.most[i] - staying[i]);
    pool.uses.col(k) = limits.uses.col(i);
  }
}

}  // namespace barrierfw::detail
