#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/structure/declaration.hpp"

namespace barrierfw {

namespace tag {
/// Declares a `SeparableBarrier`.
struct Separable {};
}  // namespace tag

/// A barrier with one term for each entry of u. Homogeneity then leaves only one form:
/// f(u) = −Σ wⱼ ln uⱼ, with no constant. Where wⱼ is 0, uⱼ may be any number.
///
///     weights()          a reference to w ≥ 0
template <class F>
concept SeparableBarrier = Barrier<F> && Declaring<F, tag::Separable> && requires(F& f) {
  { f.weights() } -> std::convertible_to<Vector<typename F::Scalar>>;
  requires std::is_lvalue_reference_v<decltype(f.weights())>;
};

}  // namespace barrierfw
