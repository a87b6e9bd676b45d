#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "barrierfw/detail/line_minimum.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"

namespace barrierfw::detail {

/// Newton's method for z ↦ −Σ ln (s + Gz)ⱼ, at z = 0.
template <Real Scalar>
class SlackNewton {
 public:
  /// False if the Hessian is singular or not finite.
  bool compute(const ColumnPanel<Scalar>& rates, const Vector<Scalar>& slacks) {
    const Vector<Scalar> inverse = slacks.cwiseInverse();
    Indices all(static_cast<std::size_t>(rates.cols()));
    std::iota(all.begin(), all.end(), 0);
    hessian_ = rates.gram(all, inverse);
    // The ridge lets a Hessian pass that rounding has made indefinite, and still gives descent.
    hessian_.diagonal() *= 1 + static_cast<Scalar>(4 * rates.cols() + 16) * epsilon<Scalar>;
    if (!hessian_.allFinite() || cholesky_.compute(hessian_).info() != Eigen::Success) return false;
    step_ = solve(rates, inverse);
    growth_.resize(rates.rows());
    rates.apply(step_, growth_);
    growth_.array() *= inverse.array();
    return growth_.allFinite();
  }

  /// H⁻¹Gᵀy.
  [[nodiscard]] Vector<Scalar> solve(const ColumnPanel<Scalar>& rates,
                                     const Vector<Scalar>& y) const {
    Vector<Scalar> right(rates.cols());
    rates.adjoint(y, right);
    return cholesky_.solve(right);
  }

  /// How each slack grows, as a fraction of itself, over the full step. Its norm is the decrement.
  /// If no entry reaches 1, then (1 − growth) / s is a positive y with Gᵀy = 0.
  [[nodiscard]] const Vector<Scalar>& growth() const { return growth_; }

  /// ‖H − I‖ in the Frobenius norm.
  [[nodiscard]] Scalar distortion() const {
    return (hessian_ - Matrix<Scalar>::Identity(step_.size(), step_.size())).norm();
  }

  /// The step, with the best length. Along a ray that is only some large one.
  [[nodiscard]] Vector<Scalar> damped_step() const {
    const Scalar reach = 1 / std::max(-growth_.minCoeff(), Scalar(1e-6));
    const auto along = [&](Scalar fraction) -> Derivatives<Scalar> {
      const auto after = 1 + fraction * reach * growth_.array();
      if (!(after.minCoeff() > 0)) return {};
      const auto ratio = reach * growth_.array() / after;
      return {-ratio.sum(), ratio.square().sum()};
    };
    // This near, the full step converges quadratically, and slopes are mostly rounding.
    if (growth_.norm() < Scalar(0.01)) return step_;
    const Scalar guess = 1 / (reach + 1), descent = reach * growth_.squaredNorm();
    return reach * line_minimum(along, descent, guess, Scalar(0.01)) * step_;
  }

  /// Changes the basis of z to one in which this Hessian is the identity.
  void whiten(Matrix<Scalar>& basis) const {
    cholesky_.matrixU().template solveInPlace<Eigen::OnTheRight>(basis);
  }

 private:
  Vector<Scalar> step_, growth_;
  Matrix<Scalar> hessian_;
  Eigen::LLT<Matrix<Scalar>> cholesky_{Matrix<Scalar>::Ones(1, 1)};
};

/// The corrector for the analytic center (1.14): a damped Newton step in x, with t held at 1.
template <Real Scalar>
class DampedNewton {
 public:
  template <class I>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    const Index n = x.size() - 1;
    const ColumnPanel<Scalar> rates(iterate.problem().op.view().stored(), n);
    if (!newton_.compute(rates, iterate.detail_smooth().image())) return false;
    x.head(n) += newton_.damped_step();
    return true;
  }

 private:
  SlackNewton<Scalar> newton_;
};

}  // namespace barrierfw::detail
