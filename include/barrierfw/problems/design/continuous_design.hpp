#pragma once

#include <utility>

#include "barrierfw/barriers/log_det.hpp"
#include "barrierfw/detail/working_set/row_newton.hpp"
#include "barrierfw/operators/outer_products.hpp"
#include "barrierfw/oracles/simplex.hpp"
#include "barrierfw/problems/common/solve.hpp"
#include "barrierfw/solvers/spanning_rows.hpp"

namespace barrierfw::detail {

/// Solves (1.16), given rows that span. Designs and ellipsoids both come down to this.
template <Real Scalar>
Result<Scalar> continuous_design(const OuterProducts<Scalar>& op, const Indices& spanning,
                                 Options<Scalar> options, Stopwatch clock) {
  if (is_fast(options) && options.start.size() == 0) {
    options.start.setZero(op.cols());
    for (const Index i : spanning) options.start[i] = 1 / static_cast<Scalar>(op.order());
  }
  return solve(Problem{LogDet<Scalar>{op.order()}, op, Simplex<Scalar>{op.cols()}},
               std::move(options), RowNewton<Scalar>{}, clock);
}

}  // namespace barrierfw::detail
