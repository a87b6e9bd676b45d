#pragma once

#include <cmath>

#include "barrierfw/detail/optional_members.hpp"

namespace barrierfw::detail {

/// A `LocalModel` of any barrier in the weights of some atoms, given their images under A.
template <Barrier F>
class AtomModel {
 public:
  using Scalar = typename F::Scalar;
  /// About ε^⅔, the error of a central difference at its best step.
  static constexpr Scalar hessian_noise =
      epsilon<Scalar> * static_cast<Scalar>(1U << (std::numeric_limits<Scalar>::digits / 3));

  AtomModel(F& f, const Matrix<Scalar>& images, const Vector<Scalar>& weights)
      : f_(&f), images_(&images), u_(images * weights), y_(u_.size()), w_(u_.size()) {}

  [[nodiscard]] Index size() const { return images_->cols(); }
  [[nodiscard]] Scalar unit() const { return unit_of(*f_); }
  [[nodiscard]] Scalar value() const { return f_->value(u_); }

  void gradient(Vector<Scalar>& g) {
    f_->gradient(u_, y_);
    g.noalias() = images_->transpose() * y_;
    ranks_of(*f_).add_up(g);
  }

  /// A barrier need not supply its Hessian, so this takes differences of gradients. Because f is
  /// self-concordant, one step length in the local norm suits every direction at every point.
  [[nodiscard]] Matrix<Scalar> hessian(const Indices& subset) {
    const Index k = std::ssize(subset);
    Matrix<Scalar> h(k, k);
    Vector<Scalar> point, behind(u_.size());
    for (Index j = 0; j < k; ++j) {
      w_ = images_->col(at(subset, j));
      const Scalar norm = f_->local_norm(u_, w_) / std::sqrt(unit());
      const Scalar step = std::cbrt(epsilon<Scalar>) / (norm > 0 ? norm : 1);
      f_->gradient(point = u_ + step * w_, y_);
      f_->gradient(point = u_ - step * w_, behind);
      y_ = (y_ - behind) / (2 * step);
      for (Index i = 0; i <= j; ++i) h(i, j) = h(j, i) = images_->col(at(subset, i)).dot(y_);
    }
    ranks_of(*f_).add_up(h);
    return h;
  }

  void aim(const Vector<Scalar>& direction) { w_.noalias() = *images_ * direction; }
  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) { return along_(*f_, u_, w_, alpha); }
  void advance(Scalar alpha) { u_ += alpha * w_; }

 private:
  F* f_;
  const Matrix<Scalar>* images_;
  Vector<Scalar> u_, y_, w_;
  Along<F> along_;
};

}  // namespace barrierfw::detail
