#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/correctors/working_set_newton.hpp"
#include "barrierfw/detail/solver/run_method.hpp"
#include "barrierfw/operators/matrix.hpp"
#include "barrierfw/oracles/simplex.hpp"
#include "barrierfw/starts/row_peaks.hpp"
#include "barrierfw/starts/weighted_sample.hpp"

namespace barrierfw {
namespace detail {

/// The steps of `sampled_start`. Each rank samples its own rows, and all fit the samples together.
template <Real Scalar>
class SampleFit {
 public:
  SampleFit(const DenseOperator<Scalar>& op, const Vector<Scalar>& weights,
            const Vector<Scalar>& peaks, const Interrupt& interrupted, Ranks ranks)
      : op_(&op),
        weights_(&weights),
        peaks_(&peaks),
        interrupted_(&interrupted),
        ranks_(std::move(ranks)),
        rows_(static_cast<Scalar>(ranks_.sum(op.rows()))),
        theta_(ranks_.sum(sum_of(weights))),
        x_(Vector<Scalar>::Zero(op.cols())),
        u_(op.rows()) {}

  [[nodiscard]] Vector<Scalar> find(std::optional<double> tolerance = {}) && {
    const Vector<Scalar>& w = *weights_;
    const bool sparse =
        fit_even_sample() ? cover_missed() && fit_weighted_sample(tolerance)
                          : cover(1, [&](Index j) { return w[j] > 0 ? Scalar(0.01) : Scalar{0}; });
    return sparse ? std::move(x_) : Vector<Scalar>{};
  }

 private:
  /// At the optimum every row has (Ax)ⱼ ≥ peakⱼ wⱼ / θ, and a row that a sample missed may not.
  bool cover_missed() {
    return cover(2 / rows_, [&](Index j) { return (*weights_)[j] / theta_; });
  }

  /// Like `find`, but the rank with the most weight goes down through the ever smaller samples on
  /// its own. So more rows do not mean more messages.
  [[nodiscard]] Vector<Scalar> find_on_one_rank() && {
    if (ranks_.alone()) return std::move(*this).find();
    const std::vector<Scalar> shares = ranks_.each(sum_of(*weights_));
    const auto root = static_cast<int>(std::ranges::max_element(shares) - shares.begin());
    if (ranks_.rank() == root) {
      Vector<Scalar> own = SampleFit(*op_, *weights_, *peaks_, {}, {}).find();
      if (own.size() > 0) x_ = std::move(own);
    }
    ranks_.broadcast(x_, root);
    return x_.sum() > 0 && cover_missed() ? std::move(x_) : Vector<Scalar>{};
  }

  /// False if there are too few rows to sample.
  bool fit_even_sample() {
    const Indices chosen = even_sample(op_->rows());
    const Vector<Scalar> weights = gather(*weights_, chosen);
    if (ranks_.sum(weights.size()) < 500 || !ranks_.any(!weights.isZero(0))) return false;
    const DenseOperator<Scalar> sample{gather(op_->view(), chosen)};
    x_ = SampleFit(sample, weights, gather(*peaks_, chosen), *interrupted_, ranks_)
             .find_on_one_rank();
    fit(sample, LogSum<Scalar>{weights, ranks_}, 1e-3);
    return true;
  }

  /// False if x is no longer sparse.
  bool fit_weighted_sample(std::optional<double> tolerance) {
    if ((*interrupted_)()) return true;
    std::optional<WeightedSample<Scalar>> sample = draw();
    if (!sample) return true;
    Vector<Scalar> rest(op_->cols());
    u_ = sample->left_out().cwiseQuotient(u_);
    op_->adjoint(u_, rest);
    if (!sample->anchor(x_, rest, rows_, ranks_)) return true;
    const Scalar gap = fit(sample->op(), LogSum<Scalar>{sample->weights(), ranks_}, 1e-7);
    // A round of the corrector on a matrix by rows copies some columns, which costs as much as
    // three passes over 250 of them.
    const bool dear_columns = !ranks_.any(!op_->view().row_major()) && op_->cols() <= 250;
    return (tolerance && dear_columns && refine(*sample, gap, *tolerance)) || cover_missed();
  }

  /// There is none if there is next to no strain, as in daily returns. Then F is nearly quadratic,
  /// and one round of the corrector is enough.
  std::optional<WeightedSample<Scalar>> draw() {
    for (const Index j : idle_rows_of(*weights_)) u_[j] = 1;
    const Vector<Scalar> strain = peaks_->cwiseQuotient(u_);
    Vector<Scalar> w = *weights_ / theta_ * rows_;
    const Scalar own_strain = w.dot(strain), all_strain = ranks_.sum(own_strain);
    const Scalar mean_strain = all_strain / rows_;
    if (!(mean_strain > Scalar{1.125} && mean_strain < infinity<Scalar>)) return std::nullopt;
    const auto support = static_cast<Scalar>(std::max<Index>(std::ssize(support_of(x_)), 10));
    const Scalar size = std::min(support * std::sqrt(rows_), rows_ / 6) * (own_strain / all_strain);
    return WeightedSample<Scalar>(op_->view(), std::move(w), strain, size);
  }

