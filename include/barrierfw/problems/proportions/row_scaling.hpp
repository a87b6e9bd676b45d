#pragma once

#include <cmath>
#include <limits>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/operators/matrix.hpp"

// The rows of a nonnegative matrix: their greatest entries, and copies scaled by those.

namespace barrierfw::detail {

/// Each row's greatest entry. The same pass makes sure that all are finite and nonnegative.
template <Real Scalar>
Vector<Scalar> row_peaks(const DenseProducts<Scalar>& op, const char* argument) {
  const auto stored = op.view().stored().array();
  Vector<Scalar> peaks = Vector<Scalar>::Zero(op.rows());
  // |a| − a is 0 for a good entry; for any other it is positive or NaN, and a sum keeps either.
  const Scalar faults = Blocks(op.rows(), op.cols(), 1024).sum(Scalar{0}, [&](Block b) {
    Scalar sum = 0;
    if (op.view().row_major()) {
      for (Index i = b.first; i < b.first + b.count; ++i) {
        peaks[i] = stored.col(i).maxCoeff();
        sum += (stored.col(i).abs() - stored.col(i)).sum();
      }
      return sum;
    }
    std::array<Scalar, 1024> row_faults{};
    for_fours(op.cols(), [&](const std::array<Index, 4>& j) {
      std::array<const Scalar*, 4> from;
      unrolled<4>([&](std::size_t t) { from[t] = &op.view()(b.first, j[t]); });
      for_lanes<Scalar>({0, b.count, 0},
                        [=, top = &peaks[b.first], bad = row_faults.data()](auto at) {
                          auto peak = at(top), fault = at(bad);
                          unrolled<4>([&](std::size_t t) {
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
  if (faults != 0) {
    op.view().visit([&](const auto& a) { require_entries(a, Sign::nonnegative, argument); });
  }
  return peaks;
}

template <Real Scalar, std::signed_integral Stored>
Vector<Scalar> row_peaks(const SparseProducts<Scalar, Stored>& op, const char* argument) {
  Vector<Scalar> peaks = Vector<Scalar>::Zero(op.rows());
  op.for_each_entry([&](Index i, Index j, Scalar value) {
    if (!(value >= 0) || std::isinf(value)) require_entry(value, Sign::nonnegative, argument, i, j);
    peaks[i] = std::max(peaks[i], value);
  });
  return peaks;
}

/// Whether wⱼ / (Ax)ⱼ could leave the range of `Scalar`, for rows with these peaks and weights.
template <Real Scalar>
bool needs_scaling(const Vector<Scalar>& peaks, const Vector<Scalar>& weights) {
  constexpr Scalar tiny = std::numeric_limits<Scalar>::min() / epsilon<Scalar> / epsilon<Scalar>;
  for (Index j = 0; j < peaks.size(); ++j) {
    const Scalar peak = peaks[j], weight = weights[j];
    if (weight > 0 &&
        (peak < tiny || peak * tiny > std::min(weight, Scalar{1}) || peak < weight * tiny))
      return true;
  }
  return false;
}

/// A copy with row j divided by divisorsⱼ.
template <Real Scalar>
DenseOperator<Scalar> divide_rows(const DenseProducts<Scalar>& op, const Vector<Scalar>& divisors) {
  Matrix<Scalar> copy;
  op.view().visit([&](const auto& a) { copy = a.array().colwise() / divisors.array(); });
  return DenseOperator<Scalar>(std::move(copy));
}

template <Real Scalar, std::signed_integral Stored>
SparseOperator<Scalar, Stored> divide_rows(const SparseProducts<Scalar, Stored>& op,
                                           const Vector<Scalar>& divisors) {
  std::vector<Eigen::Triplet<Scalar, Stored>> entries;
  op.for_each_entry([&](Index i, Index j, Scalar value) {
    entries.emplace_back(static_cast<Stored>(i), static_cast<Stored>(j), value / divisors[i]);
  });
  Eigen::SparseMatrix<Scalar, Eigen::ColMajor, Stored> copy(op.rows(), op.cols());
  copy.setFromTriplets(entries.begin(), entries.end());
  return SparseOperator<Scalar, Stored>(std::move(copy));
}

/// exp(logs), with each row divided by its peak. The peaks' logarithms go to `shifts`.
template <Real Scalar>
Matrix<Scalar> exponentiate_rows(const DenseView<Scalar>& logs, Vector<Scalar>& shifts,
                                 const char* argument) {
  Matrix<Scalar> values;
  logs.visit([&](const auto& a) { values = a; });
  shifts.setConstant(values.rows(), std::numeric_limits<Scalar>::lowest());
  for (Index j = 0; j < values.cols(); ++j) {
    for (Index i = 0; i < values.rows(); ++i) {
      if (!(values(i, j) < infinity<Scalar>))
        require_entry(values(i, j), Sign::any, argument, i, j);
      shifts[i] = std::max(shifts[i], values(i, j));
    }
  }
  const Scalar underflow = std::log(std::numeric_limits<Scalar>::min());
  Blocks(values.rows(), 20 * values.cols()).for_each([&](Block b) {
    for (Index j = 0; j < values.cols(); ++j) {
      for (Index i = b.first; i < b.first + b.count; ++i) {
        const Scalar exponent = values(i, j) - shifts[i];
        values(i, j) = exponent > underflow ? std::exp(exponent) : 0;
      }
    }
  });
  return values;
}

}  // namespace barrierfw::detail
