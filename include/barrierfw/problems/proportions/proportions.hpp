#pragma once

#include <algorithm>
#include <tuple>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/oracles/simplex.hpp"
#include "barrierfw/problems/common/job.hpp"
#include "barrierfw/problems/proportions/row_scaling.hpp"
#include "barrierfw/problems/proportions/with_coordinates.hpp"
#include "barrierfw/starts/sampled_start.hpp"

namespace barrierfw::detail {

/// A job's own words for its data, for error messages.
struct Vocabulary {
  const char* matrix;
  const char* weights;
  const char* zero_row;
};

/// The barrier for a job's optional row weights.
template <Real Scalar>
LogSum<Scalar> row_weights(const Vector<Scalar>& weights, Index rows, const Vocabulary& words,
                           const Ranks& ranks) {
  if (!ranks.any(weights.size() > 0)) return LogSum<Scalar>{Vector<Scalar>::Ones(rows), ranks};
  require_size(weights.size(), rows, words.weights, "row");
  require_entries(weights, Sign::nonnegative, words.weights);
  try {
    return LogSum<Scalar>{weights, ranks};
  } catch (const Error& error) {
    throw Error({words.weights}, error.cause());
  }
}

/// −Σ wⱼ ln (Ax)ⱼ for a nonnegative A, to which mixtures and portfolios both come down. It checks
/// the data, and scales the rows if they need it. It serves one solve, whose result is in the
/// user's scale.
template <LinearOperator Op>
class Proportions {
 public:
  using Scalar = typename Op::Scalar;

  /// `log_scales`, if not empty, says that row j of the user's matrix is exp(log_scalesⱼ) times
  /// row j of `op`.
  Proportions(Op op, const Vector<Scalar>& weights, const Vocabulary& words, const Ranks& ranks,
              Vector<Scalar> log_scales = {})
      : op_(nonempty(std::move(op), words, ranks)),
        f_(row_weights(weights, op_.rows(), words, ranks)),
        peaks_(checked_peaks(op_, words.matrix)),
        log_scales_(std::move(log_scales)) {
    for (const Index j : f_.idle_rows()) peaks_[j] = std::max(peaks_[j], Scalar{1});
    if (Index j = 0; op_.rows() > 0 && peaks_.minCoeff(&j) == 0)
      throw Error({words.matrix, j}, words.zero_row);
    if (log_scales_.size() == 0 && needs_scaling(peaks_, f_.weights())) {
      op_ = divide_rows(op_, peaks_);
      log_scales_ = peaks_.unaryExpr([](Scalar peak) { return std::log(peak); });
      peaks_.setOnes();
    }
    if (log_scales_.size() > 0) {
      for (const Index j : f_.idle_rows()) log_scales_[j] = 0;
      constant_ = -Blocks(op_.rows()).sum(Scalar{0}, [&](Block b) {
        return (b.of(f_.weights()) * b.of(log_scales_)).sum();
      });
      constant_size_ = f_.weights().dot(log_scales_.cwiseAbs());
    }
    std::tie(constant_, constant_size_) = ranks.sum(constant_, constant_size_);
    if (!std::isfinite(constant_size_)) throw Error({words.matrix}, "the objective overflows");
  }

  /// A, with its rows as scaled.
  [[nodiscard]] const Op& op() const { return op_; }
  [[nodiscard]] const LogSum<Scalar>& barrier() const { return f_; }

  /// Whether the objective is finite at x, and not just by the rounding of x.
  [[nodiscard]] bool is_finite_at(const Vector<Scalar>& x) const {
    Vector<Scalar> u(op_.rows());
    const Scalar rounding = 64 * epsilon<Scalar> * x.cwiseAbs().maxCoeff();
    op_.apply(Vector<Scalar>(x.array() - rounding), u);
    return std::isfinite(f_.value(u));
  }

  /// Minimises over the domain of `h`.
  template <Oracle H>
  Result<Scalar> solve_over(H h, Options<Scalar> options) {
    peaks_.resize(0);
    return unscaled(
        solve(Problem{std::move(f_), op_, std::move(h), constant_}, std::move(options)));
  }

  Result<Scalar> solve_on_simplex(Options<Scalar> options, Watch<Scalar>& watch) {
    const Simplex<Scalar> simplex{op_.cols()};
    if constexpr (std::same_as<Op, DenseOperator<Scalar>>) {
      // `solve` would find this start too, but with one more pass for the peaks.
      if (options.is_fast() && options.start.size() == 0) {
        options.start = sampled_start(op_, f_.weights(), peaks_, watch, f_.ranks(),
                                      options.tolerance.value_or(default_tolerance<Scalar>));
        if (options.start.size() == 0) options.start = simplex.start();
      }
    }
    return solve_over(simplex, std::move(options));
  }

  /// Adds −Σ cᵢ ln xᵢ, as if each component had been seen on its own cᵢ times. Those terms are
  /// the last rank's, so that the ranks' dual points join up to that of one process.
  Result<Scalar> solve_with_pseudocounts(const Vector<Scalar>& counts, Options<Scalar> options) {
    peaks_.resize(0);
    Vector<Scalar> weights(op_.rows() + op_.cols());
    const bool last = f_.ranks().rank() == f_.ranks().size() - 1;
    weights << f_.weights(), counts * Scalar(last ? 1 : 0);
    f_ = LogSum<Scalar>{weights, f_.ranks()};
    weights.resize(0);
    Result<Scalar> result =
        solve(Problem{std::move(f_), WithCoordinates{op_}, Simplex<Scalar>{op_.cols()}, constant_},
              std::move(options));
    if (!last && result.y.size() > 0) result.y.conservativeResize(op_.rows());
    return unscaled(std::move(result));
  }

 private:
  static Op nonempty(Op op, const Vocabulary& words, const Ranks& ranks) {
    require_shares(ranks, op.rows(), op.cols(), words.matrix);
    return op;
  }

  [[nodiscard]] Result<Scalar> unscaled(Result<Scalar> result) const {
    result.rounding += 2 * epsilon<Scalar> * constant_size_;
    if (log_scales_.size() == 0 || result.y.size() == 0) return result;
    const Vector<Scalar> factors = log_scales_.unaryExpr([](Scalar s) { return std::exp(-s); });
    result.y.head(factors.size()).array() *= factors.array();
    if (!result.y.allFinite() || factors.minCoeff() == 0) result.y.resize(0);
    return result;
  }

  Op op_;
  LogSum<Scalar> f_;
  Vector<Scalar> peaks_, log_scales_;
  Scalar constant_ = 0, constant_size_ = 0;
};

}  // namespace barrierfw::detail
