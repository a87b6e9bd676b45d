#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <utility>

#include "barrierfw/detail/linalg/information_factor.hpp"
#include "barrierfw/detail/linalg/products.hpp"
#include "barrierfw/detail/storage/features.hpp"
#include "barrierfw/problems/common/job.hpp"

namespace barrierfw::detail {

/// Pukelsheim and Rieder's efficient rounding of `weights` to whole numbers that sum to `total`.
template <Real Scalar>
Vector<Scalar> efficient_rounding(const Vector<Scalar>& weights, Scalar total) {
  const Indices support = support_of(weights);
  Vector<Scalar> counts = Vector<Scalar>::Zero(weights.size());
  if (support.empty()) return counts;
  const Scalar factor = (total - static_cast<Scalar>(support.size()) / 2) / weights.sum();
  for (const Index i : support) counts[i] = std::max(Scalar{0}, std::ceil(factor * weights[i]));

  // Among equal ratios, the heavier weight is served first and gives up last.
  const auto ratio = [&](Scalar shift) {
    return [&, shift](Index i) { return std::pair{(counts[i] + shift) / weights[i], -weights[i]}; };
  };
  auto missing = static_cast<Index>(total - counts.sum());
  for (; missing > 0; --missing) counts[std::ranges::min(support, {}, ratio(0))] += 1;
  for (; missing < 0; ++missing) counts[std::ranges::max(support, {}, ratio(-1))] -= 1;
  return counts;
}

/// What a whole-run design must respect.
template <Real Scalar>
struct RunLimits {
  Scalar runs;           ///< In all.
  Scalar most_each;      ///< At one candidate.
  Vector<Scalar> least;  ///< At each candidate: the runs already made.
  Vector<Scalar> costs;  ///< Of a run at each candidate; zeros when there is no budget.
  Scalar budget;
};

/// Improves whole counts by Fedorov's exchanges, to a design that no single exchange improves.
///
/// A trace of the continuous design is added throughout. It keeps the information matrix
/// invertible, so that the same formulas also lead out of a singular design.
template <Real Scalar>
class Exchanges {
 public:
  Exchanges(const Features<Scalar>& features, RunLimits<Scalar> limits,
            const Vector<Scalar>& continuous)
      : features_(&features),
        limits_(std::move(limits)),
        trace_(continuous * (std::cbrt(epsilon<Scalar>) / 10 / continuous.sum())),
        factor_(features.order()),
        leverages_(features.count()),
        gains_(features.count()) {}

  /// Exchanges find a local optimum only, so small problems get seeded shake-ups as well.
  Vector<Scalar> improve(Vector<Scalar> counts, const Interrupt& interrupted) {
    const auto in_time = [&] { return !interrupted(); };
    counts_ = std::move(counts);
    std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): the same input must give the same design.
    Vector<Scalar> best;
    Scalar best_value = -infinity<Scalar>;
    for (int round = 0; round == 0 || (round < 300 && work_ < 2e8 && in_time()); ++round) {
      if (round > 0) shake(best, random);
      fill();
      while (in_time() && sweep()) fill();
      if (round > 0 && !(factor_.log_determinant() > best_value + worthwhile)) continue;
      best = counts_;
      best_value = factor_.log_determinant();
    }
    return best;
  }

 private:
  static constexpr Scalar worthwhile = 1'000 * epsilon<Scalar>;

  void update() {
    factor_.compute(*features_, Vector<Scalar>(counts_ + trace_));
    features_->leverages(factor_.whitener(), leverages_);
    money_ = limits_.budget - limits_.costs.dot(counts_);
    work_ += static_cast<double>(2 * (features_->count() + 100) * factor_.factor().size());
  }

  [[nodiscard]] bool can_add(Index j, Scalar money) const {
    return counts_[j] < limits_.most_each && limits_.costs[j] <= money;
  }

  /// The candidate with the greatest `gains_` among those that `money` can buy.
  [[nodiscard]] std::optional<Index> best_affordable(Scalar money) const {
    std::optional<Index> best;
    for (Index j = 0; j < gains_.size(); ++j) {
      if (can_add(j, money) && (!best || gains_[j] > gains_[*best])) best = j;
    }
    return best;
  }

  /// Adds runs while the limits allow. One at j multiplies det M by 1 + ℓⱼ; under a budget that
  /// binds before the number of runs does, it is the gain for the cost that counts.
  void fill() {
    for (update(); counts_.sum() < limits_.runs; update()) {
      const Scalar fair_price = std::max(money_ / (limits_.runs - counts_.sum()), epsilon<Scalar>);
      gains_ = leverages_.array().log1p() / limits_.costs.array().max(fair_price);
      const std::optional<Index> j = best_affordable(money_);
      if (!j) return;
      counts_[*j] += 1;
    }
  }

  /// Tries to move one run from each candidate in use. A move from i to j multiplies det M by
  /// (1 + ℓⱼ)(1 − ℓᵢ) + (aᵢᵀM⁻¹aⱼ)².
  bool sweep() {
    bool improved = false;
    Vector<Scalar> row(features_->order());
    for (const Index i : support_of<Scalar>(counts_ - limits_.least)) {
      const Matrix<Scalar>& w = factor_.whitener();
      features_->read(i, row);
      features_->for_each_product(
          product(w, product<Scalar>(w.transpose(), row)), [&](Block b, const auto& products) {
            b.of(gains_) = (1 + b.of(leverages_)) * (1 - leverages_[i]) + products.square();
          });
      work_ += static_cast<double>(4 * (features_->count() + 100) * row.size());
      const std::optional<Index> j = best_affordable(money_ + limits_.costs[i]);
      if (j && *j != i && gains_[*j] > 1 + worthwhile) improved |= try_move(i, *j);
    }
    return improved;
  }

  /// The determinant itself has the last word, so that rounding cannot make the exchanges cycle.
  bool try_move(Index from, Index to) {
    const Scalar before = factor_.log_determinant();
    const auto move = [&](Scalar runs) {
      counts_[from] -= runs;
      counts_[to] += runs;
      update();
    };
    move(1);
    if (factor_.log_determinant() > before && money_ >= 0) return true;
    move(-1);
    return false;
  }

  /// Takes a few runs out of `from`, and puts some back at random.
  void shake(const Vector<Scalar>& from, std::mt19937_64& random) {
    counts_ = from;
    const auto below = [&](Index size) {
      return static_cast<Index>(random() % static_cast<std::uint64_t>(size));
    };
    for (Index moves = 2 + below(features_->order()); moves > 0; --moves) {
      const Indices movable = support_of<Scalar>(counts_ - limits_.least);
      if (movable.empty()) return;
      counts_[at(movable, below(std::ssize(movable)))] -= 1;
      const Index j = below(counts_.size());
      if (can_add(j, limits_.budget - limits_.costs.dot(counts_))) counts_[j] += 1;
    }
  }

  const Features<Scalar>* features_;
  RunLimits<Scalar> limits_;
  Vector<Scalar> trace_;
  InformationFactor<Scalar> factor_;
  Vector<Scalar> counts_, leverages_, gains_;
  Scalar money_ = 0;
  double work_ = 0;  ///< Operations so far, roughly.
};

}  // namespace barrierfw::detail
