#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/correctors/full_correction.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/problems/common/restated.hpp"
#include "barrierfw/problems/common/solve.hpp"

namespace barrierfw {

/// `x` is a subgradient of ξ at the answer, in the limit, and the objective is that of the
/// subproblem's dual, which is the one that Frank–Wolfe solves.
template <Real Scalar = double>
struct BregmanResult : Result<Scalar> {
  Vector<Scalar> point{};  ///< The next iterate of the proximal-point method; positive.
  Scalar value = 0;        ///< ξ(point) + D(point, center) / β, at most `gap` above its minimum.
};

namespace detail {

/// In x = (s, t), with s in the domain of ξ* and t held at 1, the map (s, t) ↦ β s + t / center.
template <Real S>
struct ProximalOperator {
  using Scalar = S;
  S beta;
  Vector<S> shift;

  [[nodiscard]] Index rows() const { return shift.size(); }
  [[nodiscard]] Index cols() const { return rows() + 1; }
  void apply(const Vector<S>& x, Vector<S>& u) const {
    u = beta * x.head(rows()) + x[rows()] * shift;
  }
  void adjoint(const Vector<S>& y, Vector<S>& g) const { g << beta * y, shift.dot(y); }
};

/// h(s, t) = ξ*(s), with t held at 1.
template <Oracle H>
class HeldAtOne {
 public:
  using Scalar = typename H::Scalar;

  explicit HeldAtOne(H h) : h_(std::move(h)), v_(blank_vertex<VertexOf<H>>(h_.dimension())) {}

  static Vector<Scalar> lifted(const Vector<Scalar>& s) {
    return (Vector<Scalar>(s.size() + 1) << s, 1).finished();
  }

  Index dimension() { return h_.dimension() + 1; }
  Vector<Scalar> start() { return lifted(h_.start()); }
  bool contains(const Vector<Scalar>& x) { return h_.contains(head(x)); }
  Scalar value(const Vector<Scalar>& x) { return h_.value(head(x)); }
  Scalar slack() { return slack_of(h_); }

  void snap(Vector<Scalar>& x) {
    detail::snap(h_, head(x));
    x << s_, 1;
  }

  void minimize(const Vector<Scalar>& cost, Vector<Scalar>& v) {
    h_.minimize(head(cost), v_);
    s_.setZero();
    add_vertex(s_, Scalar{1}, v_);
    v << s_, 1;
  }

 private:
  Vector<Scalar>& head(const Vector<Scalar>& x) { return s_ = x.head(x.size() - 1); }

  H h_;
  VertexOf<H> v_;
  Vector<Scalar> s_;
};

}  // namespace detail

/// One step (3.2) of the Bregman proximal-point method with Burg's entropy:
///
///     minimise  ξ(p) + D(p, center) / β  over p > 0,   D(p, c) = Σ pᵢ/cᵢ − ln(pᵢ/cᵢ) − 1.
///
/// ξ is convex and Lipschitz, and is given through its conjugate: `conjugate` is ξ* with its
/// oracle, so that ξ(p) = max ⟨p, s⟩ − ξ*(s). For ξ = ‖p − b‖₁, it is the box [−1, 1]ᵐ with the
/// slope b.
///
/// This is the dual (3.1) of minimising −Σ ln(β sᵢ + 1/cᵢ) / β + ξ*(s), so θ = m / β. The minimum
/// exists only if some s in the domain of ξ* has βs + 1/c > 0. If the oracle's start is not one,
/// pass one as `options.start`; s = 0 will do whenever ξ is bounded below.
template <Oracle H, DenseMatrix M, Real Scalar = typename H::Scalar>
BregmanResult<Scalar> bregman_proximal_step(H conjugate, const M& center, typename H::Scalar beta,
                                            Options<typename H::Scalar> options = {}) {
  const detail::Stopwatch clock;
  const Vector<Scalar> c = detail::to_vector<Scalar>(center, "center");
  const Index m = c.size();
  detail::require_size(m, conjugate.dimension(), "center", "dimension of the conjugate");
  detail::require_entries(c, detail::Sign::positive, "center");
  detail::require_entry(beta, detail::Sign::positive, "beta");

  using Lifted = detail::HeldAtOne<H>;
  if (options.start.size() > 0) {
    detail::require_size(options.start.size(), m, "start", "entry of center");
    options.start = Lifted::lifted(options.start);
  }
  const detail::ProximalOperator<Scalar> op{beta, c.cwiseInverse()};
  detail::observe_through(options, [m](const Vector<Scalar>& x) { return x.head(m).eval(); });
  const Scalar constant = -c.array().log().sum() / beta;
  const LogSum<Scalar> f{Vector<Scalar>::Constant(m, 1 / beta)};
  BregmanResult<Scalar> result{detail::solve(Problem{f, op, Lifted{std::move(conjugate)}, constant},
                                             std::move(options), FullCorrection<Scalar>{}, clock)};
  result.x.conservativeResize(m);
  result.point = -beta * result.y;
  result.value = result.dual_objective();
  return result;
}

}  // namespace barrierfw
