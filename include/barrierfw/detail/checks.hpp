#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "barrierfw/core/error.hpp"
#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

enum class Sign { any, nonnegative, positive };

/// Throws unless `value` is finite and of the sign asked for.
inline void require_entry(long double value, Sign sign, const char* argument, Index row = -1,
                          Index column = -1) {
  const auto refuse = [&](const std::string& cause) {
    throw Error({argument, row, column}, cause);
  };
  if (std::isnan(value)) refuse("the value is NaN");
  if (std::isinf(value)) refuse("the value is infinite");
  if (sign != Sign::any && value < 0) refuse("the value " + show(value) + " is negative");
  if (sign == Sign::positive && value == 0) refuse("the value is 0, and must be positive");
}

/// Throws at the first entry, in reading order, that `require_entry` refuses.
template <DenseMatrix M>
void require_entries(const M& values, Sign sign, const char* argument) {
  for (Index i = 0; i < values.rows(); ++i) {
    for (Index j = 0; j < values.cols(); ++j) {
      const auto value = values(i, j);
      if (std::isfinite(value) && (value > 0 || sign == Sign::any)) continue;
      require_entry(value, sign, argument, i, M::ColsAtCompileTime == 1 ? -1 : j);
    }
  }
}

/// Counts, or any weights of logarithms. They may be fractions, and all of them may be 0. Their sum
/// θ must leave room for an objective of about θ ln θ.
template <DenseMatrix M>
void require_counts(const M& counts, const char* argument) {
  require_entries(counts, Sign::nonnegative, argument);
  if (!std::isfinite(counts.sum() * 1024))
    throw Error({argument},
                "they are beyond the range of the number type: the total count is too large");
}

/// Why x is outside the box from 0 to `upper`, if it is, give or take rounding.
template <Real Scalar>
std::optional<Error> outside_range(const Vector<Scalar>& x, Scalar upper) {
  const Scalar limit = upper * (1 + 8 * epsilon<Scalar>);
  for (Index i = 0; i < x.size(); ++i) {
    if (x[i] >= 0 && x[i] <= limit) continue;
    return Error({"x", i}, show(x[i]) + " is outside [0, " + show(upper) + "]");
  }
  return std::nullopt;
}

inline void require_nonempty(Index rows, Index columns, const char* argument) {
  if (rows > 0 && columns > 0) return;
  throw Error({argument}, "it is empty (" + std::to_string(rows) + " rows, " +
                              std::to_string(columns) + " columns)");
}

/// Throws unless `argument` has one entry for each of `expected` things, such as "row of points".
inline void require_size(Index size, Index expected, const char* argument, const char* thing) {
  if (size == expected) return;
  throw Error({argument}, "it has " + std::to_string(size) + " entries but needs " +
                              std::to_string(expected) + ", one for each " + thing);
}

/// A copy, as a plain vector, of a row or a column of any real Eigen type.
template <Real Scalar, DenseMatrix M>
Vector<Scalar> to_vector(const M& values, const char* argument) {
  if (values.rows() > 1 && values.cols() > 1) {
    throw Error({argument}, "it must be one row or one column, not a matrix");
  }
  return values.template cast<Scalar>().reshaped();
}

}  // namespace barrierfw::detail
