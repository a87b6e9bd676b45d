#pragma once

#include "instances/designs.hpp"
#include "support/random.hpp"
#include "support/reference.hpp"

namespace harness {

/// The regressors, the constant first, on a full factorial over [−1, 1].
inline MatrixXd factorial(barrierfw::Terms terms, std::size_t factors, Index levels) {
  const VectorXd values = VectorXd::LinSpaced(levels, -1, 1);
  const barrierfw::Factor factor{.levels = {values.begin(), values.end()}};
  const MatrixXd points = expand_model(full_factorial(std::vector(factors, factor)), terms).points;
  MatrixXd lifted = MatrixXd::Ones(points.rows(), points.cols() + 1);
  lifted.rightCols(points.cols()) = points;
  return lifted;
}

/// A criterion and its gap on the simplex, by the textbook formulas.
inline reference::Truth truth_of(barrierfw::Criterion criterion, const MatrixXd& points,
                                 const VectorXd& weights) {
  if (criterion == barrierfw::Criterion::D) return reference::design(points, weights);
  return reference::trace_design(points, weights, criterion == barrierfw::Criterion::A);
}

/// The least objective over all whole counts that the model and `obeys` allow. It adds runs to
/// `counts`, at the candidates from `first` on.
template <std::predicate<VectorXd> Obeys>
double best_by_enumeration(const MatrixXd& points, barrierfw::Criterion criterion,
                           const barrierfw::DesignModel<>& model, Obeys obeys, VectorXd counts,
                           Index first = 0) {
  const auto runs = static_cast<double>(*model.runs);
  if (model.budget && model.costs.dot(counts) > *model.budget) return HUGE_VAL;
  double best = HUGE_VAL;
  const bool enough = (counts.array() > 0).count() >= points.cols();
  if (enough && (model.budget || counts.sum() == runs) && obeys(counts)) {
    best = static_cast<double>(
        truth_of(criterion, points, counts / (model.budget ? 1 : runs)).objective);
  }
  const double most = !model.repeats || model.budget ? 1 : model.max_share.value_or(1) * runs;
  for (Index i = first; i < counts.size() && counts.sum() < runs; ++i) {
    if (counts[i] + 1 > most) continue;
    counts[i] += 1;
    best = std::min(best, best_by_enumeration(points, criterion, model, obeys, counts, i));
    counts[i] -= 1;
  }
  return best;
}

}  // namespace harness
