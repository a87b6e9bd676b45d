#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <random>
#include <utility>
#include <vector>

#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/problems/design/exchanges.hpp"
#include "barrierfw/problems/design/run_order.hpp"

namespace barrierfw::detail {

/// The best design that a search has met.
struct Found {
  Indices runs{};
  double value = infinity<double>;
  double work = 0;
};

/// When a search ends.
struct SearchLimits {
  double work;    ///< In the units of the tables' `work`.
  double enough;  ///< A value that is as good as the best possible.
  std::function<bool()> interrupted;
};

/// Values that are closer than this are taken for equal.
inline constexpr double same_value = 1e-9;

/// A tabu walk: it always makes the best exchange, also for the worse, but may not soon undo one.
/// It ends after `patience` exchanges without a new best design.
template <class Table>
Found tabu_walk(const RunPool& pool, Placement start, Index patience, std::mt19937_64 random,
                const SearchLimits& limits) {
  Exchanges<Table> design(pool, std::move(start));
  Found best{design.placement().runs(), design.value()};
  const Index runs = std::ssize(pool.runs);
  for (Index step = 0, last_gain = 0; best.value > limits.enough; ++step) {
    // Until there is a design to return, the walk has as many steps as it takes to move every run.
    const bool has_design = best.value < infinity<double>;
    if (step > (has_design ? last_gain + patience : 2 * runs + patience)) break;
    if (has_design && (design.work() > limits.work || limits.interrupted())) break;
    design.step(random);
    if (const double value = design.value(); value < best.value - same_value) {
      best.runs = design.placement().runs();
      best.value = value;
      last_gain = step + 1;
    }
  }
  best.work = design.work();
  return best;
}

/// Moves every run to a random member, as far as the limits allow.
inline Placement scattered(const RunPool& pool, std::mt19937_64& random) {
  Placement placement(pool);
  for (Index attempt = 0; attempt < 3 * std::ssize(pool.runs); ++attempt) {
    const Index run = attempt % std::ssize(pool.runs), to = draw_below(pool.size(), random);
    if (placement.has_room(to) && placement.allows(run, to)) placement.move(run, to);
  }
  return placement;
}

/// The best of many tabu walks. The first begins at the pool's own design and the others at random.
/// It ends early once the best value has been met often enough for this `effort`.
///
/// Threads take one walk each. The walks are seeded by their number and judged in that order, so
/// the number of threads does not change the answer.
template <class Table>
Found tabu_search(const RunPool& pool, const SearchLimits& limits, double effort) {
  const double confirmations = effort * Table::confirmations;
  const Index patience = Table::patience * std::ssize(pool.runs);
  const Index threads = Blocks(1024, 1 << 20, 1).parts();
  std::vector<Found> wave(static_cast<std::size_t>(threads));
  std::atomic<bool> interrupted = false;
  Found best;
  double work = 0, confirmed = 0;
  for (Index first = 0; !interrupted; first += threads) {
    Blocks(threads, 1 << 20, 1).for_each([&](Block b) {
      // Only the calling thread may ask the observer.
      const SearchLimits own{limits.work / 4, limits.enough, [&] {
                               if (b.part == 0 && limits.interrupted()) interrupted = true;
                               return interrupted.load();
                             }};
      const Index number = first + b.first;
      std::mt19937_64 random(static_cast<std::uint64_t>(number));
      Placement start = number == 0 ? Placement(pool) : scattered(pool, random);
      at(wave, b.first) = tabu_walk<Table>(pool, std::move(start), patience, random, own);
    });
    for (const Found& found : wave) {
      if (found.value < best.value - same_value) {
        best = found;
        confirmed = 0;
      }
      if (found.value <= best.value + same_value) ++confirmed;
      work += found.work;
      if (work > limits.work || confirmed >= confirmations || best.value <= limits.enough)
        return best;
    }
    if (limits.interrupted()) break;
  }
  return best;
}

}  // namespace barrierfw::detail
