#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/kernels/shortlist.hpp"
#include "barrierfw/detail/linalg/products.hpp"
#include "barrierfw/detail/storage/features.hpp"

namespace barrierfw {

/// Rows that span the same space as all the rows, picked greedily for volume. They are the start of
/// the fast method, and their number is the rank.
///
/// It pivots among a sample, and reads the whole data only for directions that the sample lacks.
template <Real Scalar>
class SpanningRows {
 public:
  /// `features` are those of an `OuterProducts`.
  explicit SpanningRows(const detail::Features<Scalar>& features, const Interrupt& interrupted = {})
      : features_(&features),
        missing_(Matrix<Scalar>::Identity(features.order(), features.order())) {
    const Index batch =
        std::min({features.count(), 200 + 8 * features.order(), 900 + features.order()});
    std::vector<Index> sample;
    for (Index k = 0; k < batch; ++k) sample.push_back(k * features.count() / batch);
    const Scalar noise = rounding_level();
    pivot_among(sample, std::max(noise, 100 * std::sqrt(detail::epsilon<Scalar>)), interrupted);

    for (Index before = -1; !complete() && rank() > before && !cut_short_;) {
      before = rank();
      const Vector<Scalar> distance = distances_from_span();
      detail::Best<Scalar> farthest(batch);
      for (Index i = 0; i < distance.size(); ++i) farthest.offer(i, distance[i]);
      sample.clear();
      farthest.append_to(sample);
      pivot_among(sample, std::max(noise, distance.maxCoeff() / 100), interrupted);
    }
  }

  /// Whether the search was interrupted. Then the rank may be greater than it says.
  [[nodiscard]] bool cut_short() const { return cut_short_; }
  /// How many rows were found.
  [[nodiscard]] Index rank() const { return std::ssize(rows_); }
  /// Whether they determine all the parameters.
  [[nodiscard]] bool complete() const { return rank() == features_->order(); }
  /// The rows that were found.
  [[nodiscard]] const std::vector<Index>& rows() const { return rows_; }

  /// Equal weights on them, or nothing unless they are complete.
  [[nodiscard]] Vector<Scalar> start() const {
    if (!complete()) return {};
    Vector<Scalar> x = Vector<Scalar>::Zero(features_->count());
    for (const Index i : rows_) x[i] = 1 / static_cast<Scalar>(rank());
    return x;
  }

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
    return std::min(detail::epsilon<Scalar> * (32 * order + 2 * offset), Scalar(0.01));
  }

  /// Gram–Schmidt with pivoting, while some row is farther than `floor` from the span.
  void pivot_among(const std::vector<Index>& candidates, Scalar floor,
                   const Interrupt& interrupted) {
    Matrix<Scalar> rest = features_->gather(candidates);
    Vector<Scalar> squares = Vector<Scalar>::Zero(rest.rows());
    Scalar trusted = 0;
    while (!complete()) {
      cut_short_ =
          missing_.size() > 10'000 && interrupted();  // A small search is soon over anyway.
      if (cut_short_) return;
      // Each pivot only lowers the squared distances. They are found anew once they lose digits.
      if (!(squares.maxCoeff() > trusted)) {
        rest = detail::product(rest, missing_);
        squares = detail::squared_rows(rest);
        trusted = squares.maxCoeff() / 1000;
      }
      Index best = 0;
      if (!(squares.maxCoeff(&best) > floor * floor)) return;
      Vector<Scalar> q =
          detail::product(missing_, detail::product(missing_, rest.row(best).transpose()));
      q.normalize();
      squares -= detail::product(rest, q).cwiseAbs2();
      const Vector<Scalar> shares = detail::product(missing_, q);
      for (Index j = 0; j < q.size(); ++j) missing_.col(j) -= q[j] * shares;
      rows_.push_back(detail::at(candidates, best));
    }
  }

  [[nodiscard]] Vector<Scalar> distances_from_span() const {
    Vector<Scalar> distance(features_->count());
    features_->for_each_block(missing_.size(), [&](detail::Block b, const Matrix<Scalar>& rows) {
      b.of(distance) =
          detail::squared_rows(detail::product(rows, missing_)).head(b.count).array().sqrt();
    });
    return distance;
  }

  const detail::Features<Scalar>* features_;
  Matrix<Scalar> missing_;  ///< The projector onto what the rows so far do not span.
  std::vector<Index> rows_;
  bool cut_short_ = false;
};

}  // namespace barrierfw
