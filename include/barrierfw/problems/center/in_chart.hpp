#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/operators/function_operator.hpp"
#include "barrierfw/operators/matrix.hpp"
#include "barrierfw/operators/with_offset.hpp"
#include "barrierfw/oracles/barrier_domain.hpp"
#include "barrierfw/oracles/polytope.hpp"
#include "barrierfw/problems/center/find_chart.hpp"
#include "barrierfw/problems/common/job.hpp"
#include "barrierfw/problems/common/restated.hpp"

// Solving for the center in a chart, and the way there and back.

namespace barrierfw::detail {

/// The user's start, in balanced units.
template <Frame F, Real Scalar>
Vector<Scalar> balanced_start(const Charted<F>& found, const Vector<Scalar>& start) {
  const auto& [system, chart] = found;
  require_size(start.size(), system.a->cols(), "start", "column of A");
  require_entries(start, Sign::any, "start");
  Vector<Scalar> x = times_powers_of_two(start, -system.column_exponents);
  Vector<Scalar> slacks = system.slacks(x);
  for (const Index j : chart.tight) slacks[j] = -std::abs(slacks[j]);
  slacks += 2 * std::sqrt(epsilon<Scalar>) * system.sway(chart.frame.sizes(x));
  if (!(slacks.array() >= 0).all()) throw Error({"start"}, "it is outside the polytope");
  return x;
}

/// The coordinates z of a point of the polytope, by least squares on its slacks.
template <Frame F, Real Scalar>
Vector<Scalar> chart_point(const Chart<F>& chart, const Vector<Scalar>& x) {
  const Vector<Scalar> growth = chart.rows.slacks(x).cwiseQuotient(chart.slacks).array() - 1;
  Vector<Scalar> z = chart.frame.adjoint(growth);
  z += chart.frame.adjoint(growth - chart.frame.apply(z));
  // Rounding decides whether a start on the boundary is inside. Halfway in, it is as good as any.
  const Scalar depth = -chart.frame.apply(z).minCoeff();
  return z / (depth < 1 - 64 * epsilon<Scalar> ? 1 : 2 * depth);
}

/// (1.14) in the chart's coordinates: minimises −Σ ln (1 + Gz)ⱼ + constant.
template <Frame F, Real Scalar>
Result<Scalar> solve_in_chart(const F& frame, Index m, Scalar constant, Options<Scalar> options) {
  const Index n = frame.size();
  const Vector<Scalar> ones = Vector<Scalar>::Ones(m);
  const auto solve_with = [&](auto rates, auto oracle) {
    Problem problem{LogSum<Scalar>{m}, WithOffset{std::move(rates), ones}, std::move(oracle),
                    constant};
    return solve(std::move(problem), std::move(options));
  };

  // In the set, ‖Gz‖ − √m ≤ ‖1 + Gz‖ ≤ Σ (1 + Gz)ⱼ ≤ m + ‖Gz‖ / 4, by the chart's decrement.
  // And ‖Gz‖ is between 0.7 ‖z‖ and 1.25 ‖z‖, by the frame's bound on GᵀG.
  const Scalar outer = 2 * (static_cast<Scalar>(m) + std::sqrt(static_cast<Scalar>(m)));
  if constexpr (requires { frame.rates(); }) {
    if (!options.is_fast()) {
      const Matrix<Scalar> rates = frame.rates();
      const Vector<Scalar> far = Vector<Scalar>::Constant(n, outer);
      return solve_with(
          DenseOperator<Scalar>{rates},
          Polytope<Scalar>{-rates, ones, {.lower = -far, .upper = far, .interior = 0 * far}});
    }
  }
  const auto apply = [&](const Vector<Scalar>& z, Vector<Scalar>& u) { u = frame.apply(z); };
  const auto adjoint = [&](const Vector<Scalar>& y, Vector<Scalar>& g) { g = frame.adjoint(y); };
  return solve_with(FunctionOperator<Scalar>(m, n, apply, adjoint),
                    BarrierDomain<Scalar>(n, Scalar{0.75}, outer));
}

/// Solves in the chart, and states the answer in the user's terms.
template <Frame F, Real Scalar>
Result<Scalar> center_of(const Charted<F>& found, Options<Scalar> options, Watch<Scalar>& watch) {
  const auto& system = found.system;
  const Chart<F>& chart = found.chart;
  const Vector<Scalar>& origin = chart.frame.origin();
  if (options.start.size() > 0) options.start = balanced_start(found, options.start);

  const Vector<int> exponents = system.row_exponents(chart.loose);
  const auto barrier = [&](const Vector<Scalar>& slacks) {
    const auto units = std::numbers::ln2_v<Scalar> * exponents.array().template cast<Scalar>();
    return -(slacks.array().log() + units).sum();
  };
  // Rounding could put a point that is next to the boundary on it.
  const auto to_balanced = [&](const Vector<Scalar>& z) {
    const Vector<Scalar> way = chart.frame.displacement(z);
    for (Scalar retreat = epsilon<Scalar> / 4;; retreat *= 4) {
      Vector<Scalar> x = origin + way * (1 - retreat);
      if ((chart.rows.slacks(x).array() > 0).all()) return x;
    }
  };
  const auto to_user = [&](const Vector<Scalar>& x) {
    return times_powers_of_two(x, system.column_exponents);
  };
  const auto to_dual = [&](const Vector<Scalar>& y) {
    Vector<Scalar> all = Vector<Scalar>::Zero(system.b.size());
    if (y.size() > 0)
      all(chart.loose) = times_powers_of_two<Scalar>(y.cwiseQuotient(chart.slacks), -exponents);
    return all;
  };
  if (times_powers_of_two(to_user(origin), -system.column_exponents) != origin) {
    throw Error({"polytope"}, "its center is beyond the range of the number type");
  }

  const Index m = chart.slacks.size();
  const Scalar units = 4 * epsilon<Scalar> * static_cast<Scalar>(exponents.cwiseAbs().sum());
  if (chart.frame.dimension() == 0) {  // A single point leaves nothing to iterate on.
    return known_answer<Scalar>({{.objective = barrier(chart.slacks),
                                  .rounding = chart.rounding(origin, chart.slacks) + units,
                                  .theta = static_cast<Scalar>(m),
                                  .y = to_dual(-Vector<Scalar>::Ones(m))},
                                 to_user(origin)},
                                watch);
  }
  if (options.start.size() > 0) options.start = chart_point(chart, options.start);
  observe_through(
      options, [&](const Vector<Scalar>& z) { return to_user(to_balanced(z)); }, to_dual);
  const std::optional<double> tolerance = options.tolerance;
  Result<Scalar> answer = solve_in_chart(chart.frame, m, barrier(chart.slacks), std::move(options));
  const Vector<Scalar> x = to_balanced(answer.x), slacks = chart.rows.slacks(x);
  restate(answer, barrier(slacks), chart.rounding(x, slacks) + units, tolerance);
  answer.x = to_user(x);
  answer.y = to_dual(answer.y);
  return answer;
}

}  // namespace barrierfw::detail
