#pragma once

#include <utility>

#include "barrierfw/core/watch.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/solvers/solve.hpp"

namespace barrierfw::detail {

/// Ends a job whose answer is known without a solve. The observer sees it as the only iterate.
template <Real Scalar>
Result<Scalar> known_answer(Result<Scalar> answer, Watch<Scalar>& watch) {
  answer.status = Status::converged;
  answer.seconds = watch.seconds();
  watch.show({0, answer.seconds, answer.objective, 0, answer.theta, answer.x, answer.y});
  return answer;
}

}  // namespace barrierfw::detail
