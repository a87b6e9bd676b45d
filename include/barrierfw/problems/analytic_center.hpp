#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/operators/matrix.hpp"
#include "barrierfw/operators/with_offset.hpp"
#include "barrierfw/oracles/barrier_domain.hpp"
#include "barrierfw/oracles/polytope.hpp"
#include "barrierfw/problems/center/find_chart.hpp"
#include "barrierfw/problems/common/job.hpp"
#include "barrierfw/problems/common/restated.hpp"

namespace barrierfw {

/// What is known about Ax ≤ b.
struct CenterModel {
  /// The rows that hold with equality. Equalities that are only implied need not be named.
  std::vector<Index> equalities{};
};

/// `x` is the center. The objective is (1.13), −Σ ln (b − Ax)ⱼ over the rows that are not `tight`,
/// and θ is their number. `y` has an entry for every row, 0 for a tight one.
///
/// If the call is cut short before it has found a point inside the set, x and y are empty, and the
/// objective and the gap are +∞.
template <Real Scalar = double>
struct CenterResult : Result<Scalar> {
  std::vector<Index> tight{};  ///< The rows that hold with equality on the whole set.
  Index dimension = 0;         ///< Of the set.
};

namespace detail {

/// A watch that interrupts nothing in the first quarter of a second.
template <Real Scalar>
struct Grace {
  Watch<Scalar>* watch;

