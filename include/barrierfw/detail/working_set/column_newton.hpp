#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/correctors/newton_cg.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"
#include "barrierfw/detail/working_set/step_choice.hpp"
#include "barrierfw/detail/working_set/working_set.hpp"
#include "barrierfw/structure/column_access.hpp"

namespace barrierfw::detail {

/// `WorkingSetNewton` for a separable barrier: the working set is a few columns of the operator.
template <Real Scalar>
class ColumnNewton {
 public:
  template <class I, class P = typename I::ProblemType>
    requires SeparableBarrier<typename P::BarrierType> &&
             ColumnOperator<typename P::OperatorType> && PolyhedralOracle<typename P::OracleType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    constexpr bool can_iterate = Corrector<NewtonCg<Scalar>, I>;
    P& problem = iterate.problem();
    WorkingSet set(problem.oracle, iterate.x(), iterate.gradient(), multipliers_);

    // A dense step should cost no more than a hundred or so passes, and dense copies of the columns
    // of a sparse matrix should not dwarf the matrix.
    const auto [rows, entries] =
        ranks_of(problem.barrier).template sum<Index>(problem.op.rows(), entries_in(problem.op));
    const auto even = static_cast<Index>(std::sqrt(200 * entries / rows));
    const Index affordable = std::clamp<Index>(std::max<Index>(entries, 1 << 22) / rows, 2, 2000);
    if (choice_.prefers_iteration(set.interior(), can_iterate, std::clamp<Index>(even, 64, 400),
                                  affordable)) {
      if constexpr (can_iterate) return large_.correct(iterate, x);
    }
    // Where variables have upper bounds, about as many must leave one as must enter.
    const Index extra = (can_iterate ? 12 : 48) + set.interior() / 2;
    set.select(extra, can_iterate ? choice_.limit() : affordable);
    if (set.members().empty()) return false;

    ColumnPanel<Scalar> panel(problem.op.rows(), columns_of(problem.op, set.members(), copies_));
    LogSumModel model(problem.barrier, panel, iterate.image(), workspace_);
    const Scalar goal =
        working_goal<Scalar>(iterate.gap(), iterate.target(), problem.barrier.theta());
    set.solve(model, goal, choice_.blocks(), iterate);
    set.write_to(x);
    return true;
  }

 private:
  StepChoice choice_;
  NewtonCg<Scalar> large_;
  LogSumWorkspace<Scalar> workspace_;
  Matrix<Scalar> copies_;
  Vector<Scalar> multipliers_;
};

}  // namespace barrierfw::detail