  /// Anchors the sample at its own optimum, again and again. Each time takes one pass, and shrinks
  /// the gap ten- to a hundredfold. True if the gap is then expected to be within the tolerance.
  bool refine(WeightedSample<Scalar>& sample, Scalar gap, double tolerance) {
    const Scalar target = static_cast<Scalar>(tolerance) * rows_;
    Vector<Scalar> rest(op_->cols());
    for (int passes = 6; passes-- > 0 && !(*interrupted_)();) {
      op_->detail_pull(x_, sample.left_out(), u_, rest);
      const bool missed = (u_.array() * theta_ < weights_->array() * peaks_->array() / 2).any();
      if (ranks_.any(missed) || !sample.anchor(x_, rest, rows_, ranks_)) return false;
      const Scalar before = std::exchange(
          gap, fit(sample.op(), LogSum<Scalar>{sample.weights(), ranks_}, tolerance / 40));
      const Scalar rate = gap / before;
      if (gap * std::clamp<Scalar>(2 * rate, Scalar(0.05), 1) <= target) return true;
      if (!(gap * std::pow(rate, passes + 1) <= target)) return false;
    }
    return false;
  }

  /// Moves x to the optimum of a sample, and returns the gap that it had before.
  Scalar fit(const DenseOperator<Scalar>& sample, const LogSum<Scalar>& f, double tolerance) {
    Options<Scalar> options{.tolerance = tolerance, .max_iterations = 10};
    options.start = std::move(x_);
    std::optional<Scalar> first;
    options.observer = [&](const Progress<Scalar>& now) {
      if (!first) first = now.gap;
      return !(*interrupted_)();
    };
    x_ = run_method(Problem{f, sample, Simplex<Scalar>{sample.cols()}}, std::move(options),
                    std::optional{WorkingSetNewton<Scalar>{}})
             .x;
    return ranks_.max(first.value_or(infinity<Scalar>));
  }

  /// Adds `share` to the best column of each row j that has (Ax)ⱼ < floor(j) · peakⱼ, and leaves
  /// u = Ax. False if that takes too many columns.
  template <std::invocable<Index> Floor>
  bool cover(Scalar share, Floor floor) {
    Vector<Scalar> column;
    op_->apply(x_, u_);
    for (Index j = 0, added = 0;; ++added) {
      while (j < op_->rows() && u_[j] >= floor(j) * (*peaks_)[j]) ++j;
      const int owner = ranks_.min(j < op_->rows() ? ranks_.rank() : ranks_.size());
      if (owner == ranks_.size()) break;
      if (added == 64) return false;
      UnitVertex best;
      Scalar weight = 0;
      if (owner == ranks_.rank()) {
        for (Index i = 1; i < op_->cols(); ++i) {
          if (op_->view()(j, i) > op_->view()(j, best.index)) best.index = i;
        }
        weight = std::max(share, floor(j++));
      }
      best.index = ranks_.sum(best.index);
      weight = ranks_.sum(weight);
      op_->apply(best, column);
      u_ += weight * column;
      x_[best.index] += weight;
    }
    if (!(x_.sum() > 0)) return false;
    u_ /= x_.sum();
    x_ /= x_.sum();
    return true;
  }

  const DenseOperator<Scalar>* op_;
  const Vector<Scalar>* weights_;
  const Vector<Scalar>* peaks_;
  const Interrupt* interrupted_;
  Ranks ranks_;
  Scalar rows_, theta_;  ///< Of all the ranks.
  Vector<Scalar> x_, u_;
};

}  // namespace detail

/// The start that `solve` gives −Σ wⱼ ln (Ax)ⱼ on the simplex, for a dense nonnegative A: a point
/// with few columns. It is empty if the answer will not be sparse, so that the barycentre is
/// better. Call it yourself only if you have the `row_peaks` already, which saves a pass over A.
///
/// A tall matrix gets the answer for an even sample of its rows, and then for a second sample that
/// is drawn in the light of the first. That is often so near that one round of the corrector ends
/// the run. The proof never rests on a sample. With `ranks`, each has its own rows of A.
///
/// Given the run's `tolerance`, it may go on to that by itself, where a round of the corrector
/// would have to copy columns.
template <Real Scalar>
Vector<Scalar> sampled_start(const DenseOperator<Scalar>& op, const Vector<Scalar>& weights,
                             const Vector<Scalar>& peaks, const Interrupt& interrupted = {},
                             const Ranks& ranks = {}, std::optional<double> tolerance = {}) {
  detail::require_size(weights.size(), op.rows(), "weights", "row");
  detail::require_size(peaks.size(), op.rows(), "peaks", "row");
  return detail::SampleFit<Scalar>(op, weights, peaks, interrupted, ranks).find(tolerance);
}

}  // namespace barrierfw
