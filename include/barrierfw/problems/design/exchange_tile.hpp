#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/problems/design/run_pool.hpp"

namespace barrierfw::detail {

/// Moving one run to another member of the pool.
struct Exchange {
  Index run = -1;  ///< −1 while none has been found.
  Index to = -1;
  float gain = -infinity<float>;
};

/// What the gains need to know of a run.
struct Leaving {
  float leverage = 0;  ///< ℓᵢ.
  float loss = 0;  ///< ℓᵢ for the D criterion, and otherwise φᵢ. +∞ keeps the run in place.
};

/// What moving each of some runs to each of a strip of candidates would gain. It is a view of part
/// of a table, which keeps the numbers up to date as the design changes.
///
/// With H = M⁻¹, they are dᵢⱼ = aᵢᵀHaⱼ for each run i and candidate j, and ℓⱼ = dⱼⱼ. Moving the run
/// multiplies det M by δ = (1 + ℓⱼ)(1 − ℓᵢ) + dᵢⱼ². If `Traced`, there are eᵢⱼ and φⱼ for the form
/// HBH as well, and the move lowers tr(BH) by ((1 − ℓᵢ)φⱼ + 2dᵢⱼeᵢⱼ − (1 + ℓⱼ)φᵢ) / δ.
template <bool Traced>
struct ExchangeTile {
  using Strip = CandidateStrip;
  static constexpr Index forms = Traced ? 2 : 1;
  static constexpr std::size_t rank = 2 * forms;
  /// H, and HBH if `Traced`.
  template <Real Entry>
  using Forms = std::array<Matrix<Entry>, forms>;
  /// Inner products with the vectors v, w, g, h of a `Change`. The D criterion needs v and w only.
  template <class T>
  using Products = std::array<T, rank>;

  /// An exchange adds wwᵀ − vvᵀ to H, and vgᵀ + gvᵀ + whᵀ + hwᵀ to HBH.
  struct Change {
    std::vector<Products<float>> vectors;  ///< For each coordinate.
    std::vector<Products<float>> runs;     ///< For each run, where it is after the exchange.
    Index moved = -1;                      ///< The run that moved, or −1 if there is no change.
    /// Before the change, the new place a had Ha = length · v and HBHa = bend · v − length · g.
    float length = 0, bend = 0;
  };

  const Strip* rows;  ///< The candidates, one strip for each coordinate.
  Index order;
  Strip* entries;  ///< For each run its forms, and then the forms' diagonals.
  Index first_run, runs;

  static Forms<float> rounded(const Forms<double>& exact) {
    Forms<float> single;
    for (Index f = 0; f < forms; ++f) at(single, f) = at(exact, f).template cast<float>();
    return single;
  }

  /// Computes the entries anew.
  void fill(const Forms<float>& matrices, const Placement& placement) const {
    std::fill_n(entries, forms * (runs + 1), Strip::Zero());
    for (Index f = 0; f < forms; ++f) {
      for (Index c = 0; c < order; c += 4) {
        const auto columns = column_starts<4>(at(matrices, f), c, order);
        const auto images = combine<4>([&](Index k, std::size_t p) { return columns[p][k]; });
        for (Index k = c; k < std::min(c + 4, order); ++k) {
          const Strip image = at(images, k - c);
          for (Index i = 0; i < runs; ++i) {
            entries[forms * i + f] += static_cast<float>(placement.row(first_run + i)[k]) * image;
          }
          entries[forms * runs + f] += image * rows[k];
        }
      }
    }
  }

  [[gnu::flatten]] void apply(const Change& change) const {
    const Products<Strip> p =
        combine<rank>([v = change.vectors.data()](Index k, std::size_t q) { return v[k][q]; });
    if (const Index i = change.moved - first_run; i >= 0 && i < runs) {
      entries[forms * i] = change.length * p[0];
      if constexpr (Traced) entries[forms * i + 1] = change.bend * p[0] - change.length * p[2];
    }
    Strip* entry = entries;
    for (const Products<float> r :
         std::span(&at(change.runs, first_run), static_cast<std::size_t>(runs))) {
      entry[0] = entry[0] + r[1] * p[1] - r[0] * p[0];
      if constexpr (Traced) entry[1] += r[2] * p[0] + r[3] * p[1] + r[0] * p[2] + r[1] * p[3];
      entry += forms;
    }
    entry[0] += p[1].square() - p[0].square();
    if constexpr (Traced) entry[1] += 2 * (p[0] * p[2] + p[1] * p[3]);
  }

  /// Replaces `best` by any better exchange that is allowed. `member(lane)` names a candidate, or
  /// is −1 for one that is barred. Returns how many candidates it had to look at one by one.
  template <std::invocable<Index> Member>
  Index offer(Exchange& best, const std::vector<Leaving>& leaving, const Placement& placement,
              Member member) const {
    const Leaving* own = &at(leaving, first_run);
    const Strip bounds = best_gains(own);
    if (!(bounds.maxCoeff() > best.gain)) return 0;
    Index looks = 0;
    for (Index lane = 0; lane < RunPool::strip_width; ++lane) {
      const Index j = bounds[lane] > best.gain ? member(lane) : -1;
      if (j < 0 || !placement.has_room(j)) continue;
      for (Index i = 0; i < runs; ++i) {
        const auto [ratio, gain] =
            effect<float>([&](Index k) { return entries[k][lane]; }, i, own[i]);
        if (gain > best.gain && ratio > least_ratio && placement.allows(first_run + i, j)) {
          best = {first_run + i, j, gain};
        }
      }
      ++looks;
    }
    return looks;
  }

 private:
  /// An exchange with a smaller δ leaves M so near singular that its gain is mostly rounding.
  static constexpr float least_ratio = 1e-3F;

  /// The products of the candidates with `Count` vectors, whose entries `factor` gives.
  template <std::size_t Count, std::invocable<Index, std::size_t> Factor>
  [[nodiscard, gnu::flatten]] std::array<Strip, Count> combine(Factor factor) const {
    std::array<Strip, Count> sums;
    unrolled<Count>([&](std::size_t p) { sums[p].setZero(); });
    for (Index k = 0; k < order; ++k) {
      unrolled<Count>([&](std::size_t p) { sums[p] += factor(k, p) * rows[k]; });
    }
    return sums;
  }

  /// δ and the gain of moving run i, for one candidate or for the strip of them.
  template <class T, std::invocable<Index> Entry>
  [[nodiscard]] std::pair<T, T> effect(Entry entry, Index i, Leaving run) const {
    const T d = entry(forms * i), leverage = entry(forms * runs);
    const float rest = 1 - run.leverage;
    const T shared = d * d + rest * leverage;
    if constexpr (Traced) {
      const T drop =
          rest * entry(forms * runs + 1) + 2 * d * entry(forms * i + 1) - run.loss * (1 + leverage);
      if constexpr (Real<T>) {
        return {shared + rest, drop / (shared + rest)};
      } else {
        return {shared + rest, drop / (shared + rest).max(Strip::Constant(least_ratio))};
      }
    } else {
      return {shared + rest, shared - run.loss};
    }
  }

  /// For each candidate, the most that any of the runs gains by moving there.
  [[nodiscard, gnu::flatten]] Strip best_gains(const Leaving* leaving) const {
    Strip most = Strip::Constant(-infinity<float>);
    const auto entry = [all = entries](Index k) { return all[k]; };
    for (Index i = 0; i < runs; ++i) most = most.max(effect<Strip>(entry, i, leaving[i]).second);
    return most;
  }
};

}  // namespace barrierfw::detail
