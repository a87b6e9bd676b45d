#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/correctors/newton_cg.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"
#include "barrierfw/detail/working_set/working_set.hpp"

namespace barrierfw::detail {

/// `WorkingSetNewton` for a log-sum: the working set is a few columns of the matrix.
template <Real Scalar>
class ColumnNewton {
 public:
  template <class I, class P = typename I::ProblemType>
    requires LogSumBarrier<typename P::BarrierType> && BudgetSet<typename P::OracleType> &&
             requires(P& p, Matrix<Scalar>& copies) { p.op.columns(Indices{}, copies); }
  bool correct(const I& iterate, Vector<Scalar>& x) {
    P& problem = iterate.problem();
    WorkingSet set(problem.oracle, iterate.x(), iterate.gradient());
    const Index limit = dense_limit(problem.op.rows(), problem.op.entries());
    if (set.interior() > limit) {
      limit_.note_exceeded();
      if constexpr (UnitSimplex<typename P::OracleType>) return large_.correct(iterate, x);
    }
    set.select(12 + set.interior() / 2, limit);
    if (set.members().empty()) return false;

    ColumnPanel<Scalar> panel(problem.op.rows(), problem.op.columns(set.members(), copies_));
    LogSumModel model(problem.barrier, panel, iterate.detail_smooth().image(), workspace_);
    set.solve(model, working_goal(iterate.gap(), iterate.target(), problem.barrier.theta()), limit);
    set.write_to(x);
    return true;
  }

 private:
  /// A dense step should cost no more than a hundred or so passes, and dense copies of the columns
  /// of a sparse matrix should not dwarf the matrix.
  [[nodiscard]] Index dense_limit(Index rows, Index entries) const {
    const auto even = static_cast<Index>(std::sqrt(200 * entries / rows));
    const Index affordable = std::max<Index>(entries, Index{1} << 22) / rows;
    return limit_.value(std::clamp<Index>(even, 64, 400), std::clamp<Index>(affordable, 2, 2000));
  }

  DenseLimit limit_;
  NewtonCg<Scalar> large_;
  LogSumWorkspace<Scalar> workspace_;
  Matrix<Scalar> copies_;
};

}  // namespace barrierfw::detail
