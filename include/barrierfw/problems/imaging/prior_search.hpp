#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "barrierfw/problems/imaging/held_out.hpp"

// Choosing λ, and among priors, by how well they predict counts that are held out.

namespace barrierfw::detail {

/// To a few significant digits, so that the number that is printed is the one that was used.
inline double rounded(double value, int digits) {
  if (!(value > 0)) return 0;
  const double exponent = std::floor(std::log10(value)) + 1 - digits;
  const double power = std::pow(10.0, std::abs(exponent));
  return exponent < 0 ? std::round(value * power) / power : std::round(value / power) * power;
}

/// A regulariser to try. Its `lambda` is the first guess, in the `unit` of the search.
template <Real Scalar>
struct Candidate {
  Regulariser<Scalar> regulariser;
  /// The fraction by which its loss must be below that of those before it. It goes further the same
  /// way as the candidate before it, so it is tried only if that one has gained as much.
  double handicap = 0;
};

/// Walks along a ladder of λ, each solve starting from its neighbour's image.
template <Real Scalar>
class PriorSearch {
 public:
  explicit PriorSearch(HeldOut<Scalar> judge) : judge_(std::move(judge)) {}

  /// The best candidate, with its best λ. It gets `floor` if that helps the first one. If the
  /// search is interrupted, it is the best so far.
  Regulariser<Scalar> choose(const std::vector<Candidate<Scalar>>& candidates, Scalar floor) {
    const Regulariser<Scalar> first = guess(candidates[0]);
    if (judge_.size() < least_hidden) return first;
    Trial<Scalar> best = tune(judge_.test(first, {}));
    if (floor > first.floor) {
      Regulariser<Scalar> raised = best.regulariser;
      raised.floor = floor;
      Trial<Scalar> rival = judge_.test(raised, best);
      if (rival.beats(best, significant)) best = tune(std::move(rival));
    }
    // Where the first prior wants a small λ so do the others, but less so.
    const double shift = std::sqrt(static_cast<double>(best.regulariser.lambda / first.lambda));
    double lead = 0;  // Of the last winner over the one before.
    for (std::size_t k = 1; k < candidates.size() && !judge_.interrupted(); ++k) {
      if (lead < candidates[k].handicap) continue;
      Regulariser<Scalar> next = scaled(guess(candidates[k]), shift);
      next.floor = best.regulariser.floor;
      Trial<Scalar> rival = tune(judge_.test(next, best));
      const double gain = 1 - rival.loss() / best.loss();
      if (!(gain > candidates[k].handicap && rival.beats(best, significant))) continue;
      lead = gain;
      best = std::move(rival);
    }
    return floor > first.floor ? keep_flux(std::move(best)) : best.regulariser;
  }

 private:
  /// In standard errors: a smaller lead over the incumbent is too often chance.
  static constexpr double significant = 1.5;
  /// From one λ to the next. A longer stride saves solves, and leaves more to the parabola.
  static constexpr double stride = 3;
  /// The range of λ, in the unit. Beyond it the picture hardly changes, and solves get slow.
  static constexpr double weakest = 1e-3, strongest = 50;
  /// Fewer hidden counts than this say less than the first guess does.
  static constexpr Index least_hidden = 24;

  [[nodiscard]] Regulariser<Scalar> guess(const Candidate<Scalar>& candidate) const {
    return scaled(candidate.regulariser, judge_.unit());
  }

  static Regulariser<Scalar> scaled(Regulariser<Scalar> r, double factor) {
    r.lambda = static_cast<Scalar>(rounded(static_cast<double>(r.lambda) * factor, 2));
    return r;
  }

  /// Goes down from `best` while that helps, or else up, and ends at the vertex of the parabola
  /// through the last three losses.
  [[nodiscard]] Trial<Scalar> tune(Trial<Scalar> best) const {
    std::optional<double> below, above;  // The losses on either side of the best.
    for (const bool down : {true, false}) {
      std::optional<double>&ahead = down ? below : above, &behind = down ? above : below;
      while (!ahead && !judge_.interrupted()) {
        const Regulariser<Scalar> next = scaled(best.regulariser, down ? 1 / stride : stride);
        const double strength = static_cast<double>(next.lambda) / judge_.unit();
        if (std::isnan(strength) || strength < weakest || strength > strongest) break;
        Trial<Scalar> trial = judge_.test(next, best);
        if (trial.beats(best)) {
          behind = std::exchange(best, std::move(trial)).loss();
        } else {
          ahead = trial.loss();
        }
      }
    }
    if (!below || !above) return best;
    const double shift = (*below - *above) / (2 * (*below + *above - 2 * best.loss()));
    if (!(std::abs(shift) > 0.15)) return best;
    Trial<Scalar> between = judge_.test(scaled(best.regulariser, std::pow(stride, shift)), best);
    return between.beats(best) ? std::move(between) : std::move(best);
  }

  /// Noise above a floor can be fitted and noise below it cannot, which adds light. This lowers the
  /// floor until the surplus is about 1% of the counts.
  [[nodiscard]] Regulariser<Scalar> keep_flux(Trial<Scalar> trial) const {
    for (int round = 0; round < 4 && trial.regulariser.floor > 0 && trial.surplus > 0.012;
         ++round) {
      Regulariser<Scalar> lower = trial.regulariser;
      const double floor = static_cast<double>(lower.floor) - 1.5 * trial.surplus * judge_.level();
      lower.floor = static_cast<Scalar>(rounded(floor, 3));
      trial = judge_.test(lower, trial);
    }
    return trial.regulariser;
  }

  HeldOut<Scalar> judge_;
};

/// The part of a call's time and observer that a search gets. It may use half of the time limit, so
/// that the image can still be restored with the best choice so far.
template <Real Scalar>
class SearchWatch {
 public:
  /// The options are those of the call, with its clock.
  SearchWatch(const Options<Scalar>& call, Index x_size, Index y_size)
      : options_{.time_limit = call.time_limit / 2,
                 .observer = call.observer,
                 .clock = call.clock,
                 .ranks = call.ranks},
        watch_(options_, x_size, y_size) {}

  bool interrupted() { return cause() || watch_.interrupted(); }
  /// Why the search was cut short, if it was.
  [[nodiscard]] std::optional<Status> cause() const { return watch_.cause(); }

 private:
  Options<Scalar> options_;
  Watch<Scalar> watch_;
};

}  // namespace barrierfw::detail
