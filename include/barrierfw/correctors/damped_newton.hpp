#pragma once

#include "barrierfw/detail/newton/log_sum_model.hpp"
#include "barrierfw/detail/newton/newton_step.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"
#include "barrierfw/structure/column_access.hpp"
#include "barrierfw/structure/offset.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// The corrector for a separable barrier with no constraint, as for an analytic center: one step of
/// Newton's method in all the variables, with a line search. An operator without columns gets the
/// step from conjugate gradients.
template <Real Scalar = double>
class DampedNewton {
 public:
  /// Takes one step. False if the Hessian is singular.
  template <class I, class P = typename I::ProblemType>
    requires SeparableBarrier<typename P::BarrierType> &&
             UnconstrainedOracle<typename P::OracleType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    detail::require_alone(iterate.problem().barrier, "DampedNewton");
    P& problem = iterate.problem();
    if constexpr (ColumnOperator<typename P::OperatorType>) {
      detail::ColumnPanel<Scalar> panel(
          problem.op.rows(),
          detail::columns_of(problem.op, detail::all_indices(x.size()), copies_));
      detail::LogSumModel model(problem.barrier, panel, iterate.image(), workspace_);
      if (!newton_.compute(model)) return false;
      x += newton_.damped(model);
    } else {
      detail::LogSumModel model(problem.barrier, detail::linear_part(problem.op), iterate.image(),
                                workspace_);
      if (!newton_.approximate(model, iterate)) return false;
      x += newton_.damped(model);
    }
    return true;
  }

 private:
  detail::NewtonStep<Scalar> newton_;
  detail::LogSumWorkspace<Scalar> workspace_;
  Matrix<Scalar> copies_;
};

}  // namespace barrierfw
