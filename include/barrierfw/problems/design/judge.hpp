#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/problems/design/design_job.hpp"

namespace barrierfw {

/// A design that the experimenter already has. Give either member, or both.
template <Real Scalar = double>
struct GivenDesign {
  /// The count or weight of each of `runs`, or without those of each candidate. Empty means 1 each.
  Vector<Scalar> counts{};
  /// Its own rows of regressors, which need not be among the candidates.
  Matrix<Scalar> runs{};
};

/// Lower bounds on a design's efficiencies, each against the continuous optimum of its criterion.
/// They are 0 if the design does not determine the parameters. One can exceed 1 if the design has
/// runs that the candidates or the limits rule out.
template <Real Scalar = double>
struct DesignEfficiencies {
  Scalar d = 0;    ///< The D-efficiency.
  Scalar a = 0;    ///< The A-efficiency.
  Scalar i = 0;    ///< The I-efficiency.
  Index rank = 0;  ///< How many independent combinations of the parameters the design determines.
  /// If it is `converged`, so are all three optima, and the bounds are sharp to the tolerance.
  Status status = Status::converged;
};

namespace detail {

template <Real Scalar, class R>
DesignEfficiencies<Scalar> judge(DenseView<Scalar> points, const GivenDesign<Scalar>& given,
                                 const DesignModel<Scalar>& model, const R& rules,
                                 Options<Scalar> options) {
  const bool own_rows = given.runs.size() > 0;
  const DenseView<Scalar> rows = own_rows ? DenseView<Scalar>(given.runs) : points;
  require_size(rows.cols(), points.cols(), "given", "column of points");
  require_entries(given.runs, Sign::any, "given");
  const Vector<Scalar> counts =
      given.counts.size() > 0 ? given.counts : Vector<Scalar>::Ones(rows.rows());
  require_size(counts.size(), rows.rows(), "given", own_rows ? "run" : "row of points");
  require_entries(counts, Sign::nonnegative, "given");
  DesignJob<Scalar, R> job(std::move(points), model, rules, std::move(options));

  const Indices used = support_of(counts);
  if (used.empty()) throw Error({"given"}, "it has no runs");
  Matrix<Scalar> runs(used.size(), rows.cols());
  Vector<Scalar> weights(used.size());
  for (Index k = 0; k < runs.rows(); ++k) {
    weights[k] = counts[at(used, k)] / (model.budget ? 1 : counts.maxCoeff());
    for (Index j = 0; j < runs.cols(); ++j) runs(k, j) = rows(at(used, k), j);
  }
  if (!model.budget) weights /= weights.sum();
  const OuterProducts<Scalar> design(runs, Intercept{model.intercept});
  DesignEfficiencies<Scalar> found{.rank = SpanningRows(design.features()).rank()};
  if (found.rank < design.order()) return found;

  const auto efficiency = [&](const auto& f) {
    const Result<Scalar> best = job.relaxed(f, job.options());
    if (!best.converged()) found.status = best.status;
    const Scalar objective = criterion_factor(f, design.features()).compute(weights);
    return std::exp((best.objective - best.gap - objective) / best.theta);
  };
  found.d = efficiency(job.determinant());
  found.a = efficiency(job.trace(Criterion::A));
  found.i = efficiency(job.trace(Criterion::I));
  return found;
}

}  // namespace detail

/// How good a given design is, against the best weights on the rows of `points` within the model's
/// limits. Designs of any size are compared run for run, except under a budget.
template <DenseMatrix M, Real Scalar = ScalarOf<M>>
DesignEfficiencies<Scalar> judge_design(const M& points, const GivenDesign<ScalarOf<M>>& given,
                                        const DesignModel<ScalarOf<M>>& model = {},
                                        Options<ScalarOf<M>> options = {}) {
  return detail::judge(detail::DenseView<Scalar>(points), given, model, detail::NoRules{},
                       std::move(options));
}

}  // namespace barrierfw