  [[nodiscard]] bool interrupted() const { return watch->interrupted() && watch->seconds() > 0.25; }
};

/// The user's start, in balanced units.
template <Real Scalar>
Vector<Scalar> balanced_start(const Balanced<DenseInequalities<Scalar>>& system,
                              const Chart<Scalar>& chart, const Vector<Scalar>& start) {
  require_size(start.size(), system.a->cols(), "start", "column of A");
  require_entries(start, Sign::any, "start");
  Vector<Scalar> x = times_powers_of_two(start, -system.column_exponents);
  Vector<Scalar> slacks = system.slacks(x);
  for (const Index j : chart.tight) slacks[j] = -std::abs(slacks[j]);
  const Vector<Scalar> sizes = x.cwiseAbs() + chart.basis.rowwise().norm();
  slacks += std::sqrt(epsilon<Scalar>) * system.sway(sizes + chart.hull.shared(sizes));
  if (!(slacks.array() >= 0).all()) throw Error({"start"}, "it is outside the polytope");
  return x;
}

/// The coordinates z of a point of the polytope, by least squares on its slacks.
template <Real Scalar>
Vector<Scalar> chart_point(const Chart<Scalar>& chart, const Vector<Scalar>& x) {
  const Vector<Scalar> growth = chart.rows.slacks(x).cwiseQuotient(chart.slacks).array() - 1;
  const Vector<Scalar> z = chart.fit(growth);
  const Vector<Scalar> fitted = chart.rates * z;
  // Rounding decides whether a start on the boundary is inside. Halfway in, it is as good as any.
  const Scalar depth = -fitted.minCoeff();
  return z / (depth < 1 - 64 * epsilon<Scalar> ? 1 : 2 * depth);
}

/// (1.14) in the chart's coordinates: minimises −Σ ln (1 + Gz)ⱼ + constant.
template <Real Scalar>
Result<Scalar> solve_in_chart(const Chart<Scalar>& chart, Scalar constant,
                              Options<Scalar> options) {
  const Index m = chart.rates.rows(), n = chart.rates.cols();
  const Vector<Scalar> ones = Vector<Scalar>::Ones(m);
  const auto solve_over = [&](auto oracle) {
    Problem problem{LogSum<Scalar>{m}, WithOffset{DenseOperator<Scalar>{chart.rates}, ones},
                    std::move(oracle), constant};
    return solve(std::move(problem), std::move(options));
  };

  // In the set, ‖Gz‖ − √m ≤ ‖1 + Gz‖ ≤ Σ (1 + Gz)ⱼ ≤ m + ‖Gz‖ / 4, by the chart's decrement.
  // And ‖Gz‖ is between 0.7 ‖z‖ and 1.25 ‖z‖, by its distortion.
  const Scalar outer = 2 * (static_cast<Scalar>(m) + std::sqrt(static_cast<Scalar>(m)));
  if (options.is_fast()) return solve_over(BarrierDomain<Scalar>(n, Scalar{0.75}, outer));

  const Vector<Scalar> reach = Vector<Scalar>::Constant(n, outer);
  return solve_over(Polytope<Scalar>{
      -chart.rates, ones, {.lower = -reach, .upper = reach, .interior = Vector<Scalar>::Zero(n)}});
}

/// Solves in the chart, and states the answer in the user's terms.
template <Real Scalar>
CenterResult<Scalar> center_of(const Balanced<DenseInequalities<Scalar>>& system,
                               const Chart<Scalar>& chart, Options<Scalar> options,
                               Watch<Scalar>& watch) {
  const Index dimension = chart.basis.cols();
  if (options.start.size() > 0) options.start = balanced_start(system, chart, options.start);

  const Vector<int> exponents = system.row_exponents(chart.loose);
  const auto barrier = [&](const Vector<Scalar>& slacks) {
    const auto units = std::numbers::ln2_v<Scalar> * exponents.array().template cast<Scalar>();
    return -(slacks.array().log() + units).sum();
  };
  // Rounding could put a point that is next to the boundary on it.
  const auto to_balanced = [&](const Vector<Scalar>& point) {
    for (Scalar retreat = epsilon<Scalar> / 4;; retreat *= 4) {
      Vector<Scalar> x = chart.origin + chart.basis * point * (1 - retreat);
      if ((chart.rows.slacks(x).array() > 0).all()) return x;
    }
  };
  const auto to_user = [&](const Vector<Scalar>& point) {
    return times_powers_of_two(to_balanced(point), system.column_exponents);
  };
  const auto to_dual = [&](const Vector<Scalar>& y) {
    Vector<Scalar> all = Vector<Scalar>::Zero(system.b.size());
    if (y.size() > 0)
      all(chart.loose) = times_powers_of_two<Scalar>(y.cwiseQuotient(chart.slacks), -exponents);
    return all;
  };
  const Vector<Scalar> near = times_powers_of_two(chart.origin, system.column_exponents);
  if (times_powers_of_two(near, -system.column_exponents) != chart.origin) {
    throw Error({"polytope"}, "its center is beyond the range of the number type");
  }

  CenterResult<Scalar> result{{}, chart.tight, dimension};
  Result<Scalar>& answer = result;
  const Scalar units = 4 * epsilon<Scalar> * static_cast<Scalar>(exponents.cwiseAbs().sum());
  if (dimension == 0) {  // A single point leaves nothing to iterate on.
    answer = known_answer<Scalar>({{.objective = barrier(chart.slacks),
                                    .rounding = chart.rounding() + units,
                                    .theta = static_cast<Scalar>(chart.slacks.size()),
                                    .y = to_dual(-Vector<Scalar>::Ones(chart.slacks.size()))},
                                   near},
                                  watch);
  } else {
    if (options.start.size() > 0) options.start = chart_point(chart, options.start);
    observe_through(options, to_user, to_dual);
    const std::optional<double> tolerance = options.tolerance;
    answer = solve_in_chart(chart, barrier(chart.slacks), std::move(options));
    restate(answer, barrier(chart.rows.slacks(to_balanced(answer.x))), chart.rounding() + units,
            tolerance);
    answer.x = to_user(answer.x);
    answer.y = to_dual(answer.y);
  }
  if (!answer.y.allFinite()) answer.y.resize(0);
  result.seconds = watch.seconds();
  return result;
}

template <Real Scalar>
CenterResult<Scalar> solve_center(const DenseView<Scalar>& a, const Vector<Scalar>& b,
                                  const CenterModel& model, Options<Scalar> options) {
  Watch watch(options, a.cols(), a.rows());
  require_nonempty(a.rows(), a.cols(), "A");
  require_size(b.size(), a.rows(), "b", "row of A");
  a.visit([](const auto& entries) { require_entries(entries, Sign::any, "A"); });
  require_entries(b, Sign::any, "b");
  try {
    // There is no answer to give without a chart, so a search that is soon over is let finish.
    Grace<Scalar> grace{&watch};
    const Charted<Scalar> found =
        find_chart(a, b, equality_mask(model.equalities, a.rows()), grace);
    return center_of(found.system, found.chart, std::move(options), watch);
  } catch (const CutShort&) {
    return {{{.status = *watch.cause(),
              .objective = infinity<Scalar>,
              .gap = infinity<Scalar>,
              .seconds = watch.seconds()}}};
  }
}

}  // namespace detail

/// The analytic center of the polytope Ax ≤ b: the x that maximises the product of the slacks. It
/// needs COIN-OR Clp: link `barrierfw::clp`.
///
/// No interior point is needed, and a flat set gets the center of its relative interior. A set that
/// is empty, unbounded or too thin for the number type is refused.
template <DenseMatrix M, DenseMatrix B>
CenterResult<ScalarOf<M>> analytic_center(const M& a, const B& b, const CenterModel& model,
                                          Options<ScalarOf<M>> options = {}) {
  using Scalar = ScalarOf<M>;
  return detail::solve_center(detail::DenseView<Scalar>(a), detail::to_vector<Scalar>(b, "b"),
                              model, std::move(options));
}

/// The same, with no equality named.
template <DenseMatrix M, DenseMatrix B>
CenterResult<ScalarOf<M>> analytic_center(const M& a, const B& b,
                                          Options<ScalarOf<M>> options = {}) {
  return analytic_center(a, b, CenterModel{}, std::move(options));
}

}  // namespace barrierfw
