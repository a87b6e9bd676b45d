#pragma once

#include <vector>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/structure/declaration.hpp"

namespace barrierfw {

namespace tag {
/// Declares a `ColumnOperator`.
struct ColumnAccess {};
}  // namespace tag

/// An operator that can give one column for much less than a product costs.
///
///     column(i, out)     out = column i of A, for an `Eigen::Ref<Vector<Scalar>>` of `rows()`
///
/// Optional:
///
///     entries()          the multiplications in one product, if fewer than rows × cols
///     columns(chosen, copies)   where each chosen column begins in memory. Those that do not lie
///                        in one piece already are first written to the matrix `copies`.
template <class A>
concept ColumnOperator =
    LinearOperator<A> && Declaring<A, tag::ColumnAccess> &&
    requires(A& a, Eigen::Ref<Vector<typename A::Scalar>> out) { a.column(Index{}, out); };

namespace detail {

template <LinearOperator A>
Index entries_in(A& a) {
  if constexpr (requires { a.entries(); }) {
    return a.entries();
  } else {
    return a.rows() * a.cols();
  }
}

/// Writes the chosen columns to `copies`, one by one, and returns where each begins.
template <class A, Real Scalar>
std::vector<const Scalar*> copy_columns(A& a, const Indices& chosen, Matrix<Scalar>& copies) {
  if (copies.cols() < std::ssize(chosen)) copies.resize(a.rows(), std::ssize(chosen));
  std::vector<const Scalar*> starts;
  for (const Index i : chosen) {
    Eigen::Ref<Vector<Scalar>> copy = copies.col(std::ssize(starts));
    a.column(i, copy);
    starts.push_back(copy.data());
  }
  return starts;
}

template <ColumnOperator A, Real Scalar>
std::vector<const Scalar*> columns_of(A& a, const Indices& chosen, Matrix<Scalar>& copies) {
  if constexpr (requires { a.columns(chosen, copies); }) {
    return a.columns(chosen, copies);
  } else {
    return copy_columns(a, chosen, copies);
  }
}

}  // namespace detail
}  // namespace barrierfw
