#pragma once

#include <array>
#include <optional>
#include <vector>

#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/problems/design/run_pool.hpp"

namespace barrierfw::detail {

/// Moving one run to another member of the pool.
struct Exchange {
  Index run;
  Index to;
};

/// What every possible exchange would gain, kept up to date as the design changes.
///
/// With H = M⁻¹, the table holds dᵢⱼ = aᵢᵀHaⱼ for each run i and candidate j, and ℓⱼ = dⱼⱼ. Moving
/// the run multiplies det M by δ = (1 + ℓⱼ)(1 − ℓᵢ) + dᵢⱼ². If `Traced`, it holds eᵢⱼ and φⱼ for
/// the form HBH as well, and the move lowers tr(BH) by ((1 − ℓᵢ)φⱼ + 2dᵢⱼeᵢⱼ − (1 + ℓⱼ)φᵢ) / δ.
template <bool Traced>
class ExchangeTable {
 public:
  static constexpr Index forms = Traced ? 2 : 1;
  static constexpr std::size_t rank = 2 * forms;
  /// Inner products with the vectors v, w, g, h of a `Change`. The D criterion needs v and w only.
  template <class T>
  using Products = std::array<T, rank>;

  /// An exchange adds wwᵀ − vvᵀ to H, and vgᵀ + gvᵀ + whᵀ + hwᵀ to HBH.
  struct Change {
    std::vector<Products<float>> vectors;  ///< For each coordinate.
    std::vector<Products<float>> runs;     ///< For each run, where it is after the exchange.
    Index moved = -1;                      ///< The run that moved, or −1 if there is no change.
    float length = 0,
          bend = 0;  ///< At its new place, Ha = length · v and HBHa = bend · v − length · g.
  };

  /// What the gains need to know of a run.
  struct Leaving {
    float leverage = 0;  ///< ℓᵢ.
    float loss = 0;      ///< ℓᵢ, or φᵢ if `Traced`. It is +∞ for a run that must stay.
  };

  explicit ExchangeTable(const RunPool& pool)
      : pool_(&pool),
        runs_(std::ssize(pool.runs)),
        entries_(static_cast<std::size_t>(pool.strip_count() * forms * (runs_ + 1))) {}

  /// The operations so far, in multiply-adds on a strip.
  [[nodiscard]] double work() const { return work_; }

  /// Computes one form X anew. The columns of `images` are Xaᵢ for each run, and then X itself.
  void fill(Index form, const Matrix<float>& images) {
    const Index n = pool_->order();
    for (Index t = 0; t < pool_->strip_count(); ++t) {
      const Strip* rows = &at(pool_->strips, t * n);
      Strip* entries = entries_of(t) + form;
      entries[forms * runs_].setZero();
      for (Index c = 0; c < images.cols(); c += 4) {
        const auto columns = column_starts<4>(images, c, images.cols());
        const auto sums = combine<4>(rows, [&](Index k, std::size_t p) { return columns[p][k]; });
        for (Index i = c; i < std::min(c + 4, images.cols()); ++i) {
          if (i < runs_) entries[forms * i] = at(sums, i - c);
          if (i >= runs_) entries[forms * runs_] += at(sums, i - c) * rows[i - runs_];
        }
      }
    }
    work_ += static_cast<double>(pool_->strip_count() * images.size());
  }

  /// Applies `change`, and in the same pass finds the best exchange that is allowed.
  template <std::predicate<Index> Open, std::predicate<Index, Index> Allowed>
  std::optional<Exchange> best(const Change& change, const std::vector<Leaving>& leaving, Open open,
                               Allowed allowed) {
    std::optional<Exchange> found;
    float most = -infinity<float>;
    for (Index t = 0; t < pool_->strip_count(); ++t) {
      if (change.moved >= 0) apply(change, t);
      const Strip* entries = entries_of(t);
      const Strip bounds = best_gains(entries, leaving);
      if (!(bounds.maxCoeff() > most)) continue;
      for (Index lane = 0; lane < RunPool::strip_width; ++lane) {
        const Index j = t * RunPool::strip_width + lane;
        if (!(bounds[lane] > most) || j >= pool_->size() || !open(j)) continue;
        const auto entry = [&](Index k) { return entries[k][lane]; };
        for (Index i = 0; i < runs_; ++i) {
          const auto [ratio, gain] = effect<float>(entry, i, at(leaving, i));
          if (!(gain > most && ratio > least_ratio && allowed(i, j))) continue;
          most = gain;
          found = {i, j};
        }
        work_ += static_cast<double>(3 * forms * runs_);
      }
    }
    work_ += static_cast<double>(pool_->strip_count() * forms * (2 * pool_->order() + 6 * runs_));
    return found;
  }

