#pragma once

#include <utility>

#include "barrierfw/solvers/frank_wolfe.hpp"
#include "barrierfw/structure/offset.hpp"

namespace barrierfw {

/// Minimises the dual d(y) = f*(y) + h*(−A*y) by mirror descent with f* as its prox function: the
/// paper's Algorithm 2. The answer is the result's `y` and `dual_objective()`.
///
/// By Theorem 2 its iterates are y = ∇f(Ax) along Algorithm 1, and that is how they are computed:
/// no Bregman step has to be solved. By Proposition 5 the gap bounds d(y) − d* as well.
template <AnyProblem P>
Result<typename P::Scalar> mirror_descent(P problem, Options<typename P::Scalar> options = {}) {
  return frank_wolfe(std::move(problem), std::move(options), AdaptiveStep{});
}

/// d(y) of (3.1) at any y, or an upper bound on it if the oracle is inexact. −d(y) ≤ F*.
template <AnyProblem P>
  requires ConjugateBarrier<typename P::BarrierType>
typename P::Scalar dual_objective(P problem, const Vector<typename P::Scalar>& y) {
  detail::require_size(y.size(), problem.op.rows(), "y", "row of the operator");
  Vector<typename P::Scalar> cost(problem.op.cols());
  detail::whole_adjoint(problem.barrier, problem.op, y, cost);
  auto v = detail::blank_vertex<VertexOf<typename P::OracleType>>(cost.size());
  problem.oracle.minimize(cost, v);
  auto least = v.dot(cost) + problem.oracle.value(v) - detail::slack_of(problem.oracle);
  if constexpr (OffsetOperator<typename P::OperatorType>)
    least += detail::ranks_of(problem.barrier).sum(y.dot(problem.op.offset()));
  return problem.barrier.conjugate(y) - least - problem.constant;
}

/// The Bregman divergence of f*: f*(y) − f*(from) − ⟨∇f*(from), y − from⟩.
template <ConjugateBarrier F>
typename F::Scalar conjugate_divergence(F f, const Vector<typename F::Scalar>& y,
                                        const Vector<typename F::Scalar>& from) {
  detail::require_size(y.size(), f.dimension(), "y", "dimension of the barrier");
  detail::require_size(from.size(), f.dimension(), "from", "dimension of the barrier");
  const auto base = f.conjugate(from);
  if (!std::isfinite(base)) throw Error({"from"}, "it is outside the interior of the polar cone");
  Vector<typename F::Scalar> u(f.dimension());
  f.conjugate_gradient(from, u);
  return f.conjugate(y) - base - detail::ranks_of(f).sum(u.dot(y - from));
}

}  // namespace barrierfw
