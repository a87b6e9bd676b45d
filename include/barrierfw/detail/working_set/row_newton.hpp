#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/detail/newton/log_det_model.hpp"
#include "barrierfw/detail/newton/matrix_free_newton.hpp"
#include "barrierfw/detail/working_set/working_set.hpp"

namespace barrierfw::detail {

/// Harman and Pronzato's bound: where the gap of a design of order n is `gap`, a candidate whose
/// leverage is below this has weight 0 in every optimal design.
template <Real Scalar>
Scalar least_useful_leverage(Scalar n, Scalar gap) {
  // n (1 + gap/2 − ½ √(gap (4 + gap − 4/n))), in a form that does not cancel for a large gap.
  return (n + gap) / (1 + gap / 2 + std::sqrt(gap * (4 + gap - 4 / n)) / 2);
}

/// `WorkingSetNewton` for a design: the working set is some of the candidate rows.
template <Real Scalar>
class RowNewton {
 public:
  template <class I, class P = typename I::ProblemType>
    requires LogDetBarrier<typename P::BarrierType> && BudgetSet<typename P::OracleType> &&
             OuterProductOperator<typename P::OperatorType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    constexpr bool on_simplex = UnitSimplex<typename P::OracleType>;
    P& problem = iterate.problem();
    const Index n = problem.barrier.order();
    const Scalar theta = problem.barrier.theta();

    // An optimal design needs at most n (n + 1) / 2 rows, and a row is cheap to carry along.
    WorkingSet set(problem.oracle, iterate.x(), iterate.gradient());
    const Index extra = std::min(100 + 2 * n * (n + 1), 700 + set.interior() / 2);
    const Index limit = limit_.value(on_simplex && well_conditioned_ ? 150 : 600);
    if constexpr (on_simplex) {
      // A candidate that is farther below θ than the best is above can wait for a later round.
      const Scalar floor =
          std::max(least_useful_leverage(theta, iterate.gap()), theta - iterate.gap());
      set.select(extra, x.size(), -floor);
    } else {
      set.select(extra, limit);
    }
    if (set.members().empty()) return false;

    const Matrix<Scalar>& whitener = iterate.detail_smooth().whitener();
    LogDetModel model(problem.barrier,
                      product(problem.op.features().gather(set.members()), whitener));
    const Scalar goal = working_goal(iterate.gap(), iterate.target(), theta);
    if (set.interior() > limit) limit_.note_exceeded();
    if (on_simplex && set.interior() > limit) {
      MatrixFreeNewton newton(model, theta, set.values());
      well_conditioned_ &= newton.run(goal, 10, well_conditioned_ ? 10 : newton.most_products);
      set.values() /= set.values().sum();
    } else {
      set.solve(model, goal, limit);
    }
    set.write_to(x);
    return true;
  }

 private:
  DenseLimit limit_;
  /// On scattered points conjugate gradients beat dense steps early. On a grid they hardly work.
  bool well_conditioned_ = true;
};

}  // namespace barrierfw::detail
