#pragma once

#include <concepts>
#include <optional>

#include "barrierfw/core/types.hpp"
#include "barrierfw/core/vertex.hpp"

// The parts of  min f(Ax) + h(x).  Each names its `Scalar`. Output vectors arrive with the right
// size. The solver works on its own copy of every part, so members need not be const.

namespace barrierfw {

/// f: a θ-logarithmically-homogeneous self-concordant barrier on a cone, (P1) to (P3) of the paper.
///
///   dimension()        the length of u
///   theta()            θ, with f(tu) = f(u) − θ ln t
///   value(u)           f(u), and +∞ outside the cone's interior
///   gradient(u, y)     y = ∇f(u)
///   local_norm(u, w)   ‖w‖ᵤ = ⟨w, ∇²f(u) w⟩^½
///
/// Optional:
///   unit()             s ≤ 1 such that f / s is self-concordant, where f itself is not
///   along(u, w, a)     the `Derivatives` of a ↦ f(u + a w), when one sweep can give both
///   ranks()            a reference to the `Ranks` that share out u. The barrier's numbers are then
///                      those of the whole, and its vectors and the operator's rows are this
///                      rank's.
template <class F>
concept Barrier =
    Real<typename F::Scalar> && std::copy_constructible<F> &&
    requires(F& f, const Vector<typename F::Scalar>& u, Vector<typename F::Scalar>& y) {
      { f.dimension() } -> std::convertible_to<Index>;
      { f.theta() } -> std::convertible_to<typename F::Scalar>;
      { f.value(u) } -> std::convertible_to<typename F::Scalar>;
      f.gradient(u, y);
      { f.local_norm(u, u) } -> std::convertible_to<typename F::Scalar>;
    };

/// A barrier that knows its Fenchel conjugate, itself a barrier on the polar cone.
///
///   conjugate(y)               f*(y), and +∞ outside the polar cone's interior
///   conjugate_gradient(y, u)   u = ∇f*(y), the inverse of ∇f
template <class F>
concept ConjugateBarrier = Barrier<F> && requires(F& f, const Vector<typename F::Scalar>& y,
                                                  Vector<typename F::Scalar>& u) {
  { f.conjugate(y) } -> std::convertible_to<typename F::Scalar>;
  f.conjugate_gradient(y, u);
};

/// A: a linear map from the space of x to the space of u.
///
///   rows(), cols()     the lengths of u and of x
///   apply(x, u)        u = Ax
///   adjoint(y, g)      g = A*y
///
/// Optional:
///   apply(vertex, u)         for a `StructuredVertex`
///   adjoint_squared(d, s)    sᵢ = Σⱼ (dⱼ Aⱼᵢ)², which lets Newton–CG precondition exactly
template <class A>
concept LinearOperator =
    Real<typename A::Scalar> && std::copy_constructible<A> &&
    requires(A& a, const Vector<typename A::Scalar>& in, Vector<typename A::Scalar>& out) {
      { a.rows() } -> std::convertible_to<Index>;
      { a.cols() } -> std::convertible_to<Index>;
      a.apply(in, out);
      a.adjoint(in, out);
    };

namespace detail {

template <class H>
struct VertexType {
  using type = Vector<typename H::Scalar>;
};
template <class H>
  requires requires { typename H::Vertex; }
struct VertexType<H> {
  using type = typename H::Vertex;
};

}  // namespace detail

/// The type of an oracle's answers: its member type `Vertex`, or else a plain vector.
template <class H>
using VertexOf = typename detail::VertexType<H>::type;

/// h: a closed convex function with a compact domain, together with its oracle (1.3).
///
///   dimension()         the length of x
///   contains(x)         whether x is in the domain, give or take rounding
///   value(x)            h(x), for a point or a vertex of the domain
///   start()             a point of the domain, as central as is cheap
///   minimize(cost, v)   v = argmin ⟨cost, v⟩ + h(v)
///
/// Optional:
///   slack()             a proven bound on how far the last v was from minimal; it joins the gap
///   minimize(cost, x, v)   the same, for an inexact oracle that works from the current point x
///   snap(x)             moves a point that rounding has pushed out of the domain back into it
///   objection(x)        an `std::optional<Error>` that says why x is outside the domain
///   variation()         R_h of (2.9), or an upper bound on it
template <class H>
concept Oracle = Real<typename H::Scalar> && std::copy_constructible<H> &&
                 Vertex<VertexOf<H>, typename H::Scalar> &&
                 requires(H& h, const Vector<typename H::Scalar>& x, VertexOf<H>& v) {
                   { h.dimension() } -> std::convertible_to<Index>;
                   { h.contains(x) } -> std::convertible_to<bool>;
                   { h.value(x) } -> std::convertible_to<typename H::Scalar>;
                   { h.value(v) } -> std::convertible_to<typename H::Scalar>;
                   { h.start() } -> std::convertible_to<Vector<typename H::Scalar>>;
                   h.minimize(x, v);
                 };

/// What a step policy sees: φ(α) = f(Ax + α A(v − x)) + α (h(v) − h(x)) on [0, 1], which bounds F
/// from above along the way from x to the vertex v, (2.6).
///
///   gap()              G = −φ′(0)
///   local_norm()       D = φ″(0)^½
///   unit()             the barrier's `unit`
///   along(α)           the `Derivatives` of φ
///   minimizer()        the minimiser of φ, where it has a closed form
template <class S>
concept Segment = Real<typename S::Scalar> && requires(S& segment, typename S::Scalar alpha) {
  { segment.gap() } -> std::convertible_to<typename S::Scalar>;
  { segment.local_norm() } -> std::convertible_to<typename S::Scalar>;
  { segment.unit() } -> std::convertible_to<typename S::Scalar>;
  { segment.along(alpha) } -> std::same_as<Derivatives<typename S::Scalar>>;
  { segment.minimizer() } -> std::same_as<std::optional<typename S::Scalar>>;
};

/// A rule that picks α in [0, 1] for a segment.
template <class Step, class S>
concept StepPolicy = Segment<S> && requires(Step& step, S& segment) {
  { step(segment) } -> std::convertible_to<typename S::Scalar>;
};

/// A dual point y, and the lower bound −d(y) ≤ F* that it proves.
template <Real Scalar>
struct DualBound {
  Scalar value = -detail::infinity<Scalar>;  ///< Without the problem's `constant`.
  Vector<Scalar> y{};                        ///< The dual point.
};

/// A local method that runs after each step. `correct(iterate, x)` receives a copy of the iterate's
/// point in x, may move it within the domain of h, and returns whether it did. The solver keeps the
/// move only if F does not rise, so a corrector cannot spoil Theorem 1 or the certificate.
///
/// Optional:
///   bound()            a reference to its best `DualBound`, used whenever that beats the oracle's
template <class C, class I>
concept Corrector = requires(C& corrector, const I& iterate, Vector<typename I::Scalar>& x) {
  { corrector.correct(iterate, x) } -> std::convertible_to<bool>;
};

}  // namespace barrierfw
