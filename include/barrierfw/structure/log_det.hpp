#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/structure/declaration.hpp"

// The two halves of a design. The solver works on a factor of the matrix if both are declared, and
// then computes the certificate from the declarations, not from `value` and `apply`.

namespace barrierfw {

namespace tag {
/// Declares a `LogDetBarrier`.
struct LogDet {};
/// Declares a `TraceInverseBarrier`.
struct TraceInverse {};
/// Declares an `OuterProductOperator`.
struct OuterProducts {};
}  // namespace tag

/// f(U) = −ln det U exactly, for a real symmetric U that lies in u column by column.
///
///     order()            the order of U
template <class F>
concept LogDetBarrier = Barrier<F> && Declaring<F, tag::LogDet> && requires(F& f) {
  { f.order() } -> std::convertible_to<Index>;
};

/// f(U) = ln tr(KᵀU⁻¹K) exactly, for U likewise.
///
///     order()            the order of U
///     root()             a reference to K, which has as many rows
template <class F>
concept TraceInverseBarrier = Barrier<F> && Declaring<F, tag::TraceInverse> && requires(F& f) {
  { f.order() } -> std::convertible_to<Index>;
  { f.root() } -> std::same_as<const Matrix<typename F::Scalar>&>;
};

/// A criterion of a design.
template <class F>
concept DesignBarrier = LogDetBarrier<F> || TraceInverseBarrier<F>;

/// x ↦ Σ xᵢ aᵢaᵢᵀ. An operator of your own holds an `OuterProducts` of the aᵢ, and forwards to it.
///
///     features()         what `OuterProducts::features` returns
template <class A>
concept OuterProductOperator =
    LinearOperator<A> && Declaring<A, tag::OuterProducts> && requires(A& a) {
      { a.features().order() } -> std::convertible_to<Index>;
    };

}  // namespace barrierfw
