#pragma once

#include <optional>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/polytope/linear_system.hpp"
#include "barrierfw/problems/center/inequalities.hpp"

namespace barrierfw::detail {

/// The solution of a frame's least squares problem.
template <Real Scalar>
struct Fit {
  Vector<Scalar> step;    ///< In terms that only the frame's `move` need know.
  Vector<Scalar> growth;  ///< Gz.
};

/// The linear algebra of a center: coordinates x = origin + Bz on the solutions of some equations,
/// in which weighted rows G = −DAB keep lengths: ‖GᵀG − I‖ ≤ ½, but for any z that B ignores.
///
///   F(rows, equations, interrupted)
///   contradiction()        an equation that the others rule out, if there is one
///   dimension()            of the solutions
///   size()                 the length of z
///   origin(), reset()      a solution, and the way back to the first one
///   factor(d, exact, interrupted)
///                          finds B for the weights D; false if the rows leave a direction free.
///                          Unless `exact`, the factor need only serve `fit`
///   is_round()             whether the bound on GᵀG holds; if not, `factor` will try harder
///   fit(t)                 the `Fit` whose Gz is nearest to t, to a few digits
///   move(step)             moves the origin
///   apply(z), adjoint(y)   Gz and Gᵀy, to rounding
///   displacement(z)        Bz
///   rate_error()           Σⱼ |error of (Gz)ⱼ|, for each unit of ‖z‖
///   sizes(x)               to what the error of each xᵢ is relative, near the point x
///   drift(x)               how much each slack changes if x is moved onto the equations exactly
///
/// Any of them may throw `Unresolved`.
template <class F, class V = Vector<typename F::Scalar>>
concept Frame =
    Inequalities<typename F::Rows> && requires(F& frame, const V& v, const Interrupt& interrupted) {
      { frame.contradiction() } -> std::same_as<std::optional<Index>>;
      { frame.factor(v, true, interrupted) } -> std::same_as<bool>;
      { frame.fit(v) } -> std::same_as<Fit<typename F::Scalar>>;
      { frame.apply(v) } -> std::same_as<V>;
      { frame.adjoint(v) } -> std::same_as<V>;
    };

}  // namespace barrierfw::detail
