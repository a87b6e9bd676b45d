#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/detail/linalg/information_factor.hpp"
#include "barrierfw/detail/newton/log_det_model.hpp"
#include "barrierfw/detail/newton/matrix_free_newton.hpp"
#include "barrierfw/detail/working_set/step_choice.hpp"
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
    requires LogDetBarrier<typename P::BarrierType> && PolyhedralOracle<typename P::OracleType> &&
             OuterProductOperator<typename P::OperatorType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    constexpr bool on_simplex = UnitSimplexOracle<typename P::OracleType>;
    P& problem = iterate.problem();
    const Index n = problem.barrier.order();
    const Scalar theta = problem.barrier.theta();

    // An optimal design needs at most n (n + 1) / 2 rows, and a row is cheap to carry along.
    WorkingSet set(problem.oracle, iterate.x(), iterate.gradient(), multipliers_);
    const Index extra = std::min(100 + 2 * n * (n + 1), 700 + set.interior() / 2);
    const Index usual = on_simplex && well_conditioned_ ? 150 : 600;
    const bool iterates = choice_.prefers_iteration(set.interior(), on_simplex, usual);
    if constexpr (on_simplex) {
      // A candidate that is farther below θ than the best is above can wait for a later round.
      const Scalar floor =
          std::max(least_useful_leverage(theta, iterate.gap()), theta - iterate.gap());
      set.select(extra, x.size(), -floor);
    } else {
      set.select(extra, x.size());
    }
    if (set.members().empty()) return false;

    LogDetModel model(problem.barrier,
                      product(problem.op.features().gather(set.members()), whitener(iterate)));
    const Scalar goal = working_goal(iterate.gap(), iterate.target(), theta);
    if (iterates) {
      MatrixFreeNewton newton(model, theta, set.values(), iterate);
      well_conditioned_ &= newton.run(goal, 10, well_conditioned_ ? 10 : newton.most_products);
      set.values() /= set.values().sum();
    } else {
      set.solve(model, goal, choice_.blocks(), iterate);
    }
    set.write_to(x);
    return true;
  }

 private:
  /// A W with WᵀMW = I. The solver has one at hand, unless it does not rely on the declarations.
  template <class I>
  static Matrix<Scalar> whitener(const I& iterate) {
    if constexpr (requires { iterate.detail_smooth().whitener(); }) {
      return iterate.detail_smooth().whitener();
    } else {
      const auto& features = iterate.problem().op.features();
      InformationFactor<Scalar> factor(features.order());
      factor.compute(features, iterate.x());
      return factor.whitener().leftCols(features.order());
    }
  }

  StepChoice choice_;
  Vector<Scalar> multipliers_;
  /// On scattered points conjugate gradients beat dense steps early. On a grid they hardly work.
  bool well_conditioned_ = true;
};

}  // namespace barrierfw::detail
