#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/problems/imaging/model.hpp"

// From what an instrument recorded to photon counts. A count that is masked is held as NaN.

namespace barrierfw::detail {

template <Real Scalar>
inline constexpr Scalar masked = std::numeric_limits<Scalar>::quiet_NaN();

/// The counts with 0 in place of those that are masked.
template <Real Scalar>
auto observed(const Vector<Scalar>& counts) {
  return counts.unaryExpr([](Scalar count) { return std::isnan(count) ? 0 : count; });
}

/// Sets to 0 the entries that noise has made slightly negative, and returns their number. It throws
/// at one that is infinite, or below −`slight` times the greatest. NaN is passed over.
template <DenseMatrix M, Real Scalar = typename M::Scalar>
Index clip_negatives(M& values, Scalar slight, const char* argument, const Ranks& ranks = {}) {
  Scalar peak = 0;
  bool sound = true;
  for (const Scalar value : values.reshaped()) {
    peak = std::max(peak, value);
    sound = sound && !(value < 0) && !std::isinf(value);
  }
  peak = ranks.max(peak);
  Index clipped = 0;
  for (Index i = 0; i < values.rows() && !sound; ++i) {
    for (Index j = 0; j < values.cols(); ++j) {
      Scalar& value = values(i, j);
      if (value < -slight * peak || std::isinf(value)) {
        require_entry(value, Sign::nonnegative, argument, i, M::ColsAtCompileTime == 1 ? -1 : j);
      }
      if (!(value < 0)) continue;
      value = 0;
      ++clipped;
    }
  }
  return ranks.sum(clipped);
}

/// Throws unless `values` has the size of the counts. Either of two lists may be a row.
template <DenseMatrix M>
void require_like_counts(const M& values, Index rows, Index cols, const char* argument) {
  const bool lists = std::min(rows, cols) == 1 && std::min(values.rows(), values.cols()) == 1;
  if (values.size() == rows * cols && (lists || values.rows() == rows)) return;
  const auto size = [](Index a, Index b) { return std::to_string(a) + " x " + std::to_string(b); };
  throw Error({argument}, "it is " + size(values.rows(), values.cols()) + ", but the counts are " +
                              size(rows, cols));
}

/// b for each count, column by column, or nothing if it is 0 throughout.
template <Real Scalar>
Vector<Scalar> background_for(const Background<Scalar>& background, Index rows, Index cols) {
  const Matrix<Scalar>& values = background.values();
  if (values.size() == 1) {
    require_entry(values(0, 0), Sign::nonnegative, "background");
    return Vector<Scalar>::Constant(values(0, 0) > 0 ? rows * cols : 0, values(0, 0));
  }
  if (values.size() == 0 && rows == 0) return {};
  require_like_counts(values, rows, cols, "background");
  if (cols == 1) {
    require_counts(Vector<Scalar>::Map(values.data(), values.size()), "background");
  } else {
    require_counts(values, "background");
  }
  return values.isZero(0) ? Vector<Scalar>{} : values.reshaped();
}

/// What was changed on the way to the counts.
struct Repairs {
  Index missing = 0;  ///< Values that were NaN, and are masked.
  Index clipped = 0;  ///< Values below the offset, which count as 0.
};

/// Turns recorded values into the counts (value − offset) / gain, in place.
template <DenseMatrix M, Real Scalar = typename M::Scalar>
Repairs to_photon_counts(M& values, const Matrix<bool>& mask, const char* argument, Scalar gain = 1,
                         Scalar offset = 0, const Ranks& ranks = {}) {
  require_entry(gain, Sign::positive, "gain");
  require_entry(offset, Sign::any, "offset");
  auto flat = Vector<Scalar>::Map(values.data(), values.size());
  Repairs repairs{.missing = ranks.sum(flat.array().isNaN().count())};
  if (mask.size() > 0) {
    require_like_counts(mask, values.rows(), values.cols(), "mask");
    flat = mask.reshaped().select(masked<Scalar>, flat);
  }
  if (!ranks.any(!flat.array().isNaN().all())) {
    throw Error({ranks.any(mask.size() > 0) ? "mask" : argument}, "every value is masked or NaN");
  }
  // Read noise reaches far below 0 in a dim image. Still lower values are codes, or no counts.
  const Scalar slight = 0.25, lowest = std::min(offset, Scalar{0});
  if (lowest < 0) flat.array() -= lowest;
  repairs.clipped = clip_negatives(values, slight, argument, ranks);
  if (offset > 0) {
    if (!ranks.any((flat.array() > offset).any())) throw Error({"offset"}, "no value is above it");
    repairs.clipped = ranks.sum((flat.array() < offset).count());
    flat = (flat.array() < offset).select(Scalar{0}, flat.array() - offset);
  }
  if (gain != 1) flat /= gain;
  Scalar total = 0;
  for (const Scalar count : flat) total += std::isnan(count) ? 0 : count;
  require_counts(
      Eigen::Matrix<Scalar, 1, 1>(std::min(ranks.sum(total), std::numeric_limits<Scalar>::max())),
      argument);
  return repairs;
}

}  // namespace barrierfw::detail
