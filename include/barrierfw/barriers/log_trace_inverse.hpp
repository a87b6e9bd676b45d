#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/linalg/inverse_trace.hpp"
#include "barrierfw/structure/log_det.hpp"

namespace barrierfw {

/// f(U) = ln tr(BU⁻¹) on the positive definite matrices of order n, the A and I criteria of a
/// design. u holds U as for `LogDet`.
///
/// f is convex and logarithmically homogeneous with θ = 1, so the gap proves what it does for any
/// barrier. But f is not self-concordant, so Theorem 1 does not hold. Use it with `solve` or with
/// an exact line search.
template <Real S = double>
class LogTraceInverse {
 public:
  /// The scalar type.
  using Scalar = S;
  /// It is a `TraceInverseBarrier`.
  using Structure = Declares<LogTraceInverse, tag::TraceInverse>;

  /// B is the identity.
  explicit LogTraceInverse(Index order) {
    detail::require_nonempty(order, order, "barrier");
    root_.setIdentity(order, order);
  }

  /// B = KKᵀ, for the n rows of K in `root`. B should be positive definite: otherwise the least f
  /// may lie at a singular U, which a run can only approach.
  explicit LogTraceInverse(Matrix<S> root) : root_(std::move(root)) {
    detail::require_nonempty(root_.rows(), root_.cols(), "root");
    detail::require_entries(root_, detail::Sign::any, "root");
    if ((root_.array() == 0).all()) throw Error({"root"}, "every entry is 0");
  }

  /// n.
  [[nodiscard]] Index order() const { return root_.rows(); }
  /// K.
  [[nodiscard]] const Matrix<S>& root() const { return root_; }
  /// n².
  [[nodiscard]] Index dimension() const { return order() * order(); }
  /// 1, so a gap is a relative error of tr(BU⁻¹).
  [[nodiscard]] S theta() const { return 1; }

  /// f(U), or +∞ unless U is positive definite.
  [[nodiscard]] S value(const Vector<S>& u) const { return trace_at(u).value(); }

  /// ∇f(U) = −U⁻¹BU⁻¹ / tr(BU⁻¹).
  void gradient(const Vector<S>& u, Vector<S>& y) const {
    const Matrix<S> x = trace_at(u).solved();
    if (x.size() == 0) return void(y.setConstant(dimension(), -detail::infinity<S>));
    y = -detail::product(x, x.transpose()).reshaped();
  }

  /// The root of the curvature of f along W.
  [[nodiscard]] S local_norm(const Vector<S>& u, const Vector<S>& w) const {
    return std::sqrt(along(u, w, 0).curvature);
  }

  /// The derivatives of α ↦ f(U + αW).
  [[nodiscard]] Derivatives<S> along(const Vector<S>& u, const Vector<S>& w, S alpha) const {
    return trace_at(u + alpha * w).along(symmetric_part(w));
  }

 private:
  [[nodiscard]] Matrix<S> symmetric_part(const Vector<S>& flat) const {
    const auto matrix = Matrix<S>::Map(flat.data(), order(), order());
    return (matrix + matrix.transpose()) / 2;
  }

  [[nodiscard]] detail::InverseTrace<S> trace_at(const Vector<S>& u) const {
    return {symmetric_part(u), root_};
  }

  Matrix<S> root_;
};

static_assert(TraceInverseBarrier<LogTraceInverse<>>);

}  // namespace barrierfw
