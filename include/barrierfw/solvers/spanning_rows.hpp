#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/detail/kernels/shortlist.hpp"
#include "barrierfw/detail/linalg/products.hpp"
#include "barrierfw/detail/storage/features.hpp"

namespace barrierfw::detail {

/// Rows that span the same space as all the rows, picked greedily for volume. They are the start of
/// the fast method, and their number is the rank.
///
/// It pivots among a sample, and reads the whole data only for directions that the sample lacks.
template <Real Scalar>
class SpanningRows {
 public:
  explicit SpanningRows(const Features<Scalar>& features)
      : features_(&features),
        missing_(Matrix<Scalar>::Identity(features.order(), features.order())) {
    const Index batch = std::min(features.count(), 200 + 8 * features.order());
    Indices sample;
    for (Index k = 0; k < batch; ++k) sample.push_back(k * features.count() / batch);
    const Scalar noise = rounding_level();
    pivot_among(sample, std::max(noise, 100 * std::sqrt(epsilon<Scalar>)));

    for (Index before = -1; !complete() && rank() > before;) {
      before = rank();
      const Vector<Scalar> distance = distances_from_span();
      Best<Scalar> farthest(batch);
      for (Index i = 0; i < distance.size(); ++i) farthest.offer(i, distance[i]);
      sample.clear();
      farthest.append_to(sample);
      pivot_among(sample, std::max(noise, distance.maxCoeff() / 100));
    }
  }

  [[nodiscard]] Index rank() const { return std::ssize(rows_); }
  [[nodiscard]] bool complete() const { return rank() == features_->order(); }
  [[nodiscard]] const Indices& rows() const { return rows_; }

  /// If the rank falls short: the last column of the data that is a combination of the others.
  [[nodiscard]] Index dependent_column() const {
    Index j = missing_.rows() - 1;
    while (j > 0 && missing_(j, j) < Scalar(1e-4)) --j;
    return j - (features_->intercept() ? 1 : 0);
  }

 private:
  /// How far from a subspace a row can seem through rounding alone. Data far from the origin was
  /// rounded before it was centred.
  [[nodiscard]] Scalar rounding_level() const {
    const Scalar offset = features_->origin().cwiseAbs().dot(features_->scale());
    const auto order = static_cast<Scalar>(features_->order());
    return std::min(epsilon<Scalar> * (32 * order + 2 * offset), Scalar(0.01));
  }

  /// Gram–Schmidt with pivoting, while some row is farther than `floor` from the span.
  void pivot_among(const Indices& candidates, Scalar floor) {
    Matrix<Scalar> rest = product(features_->gather(candidates), missing_);
    while (!complete()) {
      const Vector<Scalar> squares = squared_rows(rest);
      Index best = 0;
      if (!(squares.maxCoeff(&best) > floor * floor)) return;
      Vector<Scalar> q = product(missing_, rest.row(best).transpose());
      q.normalize();
      for (Matrix<Scalar>* rows : {&rest, &missing_}) {
        const Vector<Scalar> shares = product(*rows, q);
        for (Index j = 0; j < q.size(); ++j) rows->col(j) -= q[j] * shares;
      }
      rows_.push_back(at(candidates, best));
    }
  }

  [[nodiscard]] Vector<Scalar> distances_from_span() const {
    Vector<Scalar> distance(features_->count());
    features_->for_each_block(missing_.size(), [&](Block b, const Matrix<Scalar>& rows) {
      b.of(distance) = squared_rows(product(rows, missing_)).head(b.count).array().sqrt();
    });
    return distance;
  }

  const Features<Scalar>* features_;
  Matrix<Scalar> missing_;  ///< The projector onto what the rows so far do not span.
  Indices rows_;
};

}  // namespace barrierfw::detail
