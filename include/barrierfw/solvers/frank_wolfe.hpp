#pragma once

#include <utility>

#include "barrierfw/core/together.hpp"
#include "barrierfw/solvers/run.hpp"
#include "barrierfw/steps/adaptive.hpp"

namespace barrierfw {

/// The iterates of `frank_wolfe`, as a range that the caller drives:
///
///     auto run = iterates(problem);
///     for (const auto& at : run) if (at.gap < 0.01) break;
///     auto result = run.result();
template <AnyProblem P, StepPolicy<Iterate<P>> Step = AdaptiveStep,
          Corrector<Iterate<P>> C = NoCorrector>
[[nodiscard]] Run<P, Step, C> iterates(P problem, Options<typename P::Scalar> options = {},
                                       Step step = {}, C corrector = {}) {
  return {std::move(problem), std::move(options), std::move(step), std::move(corrector)};
}

/// Minimises F by the generalized Frank–Wolfe method. With the default step and no corrector this
/// is the paper's Algorithm 1, which needs O(1/ε) iterations; a corrector brings high accuracy.
template <AnyProblem P, StepPolicy<Iterate<P>> Step = AdaptiveStep,
          Corrector<Iterate<P>> C = NoCorrector>
Result<typename P::Scalar> frank_wolfe(P problem, Options<typename P::Scalar> options = {},
                                       Step step = {}, C corrector = {}) {
  return together(detail::ranks_of(problem.barrier), [&] {
    auto run =
        iterates(std::move(problem), std::move(options), std::move(step), std::move(corrector));
    run.finish();
    return std::move(run).result();
  });
}

}  // namespace barrierfw
