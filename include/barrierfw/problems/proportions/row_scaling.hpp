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

/// A copy in which each stored entry has become change(row, value).
template <Real Scalar, std::signed_integral Stored, std::invocable<Index, Scalar> Change>
SparseOperator<Scalar, Stored> change_entries(const SparseProducts<Scalar, Stored>& op,
                                              Change change) {
  Eigen::VectorX<Stored> counts = Eigen::VectorX<Stored>::Zero(op.cols());
  op.for_each_entry([&](Index, Index j, Scalar) { ++counts[j]; });
  Eigen::SparseMatrix<Scalar, Eigen::ColMajor, Stored> copy(op.rows(), op.cols());
  copy.reserve(counts);
  op.for_each_entry([&](Index i, Index j, Scalar value) { copy.insert(i, j) = change(i, value); });
  copy.makeCompressed();
  return SparseOperator<Scalar, Stored>(std::move(copy));
}

template <Real Scalar, std::signed_integral Stored>
SparseOperator<Scalar, Stored> divide_rows(const SparseProducts<Scalar, Stored>& op,
                                           const Vector<Scalar>& divisors) {
  return change_entries(op, [&](Index i, Scalar value) { return value / divisors[i]; });
}

/// Raises `peak` to a logarithm, which may be −∞ but not +∞ or NaN.
template <Real Scalar>
void admit_logarithm(Scalar value, Scalar& peak, const char* argument, Index row, Index column) {
  if (!(value < infinity<Scalar>)) require_entry(value, Sign::any, argument, row, column);
  peak = std::max(peak, value);
}

/// exp, but 0 where that would be subnormal, and so slow to compute with.
template <Real Scalar>
Scalar normal_exp(Scalar exponent) {
  const Scalar underflow = std::log(std::numeric_limits<Scalar>::min());
  return exponent > underflow ? std::exp(exponent) : 0;
}

/// exp(logs), with each row divided by its peak. The peaks' logarithms go to `shifts`.
template <Real Scalar>
DenseOperator<Scalar> exponentiate_rows(const DenseProducts<Scalar>& logs, Vector<Scalar>& shifts,
                                        const char* argument) {
  Matrix<Scalar> values;
  logs.view().visit([&](const auto& a) { values = a; });
  shifts.setConstant(values.rows(), std::numeric_limits<Scalar>::lowest());
  for (Index j = 0; j < values.cols(); ++j) {
    for (Index i = 0; i < values.rows(); ++i)
      admit_logarithm(values(i, j), shifts[i], argument, i, j);
  }
  Blocks(values.rows(), 20 * values.cols()).for_each([&](Block b) {
    for (Index j = 0; j < values.cols(); ++j) {
      for (Index i = b.first; i < b.first + b.count; ++i)
        values(i, j) = normal_exp(values(i, j) - shifts[i]);
    }
  });
  return DenseOperator<Scalar>(std::move(values));
}

/// An entry that is not stored stands for −∞.
template <Real Scalar, std::signed_integral Stored>
SparseOperator<Scalar, Stored> exponentiate_rows(const SparseProducts<Scalar, Stored>& logs,
                                                 Vector<Scalar>& shifts, const char* argument) {
  shifts.setConstant(logs.rows(), std::numeric_limits<Scalar>::lowest());
  logs.for_each_entry(
      [&](Index i, Index j, Scalar value) { admit_logarithm(value, shifts[i], argument, i, j); });
  return change_entries(logs, [&](Index i, Scalar value) { return normal_exp(value - shifts[i]); });
}

}  // namespace barrierfw::detail
