#pragma once

#include <optional>
#include <utility>

#include "barrierfw/core/together.hpp"
#include "barrierfw/correctors/choice.hpp"
#include "barrierfw/detail/solver/run_method.hpp"
#include "barrierfw/starts/choice.hpp"
#include "barrierfw/structure/complete.hpp"

namespace barrierfw {

/// Minimises F as fast as the structure that the parts declare allows. It picks the step, the
/// corrector and, unless the options have one, the start. Parts that declare nothing get
/// `FullCorrection`, and the same kind of certificate.
///
/// `options.method` can ask for one of the paper's plain methods instead.
template <AnyProblem P>
Result<typename P::Scalar> solve(P problem, Options<typename P::Scalar> options = {}) {
  detail::require_complete<typename P::BarrierType>();
  detail::require_complete<typename P::OperatorType>();
  detail::require_complete<typename P::OracleType>();
  return together(detail::for_ranks_of(problem.barrier, options).ranks, [&] {
    std::optional<decltype(detail::fastest_corrector<Iterate<P>>(problem))> corrector;
    Watch watch(options, problem.op.cols(), problem.op.rows());
    if (options.is_fast()) {
      corrector.emplace(detail::fastest_corrector<Iterate<P>>(problem));
      if (options.start.size() == 0) options.start = detail::fastest_start(problem, watch);
    }
    return detail::run_method(std::move(problem), std::move(options), std::move(corrector));
  });
}

}  // namespace barrierfw
