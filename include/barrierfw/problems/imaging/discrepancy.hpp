#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/problems/imaging/blurred_image.hpp"

// Choosing λ by the discrepancy principle: smooth the image until it explains the counts only as
// well as their noise allows.

namespace barrierfw::detail {

/// y ln(y / mean) − y + mean: half the deviance of a count.
inline double misfit(double count, double mean) {
  return (count > 0 ? count * std::log(count / mean) : 0) - count + mean;
}

/// The expectation of `misfit` for a Poisson count. It tends to ½, but is far less in the dark.
inline double expected_misfit(double mean) {
  if (!(mean > 0)) return 0;
  if (mean > 10) return 0.5 + (1 + 1 / mean) / (12 * mean);
  static const auto count_log_count = [] {
    std::array<double, 43> table{};
    for (int count = 2; count < std::ssize(table); ++count)
      at(table, count) = count * std::log(count);
    return table;
  }();
  // Only y ln y needs the series, and beyond 3 mean + 12 its terms add less than 1e-8.
  double probability = std::exp(-mean) * mean, sum = 0;
  for (int count = 2; count < 3 * mean + 12; ++count) {
    probability *= mean / count;
    sum += probability * at(count_log_count, count);
  }
  return sum - mean * std::log(mean);
}

/// The misfit of x to the counts, over what it would be on average if x were the truth.
template <Real Scalar>
double discrepancy(const BlurredImage<Scalar>& data, const Vector<Scalar>& x) {
  const Vector<Scalar> counts = data.counts();
  Vector<Scalar> means(x.size());
  data.blur().apply(x, means);
  const Eigen::Array2d sums = Blocks(x.size(), 50).sum(Eigen::Array2d{0, 0}, [&](Block b) {
    Eigen::Array2d sum{0, 0};
    for (Index j = b.first; j < b.first + b.count; ++j) {
      const auto mean = static_cast<double>(means[j]);
      sum += Eigen::Array2d{misfit(static_cast<double>(counts[j]), mean), expected_misfit(mean)};
    }
    return sum;
  });
  return sums[1] > 0 ? std::max(sums[0] / sums[1], 0.0) : 0;
}

/// Looks for the λ at which the discrepancy, which rises with it, is 1. It steps by factors of 4
/// until it has a bracket, and then interpolates in ln λ. Each λ has two digits, so that the one
/// printed is the one used.
class LambdaSearch {
 public:
  explicit LambdaSearch(double guess) : lambda_(two_digits(guess)) {}

  /// The one to try next or, when the search is over, the one tried last.
  [[nodiscard]] double lambda() const { return lambda_; }

  /// Takes the discrepancy at `lambda()`. False if the search is over.
  bool advance(double ratio) {
    const Trial last{std::log(lambda_), ratio - 1};
    (last.excess < 0 ? low_ : high_) = last;
    if (std::abs(last.excess) < close_enough) return false;
    if (!low_ || !high_) {
      if (++strides_ > most_strides) return false;
      lambda_ = two_digits(low_ ? lambda_ * 4 : lambda_ / 4);
      return true;
    }
    const double width = high_->log_lambda - low_->log_lambda;
    if (width < 0.2) return false;
    const double fraction = std::clamp(low_->excess / (low_->excess - high_->excess), 0.25, 0.75);
    const double next = two_digits(std::exp(low_->log_lambda + fraction * width));
    return std::exchange(lambda_, next) != next && ++refinements_ <= most_refinements;
  }

 private:
  static constexpr double close_enough = 0.002;
  static constexpr int most_strides = 4, most_refinements = 8;

  struct Trial {
    double log_lambda, excess;
  };

  static double two_digits(double value) {
    const double exponent = std::floor(std::log10(value)) - 1;
    const double power = std::pow(10.0, std::abs(exponent));
    return exponent < 0 ? std::round(value * power) / power : std::round(value / power) * power;
  }

  double lambda_;
  std::optional<Trial> low_, high_;
  int strides_ = 0, refinements_ = 0;
};

/// An answer to (1.5), with the λ that it is for.
template <Real Scalar>
struct Restoration {
  Scalar lambda;
  Result<Scalar> result;
};

/// Rough solves by the fast method choose λ, each starting from the last, and then one solve by
/// `options` gives the answer. A rough solve that the observer or the time limit ends is itself the
/// answer, for its own λ.
template <Real Scalar>
Restoration<Scalar> restore_by_discrepancy(const BlurredImage<Scalar>& data,
                                           Options<Scalar> options) {
  if (data.theta() == 0) return {0, data.restore(0, std::move(options))};
  // The relative noise of a typical count, which is what λ has to outweigh.
  const auto pixels = static_cast<double>(data.pixels());
  const double noise = 1 / std::sqrt(1 + static_cast<double>(data.theta()) / pixels);
  LambdaSearch search(0.3 * noise * static_cast<double>(data.gain()));
  // A gap of this size is a small part of the misfit, which is about ½ for each pixel.
  const double tolerance = std::max(2e-3 * noise * noise, *options.tolerance);

  bool go_on = true;
  const auto watch = [&](const Progress<Scalar>& now) { return go_on = options.observer(now); };
  Vector<Scalar> x = options.start;
  do {
    const auto lambda = static_cast<Scalar>(search.lambda());
    Result<Scalar> rough = data.restore(
        lambda, {tolerance, 40, options.time_limit, std::move(x), watch, {}, options.clock});
    if (!go_on || rough.seconds >= options.time_limit) {
      rough.status = go_on ? Status::time_limit : Status::stopped;
      return {lambda, std::move(rough)};
    }
    x = std::move(rough.x);
  } while (search.advance(discrepancy(data, x)));

  if (options.is_fast()) options.start = std::move(x);
  const auto lambda = static_cast<Scalar>(search.lambda());
  return {lambda, data.restore(lambda, std::move(options))};
}

}  // namespace barrierfw::detail
