#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "barrierfw/detail/kernels/blocks.hpp"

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

/// The misfit of some means to the counts that are not NaN, over what it would be on average if
/// they were the true means.
template <Real Scalar>
double discrepancy(const Vector<Scalar>& counts, const Vector<Scalar>& means) {
  const Eigen::Array2d sums = Blocks(counts.size(), 50).sum(Eigen::Array2d{0, 0}, [&](Block b) {
    Eigen::Array2d sum{0, 0};
    for (Index j = b.first; j < b.first + b.count; ++j) {
      if (std::isnan(counts[j])) continue;
      const auto mean = static_cast<double>(means[j]);
      sum += Eigen::Array2d{misfit(static_cast<double>(counts[j]), mean), expected_misfit(mean)};
    }
    return sum;
  });
  return sums[1] > 0 ? std::max(sums[0] / sums[1], 0.0) : 0;
}

}  // namespace barrierfw::detail
