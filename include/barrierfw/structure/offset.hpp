#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/structure/declaration.hpp"

namespace barrierfw {

namespace tag {
/// Declares an `OffsetOperator`.
struct Offset {};
}  // namespace tag

/// x ↦ Ax + b. This is the paper's device of (1.14): the linear map [A b], with its last coordinate
/// held at 1 and left out of x. So `apply` adds b, while `adjoint` and any columns are those of A.
///
///     linear()           a reference to the operator A
///     offset()           b
template <class A>
concept OffsetOperator = LinearOperator<A> && Declaring<A, tag::Offset> && requires(A& a) {
  requires LinearOperator<std::remove_cvref_t<decltype(a.linear())>>;
  { a.offset() } -> std::convertible_to<Vector<typename A::Scalar>>;
};

/// An operator without an offset, which maps 0 to 0.
template <class A>
concept HomogeneousOperator = LinearOperator<A> && !Declaring<A, tag::Offset>;

namespace detail {

/// The operator without its offset, if it has one.
template <LinearOperator A>
auto& linear_part(A& a) {
  if constexpr (OffsetOperator<A>) {
    return a.linear();
  } else {
    return a;
  }
}

}  // namespace detail
}  // namespace barrierfw
