#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "barrierfw/barriers/log_trace_inverse.hpp"
#include "barrierfw/oracles/knapsack.hpp"
#include "barrierfw/problems/design/continuous_design.hpp"
#include "barrierfw/problems/design/mean_information.hpp"
#include "barrierfw/problems/design/model.hpp"
#include "barrierfw/problems/design/whole_runs.hpp"

namespace barrierfw::detail {

/// In place of `Rules`, for a design that has none and so needs no linear programs.
struct NoRules {};
/// The same, for a design whose model has no limits and asks for no whole runs either.
struct NoLimits {};

/// The barrier of the A or the I criterion.
template <Real Scalar>
LogTraceInverse<Scalar> trace_criterion(Criterion criterion, const Features<Scalar>& features,
                                        const Ranks& ranks = {}) {
  if (criterion == Criterion::A) return LogTraceInverse<Scalar>(features.order());
  return LogTraceInverse<Scalar>(mean_information_root(features, ranks));
}

/// One call for a design: the checked candidates and limits, and what can be asked about them. Only
/// the criteria and limits that a program uses are compiled. It borrows the model and the rules.
template <Real Scalar, class R = NoRules>
class DesignJob {
 public:
  DesignJob(DenseView<Scalar> points, const DesignModel<Scalar>& model, const R& rules,
            Options<Scalar> options)
      : model_(&model),
        rules_(&rules),
        options_(std::move(options)),
        watch_(options_, points.rows(), square(points.cols() + (model.intercept ? 1 : 0))),
        op_(std::move(points), Intercept{model.intercept}),
        spanning_(op_.features(), watch_) {
    check_design(model, op_.cols(), op_.order());
    if (ruled && model.budget)
      throw Error({"rules"}, "they limit shares, so not a budgeted design");
    if (spanning_.complete() || spanning_.cut_short()) return;
    const std::string rank = "the design has rank " + std::to_string(spanning_.rank()) + " of " +
                             std::to_string(op_.order());
    if (op_.cols() < op_.order()) throw Error({"points"}, rank + ": there are too few rows");
    throw Error({"points", -1, spanning_.dependent_column()},
                rank + ": this column is a combination of the others" +
                    (model.intercept ? " and the intercept" : ""));
  }
  DesignJob(const DesignJob&) = delete;
  DesignJob& operator=(const DesignJob&) = delete;

  [[nodiscard]] LogDet<Scalar> determinant() const { return LogDet<Scalar>(op_.order()); }

  [[nodiscard]] LogTraceInverse<Scalar> trace(Criterion criterion) {
    return trace_criterion(criterion, op_.features());
  }

  /// The best weights within the limits. For whole runs it is the bound that they are held to.
  template <DesignBarrier F>
  Result<Scalar> relaxed(const F& f, Options<Scalar> options) {
    if constexpr (ruled) {
      const Box<Scalar> box = bounds();
      return solve_within(f, shares_under_rules(*rules_, box.lower(), box.upper()), options);
    } else {
      if constexpr (limited) {
        if (bounded()) return solve_within(f, knapsack(), options);
      }
      return continuous_design(f, op_, spanning_, std::move(options));
    }
  }

  template <DesignBarrier F>
  DesignResult<Scalar> design(const F& f) {
    return finish(f, relaxed(f, std::move(options_)));
  }

  /// The answer that comes of the best weights.
  template <DesignBarrier F>
  DesignResult<Scalar> finish(const F& f, Result<Scalar> weights) {
    DesignResult<Scalar> result{std::move(weights)};
    if constexpr (limited) {
      if (model_->runs) round_to_runs(f, result);
    }
    // On the simplex, Atwood's bound θ / max |gradient| is a little sharper than the gap's own.
    const Scalar relative = result.gap / result.theta;
    result.efficiency =
        ruled || bounded() || model_->runs ? std::exp(-relative) : 1 / (1 + relative);
    result.support = support_of(result.x);
    result.seconds = watch_.seconds();
    return result;
  }

  DesignResult<Scalar> design(Criterion criterion) {
    return criterion == Criterion::D ? design(determinant()) : design(trace(criterion));
  }

  /// The caller's options, tied to this call's clock.
  [[nodiscard]] const Options<Scalar>& options() const { return options_; }

 private:
  static constexpr bool limited = !std::same_as<R, NoLimits>;
  static constexpr bool ruled = limited && !std::same_as<R, NoRules>;

