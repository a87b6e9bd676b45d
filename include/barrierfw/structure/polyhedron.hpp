#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/structure/declaration.hpp"

namespace barrierfw {

namespace tag {
/// Declares a `PolyhedralOracle`.
struct Polyhedron {};
/// Declares a `UnitSimplexOracle`, together with `Polyhedron`.
struct UnitSimplex {};
/// Declares an `UnconstrainedOracle`.
struct Unconstrained {};
}  // namespace tag

/// One coordinate of a `PolyhedralOracle`.
template <Real Scalar = double>
struct Coordinate {
  Scalar lower = 0;                         ///< It must be finite.
  Scalar upper = detail::infinity<Scalar>;  ///< It may be infinite, if a constraint bounds it.
  Scalar slope = 0;                         ///< Its coefficient in h.
};

/// The right-hand side of one constraint of a `PolyhedralOracle`.
template <Real Scalar = double>
struct Constraint {
  Scalar limit = 1;       ///< The most that the left-hand side may be.
  bool equality = false;  ///< Whether it must be exactly that.
};

/// h(x) = ⟨slope, x⟩ on the x that lie within their bounds and meet some linear constraints,
/// Σᵢ coefficient(j, i) xᵢ ≤ limitⱼ or = limitⱼ. A bound need not be repeated as a constraint.
///
///     coordinate(i)      the `Coordinate` of xᵢ
///     constraints()      how many constraints there are
///     constraint(j)      the `Constraint` of row j
///     coefficient(j, i)  the coefficient of xᵢ in row j
///
/// Several threads may call these at once.
template <class H>
concept PolyhedralOracle = Oracle<H> && Declaring<H, tag::Polyhedron> && requires(const H& h) {
  { h.coordinate(Index{}) } -> std::same_as<Coordinate<typename H::Scalar>>;
  { h.constraints() } -> std::convertible_to<Index>;
  { h.constraint(Index{}) } -> std::same_as<Constraint<typename H::Scalar>>;
  { h.coefficient(Index{}, Index{}) } -> std::convertible_to<typename H::Scalar>;
};

/// The polyhedron x ≥ 0, Σ xᵢ = 1, with h = 0 on it. Homogeneity can replace this constraint.
template <class H>
concept UnitSimplexOracle = PolyhedralOracle<H> && Declaring<H, tag::UnitSimplex>;

/// An h that is 0 wherever f(Ax) is finite, so that the barrier alone confines x.
template <class H>
concept UnconstrainedOracle = Oracle<H> && Declaring<H, tag::Unconstrained>;

}  // namespace barrierfw
