#pragma once

#include <optional>
#include <utility>

#include "barrierfw/solvers/run.hpp"
#include "barrierfw/steps/adaptive.hpp"
#include "barrierfw/steps/exact_line_search.hpp"

namespace barrierfw::detail {

/// The step that a `Method` names. Choosing at run time compiles one loop for all the methods.
struct StepOfMethod {
  Method method;

  template <Segment S>
  typename S::Scalar operator()(S& segment) const {
    const bool exact = method == Method::fast || method == Method::exact;
    return exact ? ExactLineSearch{}(segment) : AdaptiveStep{}(segment);
  }
};

/// Runs to the end, with the step that `options.method` names.
template <AnyProblem P, Corrector<Iterate<P>> C>
Result<typename P::Scalar> run_method(P problem, Options<typename P::Scalar> options,
                                      std::optional<C> corrector) {
  const Method method = std::exchange(options.method, std::nullopt).value_or(Method::fast);
  Run<P, StepOfMethod, C> run(std::move(problem), std::move(options), {method},
                              std::move(corrector));
  run.finish();
  return std::move(run).result();
}

}  // namespace barrierfw::detail
