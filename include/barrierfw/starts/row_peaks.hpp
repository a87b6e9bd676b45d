#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/operators/matrix.hpp"

namespace barrierfw {
namespace detail {

/// The peaks of a block of a matrix that is stored by rows. Returns the sum of all |a| − a.
template <Real Scalar>
Scalar peaks_along_rows(const DenseView<Scalar>& a, Block b, Vector<Scalar>& peaks) {
  using Values = typename Lanes<Scalar>::Values;
  constexpr Index lanes = lane_count<Scalar>;
  Values faults = Values::Zero();
  for_far_rows(b, [&]<std::size_t N>(const std::array<Index, N>& i) {
    if (a.cols() < lanes) {
      for (const Index row : i) {
        for (Index j = 0; j < a.cols(); ++j) {
          peaks[row] = std::max(peaks[row], a(row, j));
          faults[0] += std::abs(a(row, j)) - a(row, j);
        }
      }
      return;
    }
    std::array<Values, N> tops;
    std::array<const Scalar*, N> from;
    unrolled<N>([&](std::size_t t) {
      tops[t].setZero();
      from[t] = &a(i[t], 0);
    });
    for (Index j = 0; j < a.cols(); j += lanes) {
      const Lanes<Scalar> at{std::min(j, a.cols() - lanes)};  // The last may overlap.
      Values own = Values::Zero();
      unrolled<N>([&](std::size_t t) {
        const Values entries = at(from[t]);
        tops[t] = tops[t].max(entries);
        own += entries.abs() - entries;
      });
      faults += own;
    }
    unrolled<N>([&](std::size_t t) { peaks[i[t]] = tops[t].maxCoeff(); });
  });
  return faults.sum();
}

}  // namespace detail

/// What one pass over a matrix tells about its rows.
template <Real Scalar = double>
struct RowPeaks {
  Vector<Scalar> values;  ///< The greatest entry of each row, if `nonnegative`.
  bool nonnegative;       ///< Whether every entry is finite and at least 0.
};

/// The peaks that `sampled_start` needs. The same pass serves to check the data.
template <Real Scalar>
RowPeaks<Scalar> row_peaks(const DenseOperator<Scalar>& op) {
  Vector<Scalar> peaks = Vector<Scalar>::Zero(op.rows());
  // |a| − a is 0 for a good entry; for any other it is positive or NaN, and a sum keeps either.
  const Scalar faults =
      detail::Blocks(op.rows(), op.cols(), 1024).sum(Scalar{0}, [&](detail::Block b) {
        if (op.view().row_major()) return detail::peaks_along_rows(op.view(), b, peaks);
        std::array<Scalar, 1024> row_faults{};
        detail::for_fours(op.cols(), [&](const std::array<Index, 4>& j) {
          std::array<const Scalar*, 4> from;
          detail::unrolled<4>([&](std::size_t t) { from[t] = &op.view()(b.first, j[t]); });
          detail::for_lanes<Scalar>({0, b.count, 0},
                                    [=, top = &peaks[b.first], bad = row_faults.data()](auto at) {
                                      auto peak = at(top), fault = at(bad);
                                      detail::unrolled<4>([&](std::size_t t) {
                                        const auto entry = at(from[t]);
                                        peak = peak.max(entry);
                                        fault += entry.abs() - entry;
                                      });
                                      at.store(top, peak);
                                      at.store(bad, fault);
                                    });
        });
        return Vector<Scalar>::Map(row_faults.data(), b.count).sum();
      });
  return {std::move(peaks), faults == 0};
}

}  // namespace barrierfw
