#pragma once

#include <cmath>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/solvers/iterate.hpp"

namespace barrierfw {

/// The mean of a few of the oracle's answers, as few as make F finite. On a polyhedron most of its
/// coordinates are on their bounds. It is empty if none is found, or if x is too short to need one.
///
/// The first answer is for the gradient at `guide`, and each later one for that at the mean of the
/// guide and the answers so far. f(Ax) must be finite at the guide, which need not be feasible.
template <AnyProblem P, Real Scalar = typename P::Scalar>
Vector<Scalar> vertex_start(P& problem, const Vector<typename P::Scalar>& guide,
                            const Interrupt& interrupted = {}) {
  // So few variables fit into one cheap Newton step, and are better off at the oracle's own start.
  constexpr Index few = 64, most_vertices = 256;
  if (guide.size() <= few) return {};
  detail::CompositionOf<P> smooth(problem.barrier, problem.op);
  auto vertex = detail::blank_vertex<VertexOf<typename P::OracleType>>(guide.size());
  Vector<Scalar> mean = Vector<Scalar>::Zero(guide.size());
  for (Index count = 1; count <= most_vertices && !interrupted(); ++count) {
    const Scalar share = 1 / static_cast<Scalar>(count);
    if (!std::isfinite(smooth.reset(mean + share * (guide - mean)))) break;
    smooth.differentiate();
    if (!smooth.gradient().allFinite()) break;
    problem.oracle.minimize(smooth.gradient(), vertex);
    mean *= 1 - share;
    detail::add_vertex(mean, share, vertex);
    detail::snap(problem.oracle, mean);
    if (std::isfinite(smooth.reset(mean)))
      return problem.oracle.contains(mean) ? mean : Vector<Scalar>{};
  }
  return {};
}

}  // namespace barrierfw
