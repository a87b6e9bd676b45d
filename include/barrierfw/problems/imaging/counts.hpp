#pragma once

#include <cmath>

#include "barrierfw/problems/common/solve.hpp"

// What the two imaging jobs do alike with their photon counts.

namespace barrierfw::detail {

/// Counts may be fractions. Their sum θ must leave room for the objective, about θ ln θ.
template <DenseMatrix M>
void require_counts(const M& counts, const char* argument) {
  require_entries(counts, Sign::nonnegative, argument);
  if (!std::isfinite(counts.sum() * 1024)) throw Error({argument}, "the total count is too large");
}

/// The answer of an imaging job that counted nothing. There is no barrier then, and F ≥ 0 = F(0).
template <Real Scalar>
Result<Scalar> solve_without_counts(Index rows, Index cols, const Options<Scalar>& options,
                                    Stopwatch clock) {
  require_valid(options);
  Result<Scalar> result{{.status = Status::converged, .y = Vector<Scalar>::Zero(rows)},
                        Vector<Scalar>::Zero(cols)};
  result.seconds = clock.seconds();
  options.observer({0, result.seconds, 0, 0, 0, result.x, result.y});
  return result;
}

}  // namespace barrierfw::detail
