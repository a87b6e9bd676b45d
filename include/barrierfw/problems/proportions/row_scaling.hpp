#pragma once

#include <cmath>
#include <limits>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/operators/matrix.hpp"
#include "barrierfw/starts/row_peaks.hpp"

// The rows of a nonnegative matrix: their greatest entries, and copies scaled by those.

namespace barrierfw::detail {

/// Each row's greatest entry. The same pass makes sure that all are finite and nonnegative.
template <Real Scalar>
Vector<Scalar> checked_peaks(const DenseOperator<Scalar>& op, const char* argument) {
  RowPeaks<Scalar> peaks = row_peaks(op);
  if (!peaks.nonnegative) {
    op.view().visit([&](const auto& a) { require_entries(a, Sign::nonnegative, argument); });
  }
  return std::move(peaks.values);
}

template <Real Scalar, std::signed_integral Stored>
Vector<Scalar> checked_peaks(const SparseProducts<Scalar, Stored>& op, const char* argument) {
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
