#pragma once

#include "barrierfw/correctors/damped_newton.hpp"
#include "barrierfw/correctors/factored_descent.hpp"
#include "barrierfw/correctors/full_correction.hpp"
#include "barrierfw/correctors/newton_cg.hpp"
#include "barrierfw/correctors/primal_dual.hpp"
#include "barrierfw/correctors/working_set_newton.hpp"

namespace barrierfw::detail {

/// A problem in which every declaration was made by the part itself.
template <class P>
concept DeclaredFirstHand =
    !InheritsStructure<typename P::BarrierType> && !InheritsStructure<typename P::OperatorType> &&
    !InheritsStructure<typename P::OracleType>;

/// The fastest corrector that the declared structure allows, for the iterates I of `problem`. Each
/// corrector states what it needs as a constraint on its `correct`.
template <class I, class P = typename I::ProblemType>
auto fastest_corrector([[maybe_unused]] P& problem) {
  using Scalar = typename P::Scalar;
  if constexpr (!DeclaredFirstHand<P>) {
    return FullCorrection<Scalar>{};
  } else if constexpr (Corrector<WorkingSetNewton<Scalar>, I>) {
    return WorkingSetNewton<Scalar>{};
  } else if constexpr (Corrector<NewtonCg<Scalar>, I>) {
    return NewtonCg<Scalar>{};
  } else if constexpr (Corrector<DampedNewton<Scalar>, I>) {
    return DampedNewton<Scalar>{};
  } else if constexpr (Corrector<PrimalDual<Scalar>, I>) {
    // Near the optimum the cut is at its hardest, and this corrector proves more than it could.
    problem.oracle.base().limit_rounds(1);
    return PrimalDual<Scalar>{};
  } else if constexpr (Corrector<FactoredDescent<Scalar>, I>) {
    return FactoredDescent<Scalar>{};
  } else if constexpr (Corrector<FactoredDescent<std::complex<Scalar>>, I>) {
    return FactoredDescent<std::complex<Scalar>>{};
  } else {
    return FullCorrection<Scalar>{};
  }
}

}  // namespace barrierfw::detail
