#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/detail/linalg/criterion_factor.hpp"
#include "barrierfw/detail/newton/design_interior_point.hpp"
#include "barrierfw/detail/newton/log_det_model.hpp"
#include "barrierfw/detail/newton/on_simplex.hpp"
#include "barrierfw/detail/newton/trace_model.hpp"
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
    requires DesignBarrier<typename P::BarrierType> && PolyhedralOracle<typename P::OracleType> &&
             OuterProductOperator<typename P::OperatorType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    constexpr bool on_simplex = UnitSimplexOracle<typename P::OracleType>;
    P& problem = iterate.problem();
    const Index n = problem.barrier.order();
    const Scalar theta = problem.barrier.theta();

    // An optimal design needs at most n (n + 1) / 2 rows, and a row is cheap to carry along.
    WorkingSet set(problem.oracle, iterate.x(), iterate.gradient(), multipliers_);
    if constexpr (on_simplex && LogDetBarrier<typename P::BarrierType>) {
      if (is_degenerate(iterate.gap(), set.interior(), n))
        return pass_through_interior(iterate, set, x);
    }
    const Index extra = std::min(100 + 2 * n * (n + 1), 700 + set.interior() / 2);
    const Index usual = on_simplex && well_conditioned_ ? 150 : 600;
    const bool iterates = choice_.prefers_iteration(set.interior(), on_simplex, usual);
    if constexpr (on_simplex) {
      // A candidate that is farther below θ than the best is above can wait for a later round.
      Scalar floor = theta - iterate.gap();
      if constexpr (LogDetBarrier<typename P::BarrierType>) {
        floor = std::max(floor, least_useful_leverage(theta, iterate.gap()));
      }
      set.select(extra, x.size(), -floor);
    } else {
      set.select(extra, x.size());
    }
    if (set.members().empty()) return false;

    auto model = local_model(iterate, set.members());
    const Scalar goal = working_goal(iterate.gap(), iterate.target(), theta);
    if (iterates) {
      MatrixFreeNewton newton(OnSimplex(model, theta), set.values(), iterate);
      well_conditioned_ &= newton.run(goal, 10, well_conditioned_ ? 10 : newton.most_products);
      set.values() /= set.values().sum();
    } else {
      set.solve(model, goal, choice_.blocks(), iterate);
    }
    set.write_to(x);
    return true;
  }

 private:
  /// Whether the gap has twice failed to fall, near the optimum, with a support that leaves M about
  /// no freedom. Then the rows nearly tie, and a working set would take hundreds of rounds.
  bool is_degenerate(Scalar gap, Index support, Index n) {
    // Below this range the rounds are cheap, and above it the interior-point method is not.
    const bool in_range = n >= 7 && n <= 70 && gap < static_cast<Scalar>(n) / 100;
    const bool slow = in_range && 3 * gap > least_gap_ && 5 * support > 2 * n * (n + 1);
    slow_rounds_ = slow ? slow_rounds_ + 1 : 0;
    least_gap_ = std::min(least_gap_, gap);
    if (slow_rounds_ < 2) return false;
    least_gap_ = infinity<Scalar>;
    return true;
  }

  /// One round by the interior-point method, on as many rows as it can afford.
  template <class I, UnitSimplexOracle H>
  static bool pass_through_interior(const I& iterate, WorkingSet<H>& set, Vector<Scalar>& x) {
    const Index n = iterate.problem().barrier.order(), rank = n * (n + 1) / 2;
    const Index extra = std::max(6 * rank, 500'000'000 / (rank + 100) / rank);
    set.select(extra, x.size(), -least_useful_leverage(static_cast<Scalar>(n), iterate.gap()));
    auto model = local_model(iterate, set.members());
    DesignInteriorPoint(model.rows(), set.values()).run(iterate.target(), iterate);
    set.values() /= set.values().sum();
    set.solve(model, iterate.target() / 4, {2 * rank, 2 * rank}, iterate);
    set.write_to(x);
    return true;
  }

  /// The model of the criterion in the weights of `members`.
  template <class I>
  static auto local_model(const I& iterate, const Indices& members) {
    auto& f = iterate.problem().barrier;
    const auto& features = iterate.problem().op.features();
    const auto model_from = [&](const auto& factor) {
      WhitenedRows<Scalar> rows(features, members, factor.whitener());
      if constexpr (LogDetBarrier<std::remove_cvref_t<decltype(f)>>) {
        return LogDetModel(f, std::move(rows));
      } else {
        return TraceModel(std::move(rows), factor.white_root());
      }
    };
    // The solver has M factored already, unless it does not rely on the declarations.
    if constexpr (requires { iterate.detail_smooth().whitener(); }) {
      return model_from(iterate.detail_smooth());
    } else {
      auto factor = criterion_factor(f, features);
      factor.compute(iterate.x());
      return model_from(factor);
    }
  }

  StepChoice choice_;
  Vector<Scalar> multipliers_;
  Scalar least_gap_ = infinity<Scalar>;
  int slow_rounds_ = 0;
  /// On scattered points conjugate gradients beat dense steps early. On a grid they hardly work.
  bool well_conditioned_ = true;
};

}  // namespace barrierfw::detail
