#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/structure/declaration.hpp"

namespace barrierfw {

namespace tag {
/// Declares a `LinearTermOracle`.
struct LinearTerm {};
}  // namespace tag

/// h(x) = base(x) + ⟨slope, x⟩, on the domain of the base.
///
///     base()             a reference to the oracle that `minimize` calls
///     slope()            a reference to the slope
template <class H>
concept LinearTermOracle = Oracle<H> && Declaring<H, tag::LinearTerm> && requires(H& h) {
  requires Oracle<std::remove_cvref_t<decltype(h.base())>>;
  { h.slope() } -> std::same_as<const Vector<typename H::Scalar>&>;
};

/// A `LinearTermOracle` whose base is exactly the type `Base`.
template <class H, class Base>
concept LinearTermOn = LinearTermOracle<H> && requires(H& h) {
  { h.base() } -> std::same_as<Base&>;
};

}  // namespace barrierfw
