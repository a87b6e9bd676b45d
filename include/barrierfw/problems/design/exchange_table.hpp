#pragma once

#include <random>
#include <vector>

#include "barrierfw/problems/design/exchange_tile.hpp"
#include "barrierfw/problems/design/grid.hpp"
#include "barrierfw/problems/design/run_order.hpp"

// The two tables from which a tabu walk picks its exchanges. They have the same members:
//
//   patience       how many steps for each run a walk may go without a new best design
//   confirmations  how many walks must meet the best value for a search to end early
//   fill(...)      computes the table anew
//   best(...)      applies the last change, and in the same pass finds the best exchange not banned
//   ban(...)       keeps an exchange from being undone for a random number of steps. Shorter bans
//   let
//                  the walk circle, and longer ones keep it from good designs.
//   work()         the operations so far, weighted so that a unit takes about the same time in both

namespace barrierfw::detail {

/// The move of any run to any member of the pool: Fedorov's exchanges.
template <bool Traced>
class FullTable {
 public:
  using Tile = ExchangeTile<Traced>;
  static constexpr Index patience = 4, confirmations = 20;

  explicit FullTable(const RunPool& pool)
      : pool_(&pool),
        runs_(std::ssize(pool.runs)),
        entries_(static_cast<std::size_t>(pool.strip_count() * Tile::forms * (runs_ + 1))),
        stays_until_(pool.members.size()),
        barred_until_(pool.members.size()) {}

  [[nodiscard]] double work() const { return static_cast<double>(work_ * Tile::forms); }

  void fill(const typename Tile::template Forms<double>& forms, const Placement& placement) {
    const auto single = Tile::rounded(forms);
    for (Index t = 0; t < pool_->strip_count(); ++t) tile(t).fill(single, placement);
    work_ += pool_->strip_count() * pool_->order() * (pool_->order() + runs_);
  }

  Exchange best(const typename Tile::Change& change,
                const typename Tile::template Forms<double>& /*forms*/,
                std::vector<Leaving>& leaving, const Placement& placement) {
    ++step_;
    for (Index i = 0; i < runs_; ++i) {
      if (at(stays_until_, at(placement.runs(), i)) > step_) at(leaving, i).loss = infinity<float>;
    }
    Exchange found;
    for (Index t = 0; t < pool_->strip_count(); ++t) {
      if (change.moved >= 0) tile(t).apply(change);
      work_ += 3 * runs_ * tile(t).offer(found, leaving, placement, [&](Index lane) {
        const Index j = t * RunPool::strip_width + lane;
        return j < pool_->size() && at(barred_until_, j) <= step_ ? j : -1;
      });
    }
    work_ += pool_->strip_count() * (2 * pool_->order() + 6 * runs_);
    return found;
  }

  void ban(Exchange made, Index from, std::mt19937_64& random) {
    at(barred_until_, from) = step_ + 2 + draw_below(6, random);
    at(stays_until_, made.to) = step_ + 2 + draw_below(1 + runs_ / 5, random);
  }

 private:
  Tile tile(Index t) {
    return {&at(pool_->strips, t * pool_->order()), pool_->order(),
            &at(entries_, t * Tile::forms * (runs_ + 1)), 0, runs_};
  }

  const RunPool* pool_;
  Index runs_;
  std::vector<CandidateStrip> entries_;
  Indices stays_until_, barred_until_;  ///< For each member.
  Index step_ = 0, work_ = 0;
};

/// The change of one factor in one run, for a pool that is a whole `CandidateGrid`. A step costs
/// the same however large the grid is, so on a large one it makes a hundred times as many.
template <bool Traced>
class NeighbourTable {
 public:
  using Tile = ExchangeTile<Traced>;
  static constexpr Index patience = 80, confirmations = 300;

  explicit NeighbourTable(const RunPool& pool)
      : pool_(&pool),
        moves_(&pool.grid->moves()),
        runs_(std::ssize(pool.runs)),
        each_(padded(std::ssize(*moves_), width) / width),
        rows_(static_cast<std::size_t>(runs_ * each_ * pool.order()), CandidateStrip::Zero()),
        entries_(static_cast<std::size_t>(runs_ * each_ * Tile::forms * 2)),
        neighbours_(static_cast<std::size_t>(runs_ * each_ * width), -1),
        fixed_until_(static_cast<std::size_t>(runs_ * pool.grid->factors())) {}

  [[nodiscard]] double work() const { return static_cast<double>(work_ * Tile::forms) / 3; }

  void fill(const typename Tile::template Forms<double>& forms, const Placement& placement) {
    const auto single = Tile::rounded(forms);
    for (Index run = 0; run < runs_; ++run) load(run, single, placement);
  }

  Exchange best(const typename Tile::Change& change,
                const typename Tile::template Forms<double>& forms, std::vector<Leaving>& leaving,
                const Placement& placement) {
    ++step_;
    if (change.moved >= 0) load(change.moved, Tile::rounded(forms), placement);
    Exchange found;
    for (Index run = 0, t = 0; run < runs_; ++run) {
      for (Index first = 0; first < each_ * width; first += width, ++t) {
        if (change.moved >= 0 && change.moved != run) tile(t, run).apply(change);
        tile(t, run).offer(found, leaving, placement, [&](Index lane) {
          const Index j = at(neighbours_, t * width + lane);
          return j >= 0 && fixed_until(run, first + lane) <= step_ ? j : -1;
        });
      }
    }
    work_ += runs_ * each_ * (2 * pool_->order() + 30);
    return found;
  }

  void ban(Exchange made, Index /*from*/, std::mt19937_64& random) {
    Index move = 0;
    while (at(neighbours_, made.run * each_ * width + move) != made.to) ++move;
    fixed_until(made.run, move) = step_ + 2 + draw_below(16 + runs_ / 5, random);
  }

 private:
  static constexpr Index width = RunPool::strip_width;

  Tile tile(Index t, Index run) {
    return {&at(rows_, t * pool_->order()), pool_->order(), &at(entries_, t * Tile::forms * 2), run,
            1};
  }

  /// Until when the factor that this move changes must keep its level in this run.
  Index& fixed_until(Index run, Index move) {
    return at(fixed_until_, at(*moves_, move).factor * runs_ + run);
  }

  /// Takes in the neighbours of a run's present place.
  void load(Index run, const typename Tile::template Forms<float>& forms,
            const Placement& placement) {
    const Index n = pool_->order(), count = std::ssize(*moves_);
    Index* neighbours = &at(neighbours_, run * each_ * width);
    for (Index k = 0; k < count; ++k) {
      neighbours[k] = pool_->grid->neighbour(at(placement.runs(), run), at(*moves_, k));
    }
    for (Index k = 0; k < count; ++k) {
      if (neighbours[k] >= 0)
        pool_->pack(neighbours[k], &at(rows_, (run * each_ + k / width) * n), k % width);
    }
    for (Index t = run * each_; t < (run + 1) * each_; ++t) tile(t, run).fill(forms, placement);
    work_ += each_ * n * n + count * (n + 40);
  }

  const RunPool* pool_;
  const std::vector<CandidateGrid::Move>* moves_;
  Index runs_;
  Index each_;  ///< How many tiles a run's neighbours take.
  std::vector<CandidateStrip> rows_, entries_;
  Indices neighbours_, fixed_until_;
  Index step_ = 0, work_ = 0;
};

}  // namespace barrierfw::detail