  static Index square(Index n) { return n * n; }

  /// What a count is divided by to give a weight.
  [[nodiscard]] Scalar total() const {
    return model_->budget ? 1 : static_cast<Scalar>(model_->runs.value_or(1));
  }

  [[nodiscard]] bool bounded() const {
    return model_->budget || model_->fixed.size() > 0 || model_->max_share || !model_->repeats;
  }

  /// The limits of each weight. Without repeats a weight is at most 1 / runs, which makes the
  /// continuous optimum nearly whole, and its bound far tighter.
  [[nodiscard]] Box<Scalar> bounds() const {
    Vector<Scalar> lower = least_runs(*model_, op_.cols()) / total();
    for (Index i = 0; i < model_->costs.size(); ++i) {
      if (model_->costs[i] == 0) lower[i] = 1;
    }
    const Scalar upper =
        model_->runs ? most_runs(*model_) / total() : model_->max_share.value_or(1);
    return Box<Scalar>(lower, Vector<Scalar>(lower.cwiseMax(upper)));
  }

  [[nodiscard]] Knapsack<Scalar> knapsack() const {
    const Box<Scalar> box = bounds();
    if (model_->budget) return Knapsack<Scalar>(model_->costs, *model_->budget, box);
    // Bounds that leave no choice may sum to just either side of 1.
    const Vector<Scalar> ones = Vector<Scalar>::Ones(op_.cols());
    const Scalar sum = std::clamp(Scalar{1}, ones.dot(box.lower()), ones.dot(box.upper()));
    return Knapsack<Scalar>(ones, sum, box, Budget::exactly);
  }

  template <DesignBarrier F, Oracle H>
  Result<Scalar> solve_within(const F& f, H set, Options<Scalar>& options) {
    try {
      return solve(Problem{f, op_, std::move(set)}, std::move(options));
    } catch (const Error& error) {
      // The candidates span, so only the limits can have left the solver without a start.
      if (error.place().argument != "problem" || spanning_.cut_short()) throw;
      if (ruled) throw Error({"rules"}, "no design that obeys them determines all the parameters");
      if (model_->fixed.size() == 0) throw;
      throw Error({"fixed"},
                  "these runs do not determine the parameters, and leave room for no more");
    }
  }

  [[nodiscard]] RunLimits<Scalar> run_limits() const {
    const Vector<Scalar> least = least_runs(*model_, op_.cols());
    RunLimits<Scalar> limits{
        static_cast<Scalar>(*model_->runs), model_->budget.has_value(),    least,
        least.cwiseMax(most_runs(*model_)), Matrix<double>(0, op_.cols()), {}};
    if constexpr (ruled) {
      if (rules_->b.size() > 0) limits.set_resources(rules_->g, limits.runs * rules_->b);
    } else if (model_->budget) {
      limits.set_resources(model_->costs.transpose(), Vector<Scalar>::Constant(1, *model_->budget));
    }
    return limits;
  }

  /// Replaces the continuous design in `result` by whole runs. Its lower bound stays.
  template <DesignBarrier F>
  void round_to_runs(const F& f, Result<Scalar>& result) {
    watch_.keep(result);
    const auto counts = whole_runs(f, op_.features(), run_limits(), result, model_->effort, watch_);
    auto factor = criterion_factor(f, op_.features());
    const Scalar objective = counts ? factor.compute(*counts / total()) : infinity<Scalar>;
    if (objective == infinity<Scalar>) {
      if (ruled) {
        throw Error({"rules"}, "no " + std::to_string(*model_->runs) +
                                   " whole runs were found that obey them and determine all the "
                                   "parameters; another number of runs may fit them");
      }
      throw Error({model_->budget ? "budget" : "runs"},
                  "no whole runs within it were found that determine all the parameters");
    }
    result.x = *counts;
    result.status = watch_.cause().value_or(result.status);
    result.gap = std::max(Scalar{0}, objective - (result.objective - result.gap));
    result.objective = objective;
    result.rounding +=
        16 * epsilon<Scalar> * std::sqrt(result.theta) * factor.information().condition();
  }

  const DesignModel<Scalar>* model_;
  const R* rules_;
  Options<Scalar> options_;
  Watch<Scalar> watch_;
  OuterProducts<Scalar> op_;
  SpanningRows<Scalar> spanning_;
};

}  // namespace barrierfw::detail
