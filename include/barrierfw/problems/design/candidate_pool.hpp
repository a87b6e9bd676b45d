#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/kernels/shortlist.hpp"
#include "barrierfw/detail/ranks/guard.hpp"
#include "barrierfw/operators/outer_products.hpp"
#include "barrierfw/problems/design/model.hpp"
#include "barrierfw/starts/spanning_rows.hpp"

namespace barrierfw::detail {

/// A few of each rank's candidates, gathered on all ranks as a small design of its own.
///
/// Once it is renewed at some weights, it holds every candidate that the oracle would pick there
/// from the whole data. So at those weights the small design's gap is that of the whole one.
template <Real Scalar>
class CandidatePool {
 public:
  /// It begins with rows that span, and with the support of `start`, which is this rank's part or
  /// empty. It borrows the model.
  CandidatePool(DenseView<Scalar> points, const DesignModel<Scalar>& model,
                const Vector<Scalar>& start, Ranks ranks)
      : points_(std::move(points)), whole_(&model), ranks_(std::move(ranks)) {
    require_shares(ranks_, count(), points_.cols(), "points");
    check_each_candidate(model, count(), ranks_);
    first_row_ = ranks_.before(count());
    has_fixed_ = ranks_.any(model.fixed.size() > 0);
    Indices chosen = support_of(start);
    if (count() > 0) {
      const Features<Scalar> own(points_, model.intercept);
      const SpanningRows<Scalar> spanning(own);
      chosen.insert(chosen.end(), spanning.rows().begin(), spanning.rows().end());
      const Index even = std::min(count(), std::max(own.order(), least_to_fill()));
      for (Index k = 0; k < even; ++k) chosen.push_back(k * count() / even);
    }
    gather_rows(std::move(chosen));
  }

  [[nodiscard]] const OuterProducts<Scalar>& op() const { return *op_; }
  [[nodiscard]] const Features<Scalar>& features() const { return op_->features(); }
  /// The model, with the costs and the fixed runs of the pool.
  [[nodiscard]] const DesignModel<Scalar>& model() const { return model_; }
  /// All of this rank's candidates, in the coordinates of the pool.
  [[nodiscard]] Features<Scalar> own_features() const { return features().over(points_); }
  /// The row of the whole data that a member is.
  [[nodiscard]] Index row_of(Index member) const { return static_cast<Index>(rows_[member]); }

  /// From a number for each member to one for each of this rank's candidates.
  [[nodiscard]] Vector<Scalar> own_part(const Vector<Scalar>& pooled) const {
    Vector<Scalar> own = Vector<Scalar>::Zero(count());
    for (Index k = first_member_; const Index i : members_) own[i] = pooled[k++];
    return own;
  }

  /// And back.
  [[nodiscard]] Vector<Scalar> pooled(const Vector<Scalar>& own) const {
    Vector<Scalar> all = Vector<Scalar>::Zero(rows_.size());
    all.segment(first_member_, std::ssize(members_)) = gather(own, members_);
    ranks_.add_up(all);
    return all;
  }

  /// Keeps the support of the pooled weights x, and adds at least each rank's `extra` best
  /// candidates. `form` is a criterion factor's at x. Returns x for the new pool.
  Vector<Scalar> renew(const Vector<Scalar>& x, const Matrix<Scalar>& form, Index extra) {
    const Vector<Scalar> own = own_part(x);
    promise_.resize(count());
    own_features().leverages(form, promise_);
    if (whole_->budget) {
      const auto costs = whole_->costs.array();
      promise_ = (costs > 0).select(promise_.array() / costs, Scalar{0});
    }
    extra = std::max(extra, least_to_fill());
    while (whole_->budget && extra < count() && cost_of_best(extra) < *whole_->budget) extra *= 2;
    Indices chosen = shortlist<Scalar>(count(), extra, [&](Index i) { return promise_[i]; });
    for (const Index i : members_) {
      if (own[i] != 0) chosen.push_back(i);
    }
    gather_rows(std::move(chosen));
    return pooled(own);
  }

 private:
  [[nodiscard]] Index count() const { return points_.rows(); }

  /// How many candidates a vertex has at the most, where each has a limited share.
  [[nodiscard]] Index least_to_fill() const {
    if (whole_->budget) return 1;
    const Scalar share = whole_->runs ? most_runs(*whole_) / static_cast<Scalar>(*whole_->runs)
                                      : whole_->max_share.value_or(1);
    if (!(share > 0)) return 1;  // The pool's own checks refuse this.
    return static_cast<Index>(std::min(1 / share, static_cast<Scalar>(count()))) + 2;
  }

  [[nodiscard]] Scalar cost_of_best(Index how_many) const {
    Best<Scalar> best(how_many);
    for (Index i = 0; i < count(); ++i) best.offer(i, promise_[i]);
    Indices chosen;
    best.append_to(chosen);
    return gather(whole_->costs, chosen).sum();
  }

  /// Candidates that are fixed or cost nothing have a weight in every design, so they always come.
  void gather_rows(Indices chosen) {
    for (const Index i : support_of(whole_->fixed)) chosen.push_back(i);
    for (Index i = 0; i < whole_->costs.size(); ++i) {
      if (whole_->costs[i] == 0) chosen.push_back(i);
    }
    std::ranges::sort(chosen);
    chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
    members_ = std::move(chosen);
    first_member_ = ranks_.before(std::ssize(members_));

    // Each rank fills in its own rows of a table of zeros.
    Matrix<Scalar> table = Matrix<Scalar>::Zero(ranks_.sum(std::ssize(members_)), points_.cols());
    rows_.setZero(table.rows());
    for (Index k = first_member_; const Index i : members_) {
      for (Index j = 0; j < table.cols(); ++j) table(k, j) = points_(i, j);
      rows_[k++] = static_cast<double>(first_row_ + i);
    }
    ranks_.add_up(table);
    ranks_.add_up(rows_);
    op_.emplace(std::move(table), Intercept{whole_->intercept});
    if (whole_->budget) model_.costs = pooled(whole_->costs);
    if (has_fixed_) model_.fixed = pooled(whole_->fixed);
  }

  DenseView<Scalar> points_;
  const DesignModel<Scalar>* whole_;
  DesignModel<Scalar> model_ = *whole_;
  Ranks ranks_;
  Index first_row_ = 0, first_member_ = 0;  ///< Where this rank's begin, in the data and the pool.
  bool has_fixed_ = false;
  Indices members_;  ///< Among this rank's candidates.
  Vector<double> rows_;
  Vector<Scalar> promise_;  ///< Minus the gradient, for each unit of cost.
  std::optional<OuterProducts<Scalar>> op_;
};

}  // namespace barrierfw::detail
