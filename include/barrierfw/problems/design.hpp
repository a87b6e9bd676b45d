#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "barrierfw/oracles/knapsack.hpp"
#include "barrierfw/problems/design/continuous_design.hpp"
#include "barrierfw/problems/design/whole_runs.hpp"

namespace barrierfw {

/// What is asked of a design, beyond its candidates.
template <Real Scalar = double>
struct DesignModel {
  /// Adds a constant regressor.
  bool intercept = false;
  /// Asks for whole runs, this many in all. With a budget: at most this many, each at most once.
  std::optional<Index> runs{};
  /// Whether a candidate may be run more than once.
  bool repeats = true;
  /// The cost of each candidate, for the budgeted design (1.17) to (1.19).
  Vector<Scalar> costs{};
  std::optional<Scalar> budget{};
  /// How often each candidate has been run already. These runs stay, and count towards `runs` and
  /// the budget, one of which must be given.
  Vector<Scalar> fixed{};
};

/// `x` has a weight for each candidate, or a whole count with `runs`. The objective is
/// −ln det Σ xᵢaᵢaᵢᵀ, taken at x / runs for whole runs without a budget. For whole runs the gap is
/// against the continuous optimum, and the status is that of the continuous solve.
template <Real Scalar = double>
struct DesignResult : Result<Scalar> {
  std::vector<Index> support{};  ///< The candidates in use.
  Scalar efficiency = 0;         ///< A lower bound on the D-efficiency (det M / det M*)^(1/n).
};

namespace detail {

template <Real Scalar>
void check_runs(const DesignModel<Scalar>& model, Index candidates, Index order) {
  const auto refuse = [&](const std::string& cause) {
    throw Error({"runs"}, std::to_string(*model.runs) + " is " + cause);
  };
  const auto runs = static_cast<Scalar>(*model.runs);
  if (*model.runs < order) refuse("too few for " + std::to_string(order) + " parameters");
  if (runs * epsilon<Scalar> > 1) refuse("more than the scalar type can count");
  if (runs < model.fixed.sum()) refuse("fewer than the " + show(model.fixed.sum()) + " fixed runs");
  const Scalar unused = static_cast<Scalar>(candidates - (model.fixed.array() > 0).count());
  if (!model.repeats && !model.budget && runs > model.fixed.sum() + unused) {
    refuse("more than the candidates allow without repeats");
  }
}

template <Real Scalar>
void check_design(const DesignModel<Scalar>& model, Index candidates, Index order) {
  if (model.budget.has_value() != (model.costs.size() > 0)) {
    throw Error({"budget"}, "costs and a budget must be given together");
  }
  if (model.budget) {
    require_size(model.costs.size(), candidates, "costs", "row of points");
    require_entry(*model.budget, Sign::positive, "budget");
  }
  if (model.fixed.size() > 0) {
    if (!model.runs && !model.budget)
      throw Error({"fixed"}, "it needs a number of runs or a budget");
    require_size(model.fixed.size(), candidates, "fixed", "row of points");
    require_entries(model.fixed, Sign::nonnegative, "fixed");
    for (Index i = 0; i < candidates; ++i) {
      const Scalar count = model.fixed[i];
      if (count != std::floor(count)) throw Error({"fixed", i}, show(count) + " is not whole");
      if (model.budget && count > 1) throw Error({"fixed", i}, "with a budget it must be 0 or 1");
    }
  }
  if (!model.repeats && !model.runs) throw Error({"repeats"}, "it needs a number of runs");
  if (model.runs) check_runs(model, candidates, order);
}

/// The continuous design under a budget. Fixed runs make one too: x ≥ fixed / runs, Σ xᵢ ≤ 1.
template <Real Scalar>
Result<Scalar> constrained_design(const OuterProducts<Scalar>& op, const DesignModel<Scalar>& model,
                                  Options<Scalar> options) {
  const Vector<Scalar> ones = Vector<Scalar>::Ones(op.cols());
  const Vector<Scalar>& costs = model.budget ? model.costs : ones;
  Vector<Scalar> lower = (costs.array() == 0).template cast<Scalar>();
  if (model.fixed.size() > 0) {
    lower = lower.cwiseMax(model.fixed / (model.budget ? 1 : static_cast<Scalar>(*model.runs)));
  }
  const Scalar budget = model.budget.value_or(std::max(Scalar{1}, costs.dot(lower)));
  const Knapsack<Scalar> knapsack(costs, budget, Box<Scalar>(lower, ones));
  if (knapsack.start() == lower &&
      !InformationFactor<Scalar>(op.order()).compute(op.features(), lower)) {
    throw Error({"fixed"},
                "these runs do not determine the parameters, and leave room for no more");
  }
  return solve(Problem{LogDet<Scalar>{op.order()}, op, knapsack}, std::move(options));
}

/// Replaces the continuous design in `result` by whole runs. Its lower bound stays.
template <Real Scalar>
void round_to_runs(const Features<Scalar>& features, const DesignModel<Scalar>& model,
                   Result<Scalar>& result, Watch<Scalar>& watch) {
  const Vector<Scalar> zeros = Vector<Scalar>::Zero(features.count());
  const auto runs = static_cast<Scalar>(*model.runs);
  const RunLimits<Scalar> limits{.runs = runs,
                                 .most_each = model.repeats && !model.budget ? runs : 1,
                                 .least = model.fixed.size() > 0 ? model.fixed : zeros,
                                 .costs = model.budget ? model.costs : zeros,
                                 .budget = model.budget.value_or(0)};
  Vector<Scalar> counts = limits.least;
  if (!model.budget) {
    const Vector<Scalar> wanted = (result.x - limits.least / runs).cwiseMax(Scalar{0});
    counts += efficient_rounding(wanted, runs - limits.least.sum());
    counts = counts.cwiseMin(limits.most_each).cwiseMax(limits.least);
  } else if (const Vector<Scalar> whole = result.x.array().floor();
             whole.sum() <= runs && limits.costs.dot(whole) <= limits.budget) {
    counts = whole;
  }
  watch.keep(result);
  result.x = Exchanges<Scalar>(features, limits, result.x).improve(counts, watch);
  result.status = watch.cause().value_or(result.status);

  InformationFactor<Scalar> factor(features.order());
  if (!factor.compute(features, Vector<Scalar>(result.x / (model.budget ? 1 : runs)))) {
    throw Error({model.budget ? "budget" : "runs"},
                "no whole runs within it were found that determine all the parameters");
  }
  const Scalar lower_bound = result.objective - result.gap;
  result.objective = 2 * features.log_determinant() - factor.log_determinant();
  result.gap = std::max(Scalar{0}, result.objective - lower_bound);
  result.rounding += 16 * epsilon<Scalar> * std::sqrt(result.theta) * factor.condition();
}

template <Real Scalar>
DesignResult<Scalar> solve_design(DenseView<Scalar> points, const DesignModel<Scalar>& model,
                                  Options<Scalar> options) {
  const Index order = points.cols() + (model.intercept ? 1 : 0);
  Watch watch(options, points.rows(), order * order);
  const OuterProducts<Scalar> op(std::move(points), Intercept{model.intercept});
  check_design(model, op.cols(), op.order());
  const SpanningRows<Scalar> spanning(op.features(), watch);
  if (!spanning.complete() && !spanning.cut_short()) {
    const std::string rank = "the design has rank " + std::to_string(spanning.rank()) + " of " +
                             std::to_string(op.order());
    if (op.cols() < op.order()) throw Error({"points"}, rank + ": there are too few rows");
    throw Error({"points", -1, spanning.dependent_column()},
                rank + ": this column is a combination of the others" +
                    (model.intercept ? " and the intercept" : ""));
  }

  const bool constrained = model.budget || model.fixed.size() > 0;
  DesignResult<Scalar> result{constrained ? constrained_design(op, model, std::move(options))
                                          : continuous_design(op, spanning, std::move(options))};
  if (model.runs) round_to_runs(op.features(), model, result, watch);

  // On the simplex, Atwood's bound n / max leverage is a little sharper than the gap's own.
  const Scalar relative = result.gap / result.theta;
  result.efficiency = constrained || model.runs ? std::exp(-relative) : 1 / (1 + relative);
  result.support = support_of(result.x);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace detail

/// The D-optimal design (1.16): weights on the candidates, one in each row of `points`, that
/// maximise the determinant of the information matrix.
template <DenseMatrix M, Real Scalar = ScalarOf<M>>
DesignResult<Scalar> d_optimal_design(const M& points, const DesignModel<ScalarOf<M>>& model,
                                      Options<ScalarOf<M>> options = {}) {
  return detail::solve_design(detail::DenseView<Scalar>(points), model, std::move(options));
}

template <DenseMatrix M>
DesignResult<ScalarOf<M>> d_optimal_design(const M& points, Options<ScalarOf<M>> options = {}) {
  return d_optimal_design(points, DesignModel<ScalarOf<M>>{}, std::move(options));
}

}  // namespace barrierfw
