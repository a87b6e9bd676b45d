#pragma once

#include <string>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/error.hpp"

namespace barrierfw {

/// The problem (1.1): minimise F(x) = f(Ax) + h(x) + constant. It holds its parts by value; an
/// operator in turn only borrows the user's matrix.
template <Barrier F, LinearOperator A, Oracle H>
struct Problem {
  using Scalar = typename F::Scalar;
  using BarrierType = F;   ///< The type of f.
  using OperatorType = A;  ///< The type of A.
  using OracleType = H;    ///< The type of h.

  static_assert(std::same_as<Scalar, typename A::Scalar> &&
                    std::same_as<Scalar, typename H::Scalar>,
                "the barrier, the operator and the oracle must have the same Scalar");

  /// Throws unless the dimensions of the parts match. `offset` is the `constant`.
  Problem(F f, A a, H h, Scalar offset = 0)
      : barrier(std::move(f)), op(std::move(a)), oracle(std::move(h)), constant(offset) {
    require_match("barrier", barrier.dimension(), "rows", op.rows());
    require_match("oracle", oracle.dimension(), "columns", op.cols());
  }

  F barrier;        ///< The barrier f.
  A op;             ///< The operator A.
  H oracle;         ///< The function h, with its oracle.
  Scalar constant;  ///< It is added to every objective.

 private:
  static void require_match(const char* part, Index dimension, const char* side, Index extent) {
    if (dimension == extent) return;
    throw Error({part}, "its dimension is " + std::to_string(dimension) +
                            ", but the operator has " + std::to_string(extent) + " " + side);
  }
};

/// Any `Problem`.
template <class P>
concept AnyProblem = std::derived_from<
    P, Problem<typename P::BarrierType, typename P::OperatorType, typename P::OracleType>>;

/// F(x), computed from scratch; +∞ outside its domain.
template <AnyProblem P>
typename P::Scalar objective(P problem, const Vector<typename P::Scalar>& x) {
  using Scalar = typename P::Scalar;
  if (x.size() != problem.op.cols() || !problem.oracle.contains(x)) return detail::infinity<Scalar>;
  Vector<Scalar> u(problem.op.rows());
  problem.op.apply(x, u);
  return problem.barrier.value(u) + problem.oracle.value(x) + problem.constant;
}

}  // namespace barrierfw
