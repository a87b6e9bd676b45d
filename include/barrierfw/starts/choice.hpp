#pragma once

#include "barrierfw/correctors/choice.hpp"
#include "barrierfw/starts/back_projection.hpp"
#include "barrierfw/starts/sampled_start.hpp"
#include "barrierfw/starts/spanning_rows.hpp"
#include "barrierfw/starts/vertex_start.hpp"

namespace barrierfw::detail {

/// A working set begins with every variable that is off its bounds, so it wants a sparse start.
template <AnyProblem P, Real Scalar = typename P::Scalar>
Vector<Scalar> working_set_start([[maybe_unused]] P& problem,
                                 [[maybe_unused]] const Interrupt& interrupted) {
  using A = typename P::OperatorType;
  constexpr bool on_simplex = UnitSimplexOracle<typename P::OracleType>;
  // Full correction then goes first, and does better from inside the set.
  if (problem.oracle.constraints() > few_constraints) return {};
  if constexpr (OuterProductOperator<A>) {
    Vector<Scalar> spanning = SpanningRows(problem.op.features(), interrupted).start();
    if constexpr (!on_simplex) {
      if (spanning.size() > 0)
        return vertex_start(problem, spanning * problem.oracle.start().sum(), interrupted);
    }
    return spanning;
  } else if constexpr (!on_simplex) {
    return vertex_start(problem, problem.oracle.start(), interrupted);
  } else if constexpr (std::same_as<A, DenseOperator<Scalar>>) {
    const RowPeaks<Scalar> peaks = row_peaks(problem.op);
    const Ranks& ranks = ranks_of(problem.barrier);
    if (ranks.any(!peaks.nonnegative)) return {};
    return sampled_start(problem.op, problem.barrier.weights(), peaks.values, interrupted, ranks);
  } else {
    return {};
  }
}

/// The start from which the fastest corrector ends soonest, or nothing for the oracle's own.
template <AnyProblem P, Real Scalar = typename P::Scalar>
Vector<Scalar> fastest_start([[maybe_unused]] P& problem,
                             [[maybe_unused]] const Interrupt& interrupted) {
  if constexpr (DeclaredFirstHand<P> && (PoissonImageProblem<P> || PenalizedProblem<P>)) {
    return back_projection(problem);
  } else if constexpr (DeclaredFirstHand<P> && Corrector<WorkingSetNewton<Scalar>, Iterate<P>>) {
    return working_set_start(problem, interrupted);
  } else {
    return {};
  }
}

}  // namespace barrierfw::detail
