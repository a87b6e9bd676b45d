#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/core/result.hpp"
#include "barrierfw/detail/checks.hpp"

namespace barrierfw {

/// What a design makes small, for the information matrix M = Σ xᵢaᵢaᵢᵀ.
enum class Criterion {
  D,  ///< −ln det M: the volume of the parameters' confidence ellipsoid.
  A,  ///< ln tr M⁻¹: the sum of the parameters' variances.
  I,  ///< ln tr(BM⁻¹), where B is the candidates' mean of aaᵀ: the mean variance of a prediction.
};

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
  /// The most that the design may cost.
  std::optional<Scalar> budget{};
  /// How often each candidate has been run already. These runs stay, and count towards `runs` and
  /// the budget, one of which must be given.
  Vector<Scalar> fixed{};
  /// The largest share of the weight, or of the runs, that one candidate may have.
  std::optional<Scalar> max_share{};
  /// How long to search for whole runs, as a multiple of the usual. At 0 the search only descends
  /// from the rounded continuous optimum.
  double effort = 1;
};

/// `x` has a weight for each candidate, or a whole count with `runs`. The objective is the
/// criterion, taken at x / runs for whole runs without a budget. For whole runs the gap is against
/// the continuous optimum. The status is that of the continuous solve, unless the search for whole
/// runs was cut short.
template <Real Scalar = double>
struct DesignResult : Result<Scalar> {
  std::vector<Index> support{};  ///< The candidates in use.
  /// A lower bound on the efficiency: (det M / det M*)^(1/n) for D, and tr(BM*⁻¹) / tr(BM⁻¹) for A
  /// and I. The optimum would do as well with this fraction of the runs.
  Scalar efficiency = 0;
};

namespace detail {

/// The runs that each candidate has had already.
template <Real Scalar>
Vector<Scalar> least_runs(const DesignModel<Scalar>& model, Index candidates) {
  return model.fixed.size() > 0 ? model.fixed : Vector<Scalar>::Zero(candidates);
}

/// The most runs that one candidate may get, unless it has had more already.
template <Real Scalar>
Scalar most_runs(const DesignModel<Scalar>& model) {
  if (!model.repeats || model.budget) return 1;
  const auto runs = static_cast<Scalar>(*model.runs);
  return std::min(runs, std::floor(model.max_share.value_or(1) * runs * (1 + 2 * epsilon<Scalar>)));
}

template <Real Scalar>
void check_runs(const DesignModel<Scalar>& model, Index candidates, Index order) {
  const auto refuse = [&](const std::string& cause) {
    throw Error({"runs"}, std::to_string(*model.runs) + " is " + cause);
  };
  const auto runs = static_cast<Scalar>(*model.runs);
  if (*model.runs < order) refuse("too few for " + std::to_string(order) + " parameters");
  if (runs * epsilon<Scalar> > 1) refuse("more than the scalar type can count");
  if (runs < model.fixed.sum()) refuse("fewer than the " + show(model.fixed.sum()) + " fixed runs");
  if (model.max_share && *model.max_share * runs * (1 + 2 * epsilon<Scalar>) < 1) {
    throw Error({"max_share"}, show(*model.max_share) + " is less than one run in " + show(runs));
  }
  if (model.budget || runs <= least_runs(model, candidates).cwiseMax(most_runs(model)).sum())
    return;
  if (!model.repeats) refuse("more than the candidates allow without repeats");
  throw Error({"max_share"}, "it allows " + show(most_runs(model)) + " runs at each of the " +
                                 std::to_string(candidates) + " candidates, too few for " +
                                 show(runs) + " in all");
}

template <Real Scalar>
void check_max_share(const DesignModel<Scalar>& model, Index candidates) {
  const auto refuse = [](const std::string& cause) { throw Error({"max_share"}, cause); };
  const Scalar share = *model.max_share;
  require_entry(share, Sign::positive, "max_share");
  if (share > 1) refuse(show(share) + " is above 1; write 20% as 0.2");
  if (model.budget) refuse("under a budget the weights are not shares, and each is at most 1");
  if (!model.runs && share * static_cast<Scalar>(candidates) < 1 - 2 * epsilon<Scalar>) {
    refuse(show(share) + " for each of " + std::to_string(candidates) +
           " candidates does not add up to 1");
  }
}

/// The members that have an entry for each of these candidates, which may be one rank's.
template <Real Scalar>
void check_each_candidate(const DesignModel<Scalar>& model, Index candidates,
                          const Ranks& ranks = {}) {
  if (model.budget.has_value() != ranks.any(model.costs.size() > 0)) {
    throw Error({"budget"}, "costs and a budget must be given together");
  }
  if (model.budget) {
    require_size(model.costs.size(), candidates, "costs", "row of points");
    require_entry(*model.budget, Sign::positive, "budget");
    require_entries(model.costs, Sign::nonnegative, "costs");
  }
  if (!ranks.any(model.fixed.size() > 0)) return;
  if (!model.runs && !model.budget) throw Error({"fixed"}, "it needs a number of runs or a budget");
  require_size(model.fixed.size(), candidates, "fixed", "row of points");
  require_entries(model.fixed, Sign::nonnegative, "fixed");
  for (Index i = 0; i < candidates; ++i) {
    const Scalar count = model.fixed[i];
    if (count != std::floor(count)) throw Error({"fixed", i}, show(count) + " is not whole");
    if (model.budget && count > 1) throw Error({"fixed", i}, "with a budget it must be 0 or 1");
  }
}

template <Real Scalar>
void check_design(const DesignModel<Scalar>& model, Index candidates, Index order) {
  check_each_candidate(model, candidates);
  if (!model.repeats && !model.runs) throw Error({"repeats"}, "it needs a number of runs");
  require_entry(model.effort, Sign::nonnegative, "effort");
  if (model.max_share) check_max_share(model, candidates);
  if (model.runs) check_runs(model, candidates, order);
}

}  // namespace detail
}  // namespace barrierfw
