#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"

// Samples of the rows of a tall matrix. None is random, so the same input gives the same bits.

namespace barrierfw::detail {

/// One row in 16, in runs that fill whole cache lines in either storage order.
inline Indices even_sample(Index rows) {
  constexpr Index run = 16, stride = 16 * run;
  Indices chosen;
  for (Index k = 0; k < rows / stride * run; ++k) chosen.push_back(k / run * stride + k % run);
  return chosen;
}

/// Chances in proportion to `importance`, but at most 1, that add up to about `size`.
template <Real Scalar>
Vector<Scalar> sampling_chances(Vector<Scalar> importance, Scalar size) {
  Scalar rate = size / importance.sum();
  for (int round = 0; round < 2; ++round) rate *= size / (rate * importance).cwiseMin(1).sum();
  importance = (rate * importance).cwiseMin(1);
  return importance;
}

/// Takes each row with its chance, and from each stratum of rows its due to within one row. A
/// stratum holds the rows whose positive keys agree to about 2%.
template <Real Scalar>
Indices stratified_sample(const Vector<Scalar>& chances, const Vector<Scalar>& keys) {
  std::array<Scalar, 1024> due;
  due.fill(Scalar{0.5});
  Indices chosen;
  for (Index j = 0; j < chances.size(); ++j) {
    const auto key = static_cast<float>(std::min(keys[j], Scalar(1e9)));
    // The exponent and five bits more: 32 strata to an octave.
    Scalar& stratum = due[(std::bit_cast<std::uint32_t>(key) >> 18U) % due.size()];
    stratum += chances[j];
    if (stratum < 1) continue;
    stratum -= 1;
    chosen.push_back(j);
  }
  return chosen;
}

/// The chosen rows, above `spare` rows of zeros.
template <Real Scalar>
Matrix<Scalar> gather(const DenseView<Scalar>& a, const Indices& chosen, Index spare = 0) {
  const Index count = std::ssize(chosen);
  Matrix<Scalar> rows(count + spare, a.cols());
  rows.bottomRows(spare).setZero();
  if (a.row_major()) {
    Blocks(count, 4 * a.cols(), 32).for_each([&](Block b) {
      for (Index j = 0; j < a.cols(); ++j) {
        for (Index k = b.first; k < b.first + b.count; ++k) rows(k, j) = a(at(chosen, k), j);
      }
    });
  } else {
    // Four columns at a time keep more cache misses in flight.
    Blocks(a.cols(), 4 * count, 4).for_each([&](Block b) {
      const auto from = column_starts<4>(a.stored(), b.first, a.cols());
      for (Index k = 0; k < count; ++k) {
        unrolled<4>([&](std::size_t t) {
          rows(k, b.first + std::min(static_cast<Index>(t), b.count - 1)) = from[t][at(chosen, k)];
        });
      }
    });
  }
  return rows;
}

}  // namespace barrierfw::detail
