#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/structure/declaration.hpp"

namespace barrierfw {

namespace tag {
/// Declares an `AmplitudeOperator`.
struct Amplitudes {};
}  // namespace tag

/// An operator on matrices whose measurements of X = VVᴴ are the squared norms of amplitudes that
/// are linear in V. A thin V is then measured without forming X.
///
///     Entry                       the type of the entries of V
///     amplitudes(V, z)            a real z, whose row j has the squared norm A(VVᴴ)ⱼ
///     back_project(y, z, out)     out = (A*y) V, from the amplitudes z of V
template <class A>
concept AmplitudeOperator =
    LinearOperator<A> && Declaring<A, tag::Amplitudes> &&
    requires(A& a, Matrix<typename A::Entry>& v, Matrix<typename A::Scalar>& z,
             const Vector<typename A::Scalar>& y) {
      a.amplitudes(v, z);
      a.back_project(y, z, v);
    };

}  // namespace barrierfw
