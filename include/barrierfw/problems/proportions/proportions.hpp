#pragma once

#include <algorithm>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/oracles/simplex.hpp"
#include "barrierfw/problems/common/job.hpp"
#include "barrierfw/problems/proportions/row_scaling.hpp"
#include "barrierfw/starts/sampled_start.hpp"

// Minimising −Σ wⱼ ln (Ax)ⱼ over the simplex. Mixtures and portfolios both come down to this.

namespace barrierfw::detail {

/// A job's own words for its data, for error messages.
struct Vocabulary {
  const char* matrix;
  const char* weights;
  const char* zero_row;
};

/// The barrier for a job's optional row weights.
template <Real Scalar>
LogSum<Scalar> row_weights(const Vector<Scalar>& weights, Index rows, const Vocabulary& words) {
  if (weights.size() == 0) return LogSum<Scalar>{rows};
  require_size(weights.size(), rows, words.weights, "row");
  try {
    return LogSum<Scalar>{weights};
  } catch (const Error& error) {
    throw Error({words.weights, error.place().row}, error.cause());
  }
}

/// `log_scales`, if not empty, says that row j of the user's matrix is exp(log_scalesⱼ) times
/// row j of `op`. The result is in the user's scale.
template <LinearOperator Op, Real Scalar = typename Op::Scalar>
Result<Scalar> solve_proportions(Op op, const Vector<Scalar>& weights, Vector<Scalar> log_scales,
                                 const Vocabulary& words, Options<Scalar> options,
                                 Watch<Scalar>& watch) {
  require_nonempty(op.rows(), op.cols(), words.matrix);
  LogSum<Scalar> f = row_weights(weights, op.rows(), words);
  Vector<Scalar> peaks = checked_peaks(op, words.matrix);
  for (const Index j : f.idle_rows()) peaks[j] = std::max(peaks[j], Scalar{1});
  if (Index j = 0; peaks.minCoeff(&j) == 0) throw Error({words.matrix, j}, words.zero_row);
  if (log_scales.size() == 0 && needs_scaling(peaks, f.weights())) {
    op = divide_rows(op, peaks);
    log_scales = peaks.unaryExpr([](Scalar peak) { return std::log(peak); });
    peaks.setOnes();
  }
  const Simplex<Scalar> simplex{op.cols()};
  if constexpr (std::same_as<Op, DenseOperator<Scalar>>) {
    // `solve` would find this start too, but with one more pass for the peaks.
    if (options.is_fast() && options.start.size() == 0) {
      options.start = sampled_start(op, f.weights(), peaks, watch);
      if (options.start.size() == 0) options.start = simplex.start();
    }
  }
  peaks.resize(0);

  Scalar constant = 0, constant_size = 0;
  if (log_scales.size() > 0) {
    for (const Index j : f.idle_rows()) log_scales[j] = 0;
    constant = -Blocks(op.rows()).sum(
        Scalar{0}, [&](Block b) { return (b.of(f.weights()) * b.of(log_scales)).sum(); });
    constant_size = f.weights().dot(log_scales.cwiseAbs());
    if (!std::isfinite(constant_size)) throw Error({words.matrix}, "the objective overflows");
  }
  Result<Scalar> result =
      solve(Problem{std::move(f), std::move(op), simplex, constant}, std::move(options));
  if (log_scales.size() > 0 && result.y.size() > 0) {
    result.rounding += 2 * epsilon<Scalar> * constant_size;
    const Vector<Scalar> factors = log_scales.unaryExpr([](Scalar s) { return std::exp(-s); });
    result.y.array() *= factors.array();
    if (!result.y.allFinite() || factors.minCoeff() == 0) result.y.resize(0);
  }
  return result;
}

}  // namespace barrierfw::detail
