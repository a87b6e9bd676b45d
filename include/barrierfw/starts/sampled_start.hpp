#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/correctors/working_set_newton.hpp"
#include "barrierfw/detail/solver/row_sample.hpp"
#include "barrierfw/detail/solver/run_method.hpp"
#include "barrierfw/operators/matrix.hpp"
#include "barrierfw/oracles/simplex.hpp"
#include "barrierfw/starts/row_peaks.hpp"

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

  [[nodiscard]] Vector<Scalar> find() && {
    const Vector<Scalar>& w = *weights_;
    const bool sparse =
        fit_even_sample() ? cover_missed() && (!fit_weighted_sample() || cover_missed())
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

  /// Fits a sample that has the true gradient at x, and nearly the true Hessian. False if x stays.
  ///
  /// The strain peakⱼ / (Ax)ⱼ bounds how much row j bends F. So rows are drawn in proportion to it,
  /// and by strata of it, which tend to hold rows that are alike. One pass gives the gradient r of
  /// all that the sample leaves out, and one more row stands for that: −⟨r, x⟩ ln ⟨r, ·⟩.
  bool fit_weighted_sample() {
    if ((*interrupted_)()) return false;
    for (const Index j : idle_rows_of(*weights_)) u_[j] = 1;
    const Vector<Scalar> strain = peaks_->cwiseQuotient(u_);
    Vector<Scalar> w = *weights_ / theta_ * rows_;
    // With next to no strain, as in daily returns, F is nearly quadratic and one round is enough.
    const Scalar own_strain = w.dot(strain), all_strain = ranks_.sum(own_strain);
    const Scalar mean_strain = all_strain / rows_;
    if (!(mean_strain > Scalar{1.125} && mean_strain < infinity<Scalar>)) return false;

    const auto support = static_cast<Scalar>(std::max<Index>(std::ssize(support_of(x_)), 10));
    const Scalar size = std::min(support * std::sqrt(rows_), rows_ / 6) * (own_strain / all_strain);
    const Vector<Scalar> chances =
        size > 0 ? sampling_chances<Scalar>(w.cwiseProduct(strain), size) : Vector<Scalar>{};
    const Indices chosen = stratified_sample(chances, strain);
    Vector<Scalar> weights(std::ssize(chosen) + 1), rest(op_->cols());
    const Index last = weights.size() - 1;
    for (Index k = 0; k < last; ++k) {
      const Index j = at(chosen, k);
      weights[k] = w[j] / chances[j];
      w[j] -= weights[k];
    }
    w.array() /= u_.array();
    op_->adjoint(w, rest);
    ranks_.add_up(rest);
    // On the simplex a constant changes no gradient, and it makes the row positive and nearly flat.
    rest.array() += rows_ - rest.minCoeff();
    weights[last] = rest.dot(x_) / static_cast<Scalar>(ranks_.size());
    if (ranks_.any(!std::isfinite(weights.sum() + rest.sum()))) return false;

    Matrix<Scalar> sample = gather(op_->view(), chosen, 1);
    sample.row(last) = rest;
    fit(DenseOperator<Scalar>{sample}, LogSum<Scalar>{weights, ranks_}, 1e-7);
    return true;
  }

  /// Moves x to the optimum of a sample.
  void fit(const DenseOperator<Scalar>& sample, const LogSum<Scalar>& f, double tolerance) {
    Options<Scalar> options{.tolerance = tolerance, .max_iterations = 10};
    options.start = std::move(x_);
    options.observer = [this](const Progress<Scalar>& /*now*/) { return !(*interrupted_)(); };
    x_ = run_method(Problem{f, sample, Simplex<Scalar>{sample.cols()}}, std::move(options),
                    std::optional{WorkingSetNewton<Scalar>{}})
             .x;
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
template <Real Scalar>
Vector<Scalar> sampled_start(const DenseOperator<Scalar>& op, const Vector<Scalar>& weights,
                             const Vector<Scalar>& peaks, const Interrupt& interrupted = {},
                             const Ranks& ranks = {}) {
  detail::require_size(weights.size(), op.rows(), "weights", "row");
  detail::require_size(peaks.size(), op.rows(), "peaks", "row");
  return detail::SampleFit<Scalar>(op, weights, peaks, interrupted, ranks).find();
}

}  // namespace barrierfw
