#pragma once

#include <utility>

#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/solvers/run.hpp"
#include "barrierfw/steps/adaptive.hpp"
#include "barrierfw/steps/exact_line_search.hpp"

namespace barrierfw::detail {

template <Real Scalar>
bool is_fast(const Options<Scalar>& options) {
  return options.method.value_or(Method::fast) == Method::fast;
}

/// Throws if a solve would refuse these options.
template <Real Scalar>
void require_valid(const Options<Scalar>& options) {
  [[maybe_unused]] const Stopping<Scalar> checked(
      {options.tolerance, options.max_iterations, options.time_limit});
}

/// The step that a `Method` names.
struct StepOfMethod {
  Method method;

  template <Segment S>
  typename S::Scalar operator()(S& segment) const {
    const bool exact = method == Method::fast || method == Method::exact;
    return exact ? ExactLineSearch{}(segment) : AdaptiveStep{}(segment);
  }
};

/// Solves a job's problem by the method that `options` names. `clock` began with the job's call.
template <AnyProblem P, Corrector<Iterate<P>> C>
Result<typename P::Scalar> solve(P problem, Options<typename P::Scalar> options, C corrector,
                                 Stopwatch clock) {
  const Method method = std::exchange(options.method, std::nullopt).value_or(Method::fast);
  std::optional<C> chosen;
  if (method == Method::fast) chosen.emplace(std::move(corrector));
  Run<P, StepOfMethod, C> run(std::move(problem), std::move(options), {method}, std::move(chosen),
                              clock);
  run.finish();
  return std::move(run).result();
}

/// The indices at which x is not 0.
template <Real Scalar>
Indices support_of(const Vector<Scalar>& x) {
  Indices support;
  for (Index i = next_nonzero(x, 0); i < x.size(); i = next_nonzero(x, i + 1)) support.push_back(i);
  return support;
}

}  // namespace barrierfw::detail
