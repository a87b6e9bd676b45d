#pragma once

#include <algorithm>

#include "barrierfw/detail/kernels/blocks.hpp"

// For sweeps that do several things to each entry. One Eigen assignment for each would pass over
// memory as often, and reload its constants all the way.

namespace barrierfw::detail {

/// How many numbers one vector register holds.
template <Real Scalar>
inline constexpr int lane_count = std::max(EIGEN_MAX_STATIC_ALIGN_BYTES / int{sizeof(Scalar)}, 1);

/// `Count` consecutive entries, at the same place in any array.
template <Real Scalar, int Count = lane_count<Scalar>>
struct Lanes {
  using Values = Eigen::Array<Scalar, Count, 1>;

  [[nodiscard]] EIGEN_ALWAYS_INLINE Values operator()(const Scalar* array) const {
    return Values::Map(array + first);
  }
  EIGEN_ALWAYS_INLINE void store(Scalar* array, const Values& values) const {
    Values::Map(array + first) = values;
  }

  Index first;
};

/// Asks for `Count` entries from `first` on to be brought into the cache, but none beyond `size`.
template <Index Count, Real Scalar>
EIGEN_ALWAYS_INLINE void prefetch(const Scalar* array, Index first, Index size) {
  for (Index k = 0; k < Count; k += 64 / Index{sizeof(Scalar)})
    Eigen::internal::prefetch(array + std::min(first + k, size - 1));
}

/// Calls visit(lanes) to cover a block: a register at a time, and then entry by entry. The visitor
/// should capture by value, so that what it holds can stay in registers.
template <Real Scalar, std::invocable<Lanes<Scalar>> Visit>
[[gnu::flatten]] void for_lanes(Block b, Visit given) {
  const Visit visit = given;  // The compiler knows that no store can reach a local copy.
  Index i = b.first;
  for (; i + lane_count<Scalar> <= b.first + b.count; i += lane_count<Scalar>)
    visit(Lanes<Scalar>{i});
  for (; i < b.first + b.count; ++i) visit(Lanes<Scalar, 1>{i});
}

/// The sum of all that terms(lanes) returns over a block.
template <Real Scalar, std::invocable<Lanes<Scalar>> Terms>
[[gnu::flatten]] Scalar sum_lanes(Block b, Terms terms) {
  using Values = typename Lanes<Scalar>::Values;
  Values whole = Values::Zero();
  Scalar rest = 0;
  for_lanes<Scalar>(b, [&whole, &rest, terms](auto at) {
    if constexpr (std::same_as<decltype(at), Lanes<Scalar>>) {
      whole += terms(at);
    } else {
      rest += terms(at)[0];
    }
  });
  return whole.sum() + rest;
}

/// `for_lanes` over `count` entries, with threads.
template <Real Scalar, std::invocable<Lanes<Scalar>> Visit>
void sweep(Index count, Visit visit) {
  Blocks(count).for_each([&](Block b) { for_lanes<Scalar>(b, visit); });
}

/// `sum_lanes` likewise.
template <Real Scalar, std::invocable<Lanes<Scalar>> Terms>
Scalar sweep_sum(Index count, Terms terms) {
  return Blocks(count).sum(Scalar{0}, [&](Block b) { return sum_lanes<Scalar>(b, terms); });
}

}  // namespace barrierfw::detail
