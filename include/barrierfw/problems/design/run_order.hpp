#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "barrierfw/detail/checks.hpp"

namespace barrierfw {
namespace detail {

/// A whole number in [0, size). The standard distributions differ between libraries.
inline Index draw_below(Index size, std::mt19937_64& random) {
  return static_cast<Index>(random() % static_cast<std::uint64_t>(size));
}

}  // namespace detail

/// The order in which to make the runs: each candidate's index as often as its count, shuffled, so
/// that a drift in time is not mistaken for an effect. A seed gives the same order on any machine.
template <Real Scalar>
std::vector<Index> run_order(const Vector<Scalar>& counts, std::uint64_t seed = 1) {
  detail::require_entries(counts, detail::Sign::nonnegative, "counts");
  if (counts.sum() > Scalar(1e8)) throw Error({"counts"}, "there are too many runs to list");
  std::mt19937_64 random(seed);
  std::vector<Index> order;
  for (Index i = 0; i < counts.size(); ++i) {
    if (counts[i] != std::floor(counts[i])) {
      throw Error({"counts", i}, detail::show(counts[i]) + " is not whole");
    }
    for (auto left = static_cast<Index>(counts[i]); left > 0; --left) {
      order.push_back(i);
      std::swap(order.back(), detail::at(order, detail::draw_below(std::ssize(order), random)));
    }
  }
  return order;
}

}  // namespace barrierfw
