#pragma once

#include <utility>

#include "barrierfw/barriers/log_det.hpp"
#include "barrierfw/operators/outer_products.hpp"
#include "barrierfw/oracles/simplex.hpp"
#include "barrierfw/problems/common/job.hpp"
#include "barrierfw/starts/spanning_rows.hpp"

namespace barrierfw::detail {

/// The best weights by the criterion f, given rows that span. With `LogDet` that is (1.16), which
/// an ellipsoid comes down to as well.
template <DesignBarrier F, Real Scalar>
Result<Scalar> continuous_design(const F& f, const OuterProducts<Scalar>& op,
                                 const SpanningRows<Scalar>& spanning, Options<Scalar> options) {
  // `solve` would find these rows too, but the check of the rank has them already.
  if (options.is_fast() && options.start.size() == 0) options.start = spanning.start();
  return solve(Problem{f, op, Simplex<Scalar>{op.cols()}}, std::move(options));
}

}  // namespace barrierfw::detail
