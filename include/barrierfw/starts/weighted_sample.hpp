#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/solver/row_sample.hpp"
#include "barrierfw/operators/matrix.hpp"

namespace barrierfw::detail {

/// Some rows that stand for all of −Σ wⱼ ln (Ax)ⱼ on the simplex: they have its gradient at one
/// point, and nearly its Hessian around that.
///
/// The strain peakⱼ / (Ax)ⱼ bounds how much row j bends F. So rows are drawn in proportion to it,
/// and by strata of it, which tend to hold rows that are alike. One pass gives the gradient r of
/// all that the sample leaves out, and one more row stands for that: −⟨r, x⟩ ln ⟨r, ·⟩.
template <Real Scalar>
class WeightedSample {
 public:
  /// Draws about `size` of this rank's rows. It must be anchored before it is used.
  WeightedSample(const DenseView<Scalar>& a, Vector<Scalar> weights, const Vector<Scalar>& strain,
                 Scalar size)
      : left_out_(std::move(weights)) {
    const Vector<Scalar> chances =
        size > 0 ? sampling_chances<Scalar>(left_out_.cwiseProduct(strain), size)
                 : Vector<Scalar>{};
    const Indices chosen = stratified_sample(chances, strain);
    weights_.resize(std::ssize(chosen) + 1);
    for (Index k = 0; const Index j : chosen) {
      weights_[k] = left_out_[j] / chances[j];
      left_out_[j] -= weights_[k++];
    }
    rows_ = gather(a, chosen, 1);
  }

  /// Each row's weight, less the one that it has in the sample.
  [[nodiscard]] const Vector<Scalar>& left_out() const { return left_out_; }
  [[nodiscard]] DenseOperator<Scalar> op() const { return DenseOperator<Scalar>{rows_}; }
  [[nodiscard]] const Vector<Scalar>& weights() const { return weights_; }

  /// Makes the gradient true at x, from this rank's `rest` = Aᵀ(left_out / Ax). θ is the sum of all
  /// the weights. False if something overflows.
  bool anchor(const Vector<Scalar>& x, Vector<Scalar> rest, Scalar theta, const Ranks& ranks) {
    ranks.add_up(rest);
    // On the simplex a constant changes no gradient, and it makes the row positive and nearly flat.
    rest.array() += theta - rest.minCoeff();
    const Index last = weights_.size() - 1;
    weights_[last] = rest.dot(x) / static_cast<Scalar>(ranks.size());
    rows_.row(last) = rest;
    return !ranks.any(!std::isfinite(weights_.sum() + rest.sum()));
  }

 private:
  Vector<Scalar> left_out_, weights_;
  Matrix<Scalar> rows_;
};

}  // namespace barrierfw::detail