 private:
  using Strip = CandidateStrip;
  /// An exchange with a smaller δ leaves M so near singular that its gain is mostly rounding.
  static constexpr float least_ratio = 1e-3F;

  /// For each run its forms, and then the forms' diagonals.
  Strip* entries_of(Index strip) { return &at(entries_, strip * forms * (runs_ + 1)); }

  /// The products of a strip of candidates with `Count` vectors, whose entries `factor` gives.
  template <std::size_t Count, std::invocable<Index, std::size_t> Factor>
  [[gnu::flatten]] std::array<Strip, Count> combine(const Strip* rows, Factor factor) const {
    std::array<Strip, Count> sums;
    unrolled<Count>([&](std::size_t p) { sums[p].setZero(); });
    for (Index k = 0, n = pool_->order(); k < n; ++k) {
      unrolled<Count>([&](std::size_t p) { sums[p] += factor(k, p) * rows[k]; });
    }
    return sums;
  }

  [[gnu::flatten]] void apply(const Change& change, Index strip) {
    const Products<Strip> p =
        combine<rank>(&at(pool_->strips, strip * pool_->order()),
                      [v = change.vectors.data()](Index k, std::size_t q) { return v[k][q]; });
    Strip* entry = entries_of(strip);
    entry[forms * change.moved] = change.length * p[0];
    if constexpr (Traced)
      entry[forms * change.moved + 1] = change.bend * p[0] - change.length * p[2];
    for (const Products<float> r : change.runs) {
      entry[0] = entry[0] + r[1] * p[1] - r[0] * p[0];
      if constexpr (Traced) entry[1] += r[2] * p[0] + r[3] * p[1] + r[0] * p[2] + r[1] * p[3];
      entry += forms;
    }
    entry[0] += p[1].square() - p[0].square();
    if constexpr (Traced) entry[1] += 2 * (p[0] * p[2] + p[1] * p[3]);
  }

  /// δ and the gain of moving run i, for one candidate or for a strip of them.
  template <class T, std::invocable<Index> Entry>
  [[nodiscard]] std::pair<T, T> effect(Entry entry, Index i, Leaving run) const {
    const T d = entry(forms * i), leverage = entry(forms * runs_);
    const float rest = 1 - run.leverage;
    const T shared = d * d + rest * leverage;
    if constexpr (Traced) {
      const T drop = rest * entry(forms * runs_ + 1) + 2 * d * entry(forms * i + 1) -
                     run.loss * (1 + leverage);
      if constexpr (Real<T>) {
        return {shared + rest, drop / (shared + rest)};
      } else {
        return {shared + rest, drop / (shared + rest).max(least_ratio)};
      }
    } else {
      return {shared + rest, shared - run.loss};
    }
  }

  /// For each candidate of a strip, the most that any run gains by moving there.
  [[gnu::flatten]] Strip best_gains(const Strip* entries,
                                    const std::vector<Leaving>& leaving) const {
    Strip most = Strip::Constant(-infinity<float>);
    const auto entry = [entries](Index k) { return entries[k]; };
    for (Index i = 0; i < runs_; ++i)
      most = most.max(effect<Strip>(entry, i, at(leaving, i)).second);
    return most;
  }

  const RunPool* pool_;
  Index runs_;
  std::vector<Strip> entries_;
  double work_ = 0;
};

}  // namespace barrierfw::detail
