#pragma once

#include <array>
#include <utility>

#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/operators/matrix.hpp"

namespace barrierfw {

/// What one pass over a matrix tells about its rows.
template <Real Scalar = double>
struct RowPeaks {
  Vector<Scalar> values;  ///< The greatest entry of each row, if `nonnegative`.
  bool nonnegative;       ///< Whether every entry is finite and at least 0.
};

/// The peaks that `sampled_start` needs. The same pass serves to check the data.
template <Real Scalar>
RowPeaks<Scalar> row_peaks(const DenseOperator<Scalar>& op) {
  const auto stored = op.view().stored().array();
  Vector<Scalar> peaks = Vector<Scalar>::Zero(op.rows());
  // |a| − a is 0 for a good entry; for any other it is positive or NaN, and a sum keeps either.
  const Scalar faults =
      detail::Blocks(op.rows(), op.cols(), 1024).sum(Scalar{0}, [&](detail::Block b) {
        Scalar sum = 0;
        if (op.view().row_major()) {
          detail::for_far_rows(b, [&](const auto& rows) {
            for (const Index i : rows) {
              peaks[i] = stored.col(i).maxCoeff();
              sum += (stored.col(i).abs() - stored.col(i)).sum();
            }
          });
          return sum;
        }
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
