#pragma once

#include <utility>

#include "barrierfw/problems/design/design_job.hpp"
#include "barrierfw/problems/design/judge.hpp"
#include "barrierfw/problems/design/regressors.hpp"
#include "barrierfw/problems/design/run_order.hpp"
#include "barrierfw/problems/design/shared_design.hpp"

namespace barrierfw {
namespace detail {

/// A `DesignModel` that asks for nothing else.
struct OnlyIntercept {
  bool intercept = false;
};

/// The D criterion alone, so that a program that wants no other does not compile the others.
template <Real Scalar, class R = NoRules>
DesignResult<Scalar> solve_design(DenseView<Scalar> points, const DesignModel<Scalar>& model,
                                  Options<Scalar> options) {
  if (!options.ranks.alone()) {
    return shared_design<R>(
        std::move(points), model, std::move(options),
        [](const Features<Scalar>& own, const Ranks&) { return LogDet<Scalar>(own.order()); });
  }
  const R none;
  DesignJob<Scalar, R> job(std::move(points), model, none, std::move(options));
  return job.design(job.determinant());
}

template <Real Scalar, class R>
DesignResult<Scalar> solve_design(DenseView<Scalar> points, Criterion criterion,
                                  const DesignModel<Scalar>& model, const R& rules,
                                  Options<Scalar> options) {
  if constexpr (std::same_as<R, NoRules>) {
    if (criterion == Criterion::D)
      return solve_design(std::move(points), model, std::move(options));
    if (!options.ranks.alone()) {
      return shared_design<R>(std::move(points), model, std::move(options),
                              [=](const Features<Scalar>& own, const Ranks& ranks) {
                                return trace_criterion(criterion, own, ranks);
                              });
    }
  }
  return DesignJob<Scalar, R>(std::move(points), model, rules, std::move(options))
      .design(criterion);
}

}  // namespace detail

/// The D-optimal design (1.16): weights on the candidates, one in each row of `points`, that
/// maximise the determinant of the information matrix.
template <DenseMatrix M, Real Scalar = ScalarOf<M>>
DesignResult<Scalar> d_optimal_design(const Eigen::EigenBase<M>& points,
                                      const DesignModel<ScalarOf<M>>& model,
                                      Options<ScalarOf<M>> options = {}) {
  return detail::solve_design(detail::DenseView<Scalar>(points.derived()), model,
                              std::move(options));
}

/// The same for the model `{.intercept = …}`. It is quicker to compile, as it leaves out the solver
/// for limits and the search for whole runs. Those braces would suit the call above too, but this
/// one wins because its `points` need no conversion to a base class.
template <DenseMatrix M>
DesignResult<ScalarOf<M>> d_optimal_design(const M& points, detail::OnlyIntercept model,
                                           Options<ScalarOf<M>> options = {}) {
  using Scalar = ScalarOf<M>;
  return detail::solve_design<Scalar, detail::NoLimits>(
      detail::DenseView<Scalar>(points), {.intercept = model.intercept}, std::move(options));
}

/// The same, for the columns as they are.
template <DenseMatrix M>
DesignResult<ScalarOf<M>> d_optimal_design(const M& points, Options<ScalarOf<M>> options = {}) {
  return d_optimal_design(points, detail::OnlyIntercept{}, std::move(options));
}

/// The design that is best by any of the criteria.
template <DenseMatrix M, Real Scalar = ScalarOf<M>>
DesignResult<Scalar> optimal_design(const M& points, Criterion criterion,
                                    const DesignModel<ScalarOf<M>>& model = {},
                                    Options<ScalarOf<M>> options = {}) {
  return detail::solve_design(detail::DenseView<Scalar>(points), criterion, model,
                              detail::NoRules{}, std::move(options));
}

}  // namespace barrierfw
