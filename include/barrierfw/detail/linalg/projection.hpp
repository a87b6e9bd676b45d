#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

/// Least squares on a few columns that may be dependent, by Gram–Schmidt applied twice. A column
/// that the earlier ones explain to half of its digits is left out, and gets the coefficient 0.
/// Eigen's pivoted QR would do as well, but takes seconds longer to compile in every job.
template <Real Scalar>
class Projection {
 public:
  explicit Projection(Matrix<Scalar> columns)
      : q_(std::move(columns)), r_(Matrix<Scalar>::Zero(q_.cols(), q_.cols())) {
    for (Index j = 0; j < q_.cols(); ++j) {
      const Scalar before = q_.col(j).norm();
      if (!orthogonalize(q_.col(j), r_.col(j), before, r_(j, j))) continue;
      q_.col(j) /= r_(j, j);
      kept_.push_back(j);
    }
  }

  [[nodiscard]] Index rank() const { return std::ssize(kept_); }

  /// Takes from v the combination of the columns that is nearest to it, and returns its weights.
  Vector<Scalar> remove_from(Vector<Scalar>& v) const {
    Vector<Scalar> weights = Vector<Scalar>::Zero(q_.cols());
    Scalar rest = 0;
    orthogonalize(v, weights, v.norm(), rest);
    for (Index k = rank() - 1; k >= 0; --k) {
      const Index j = at(kept_, k);
      weights[j] /= r_(j, j);
      weights.head(j) -= weights[j] * r_.col(j).head(j);
    }
    return weights;
  }

 private:
  /// Moves the parts of v along the kept columns into `shares`, and sets `rest` to the norm that is
  /// left of `before`. The second pass is needed only if the first cancelled. False if v vanished.
  bool orthogonalize(Eigen::Ref<Vector<Scalar>> v, Eigen::Ref<Vector<Scalar>> shares, Scalar before,
                     Scalar& rest) const {
    rest = before;
    for (int pass = 0; pass < 2 && !kept_.empty(); ++pass) {
      for (const Index j : kept_) {
        const Scalar share = q_.col(j).dot(v);
        v -= share * q_.col(j);
        shares[j] += share;
      }
      rest = v.norm();
      if (rest > before / 8) break;
    }
    return rest > std::sqrt(epsilon<Scalar>) * before;
  }

  Matrix<Scalar> q_, r_;
  Indices kept_;
};

}  // namespace barrierfw::detail
