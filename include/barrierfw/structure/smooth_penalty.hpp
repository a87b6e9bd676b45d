#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/structure/declaration.hpp"

namespace barrierfw {

namespace tag {
/// Declares a `SmoothPenaltyOracle`.
struct SmoothPenalty {};
}  // namespace tag

/// A convex function R of x ≥ 0 that is least at 0, and has two derivatives.
///
///     dimension()                       the length of x
///     value(x)                          R(x)
///     slope(x, d, α)                    the derivative of α ↦ R(x + α d)
///     add_gradient(x, g)                g += ∇R(x)
///     add_hessian_product(x, p, out)    out += ∇²R(x) p
///     add_hessian_diagonal(x, out)      out += the diagonal of ∇²R(x)
///
/// If x is an image, a member `shape()` that returns its `const Shape&` makes `NewtonCg` faster.
template <class R>
concept SmoothPrior =
    Real<typename R::Scalar> && std::copy_constructible<R> &&
    requires(const R& r, const Vector<typename R::Scalar>& x, Vector<typename R::Scalar>& out) {
      { r.dimension() } -> std::convertible_to<Index>;
      { r.value(x) } -> std::convertible_to<typename R::Scalar>;
      { r.slope(x, x, typename R::Scalar{}) } -> std::convertible_to<typename R::Scalar>;
      r.add_gradient(x, out);
      r.add_hessian_product(x, x, out);
      r.add_hessian_diagonal(x, out);
    };

/// h(x) = ⟨slope, x⟩ + R(x) on the x with 0 ≤ x ≤ upper and ⟨slope, x⟩ ≤ budget. The budget is
/// there to make the domain compact: a corrector assumes that it cuts off no optimum.
///
///     prior()            a reference to the `SmoothPrior` R
///     slope()            a reference to the slope, which is nonnegative
///     upper(), budget()
template <class H>
concept SmoothPenaltyOracle = Oracle<H> && Declaring<H, tag::SmoothPenalty> && requires(H& h) {
  requires SmoothPrior<std::remove_cvref_t<decltype(h.prior())>>;
  { h.slope() } -> std::same_as<const Vector<typename H::Scalar>&>;
  { h.upper() } -> std::convertible_to<typename H::Scalar>;
  { h.budget() } -> std::convertible_to<typename H::Scalar>;
};

}  // namespace barrierfw
