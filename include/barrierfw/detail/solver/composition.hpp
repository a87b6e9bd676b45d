#pragma once

#include <optional>

#include "barrierfw/detail/optional_members.hpp"

namespace barrierfw::detail {

/// The smooth part f(Ax) at the current x, and along the way to a vertex. It keeps u = Ax up to
/// date, so that an iteration costs one product with A* and one with the vertex.
template <Barrier F, LinearOperator A>
class Composition {
 public:
  using Scalar = typename F::Scalar;

  Composition(F& f, A& a)
      : f_(&f), a_(&a), u_(a.rows()), y_(a.rows()), w_(a.rows()), g_(a.cols()) {}

  /// Recomputes from x, and returns f(Ax).
  Scalar reset(const Vector<Scalar>& x) {
    a_->apply(x, u_);
    return f_->value(u_);
  }

  /// Brings `dual` and `gradient` up to date.
  void differentiate() {
    f_->gradient(u_, y_);
    whole_adjoint(*f_, *a_, y_, g_);
  }

  [[nodiscard]] const Vector<Scalar>& image() const { return u_; }
  [[nodiscard]] const Vector<Scalar>& dual() const { return y_; }
  [[nodiscard]] const Vector<Scalar>& gradient() const { return g_; }

  /// Σ |yⱼuⱼ|: how much f moves when every entry of u is off by one part in one. It is θ for a
  /// log-sum, and grows with the condition number for a log-det.
  [[nodiscard]] Scalar sensitivity() const {
    return ranks_of(*f_).sum(y_.cwiseProduct(u_).cwiseAbs().sum());
  }

  [[nodiscard]] Scalar cancellation() const { return cancellation_of(*f_, u_); }

  /// Turns towards a vertex: w = A(v − x).
  template <Vertex<Scalar> V>
  void aim(const V& v) {
    apply_vertex(*a_, v, dense_, w_);
    w_ -= u_;
  }

  [[nodiscard]] Scalar local_norm() { return f_->local_norm(u_, w_); }
  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) { return along_(*f_, u_, w_, alpha); }
  [[nodiscard]] std::optional<Scalar> minimizer() const { return std::nullopt; }

  /// Steps by α to the point x, and returns f(Ax).
  Scalar advance(Scalar alpha, const Vector<Scalar>& x) {
    if (alpha > Scalar{0.5}) return reset(x);  // u + αw may cancel down to rounding.
    u_ += alpha * w_;
    return f_->value(u_);
  }

 private:
  F* f_;
  A* a_;
  Vector<Scalar> u_, y_, w_, g_, dense_;
  Along<F> along_;
};

}  // namespace barrierfw::detail
