#pragma once

#include <utility>
#include <vector>

#include "barrierfw/problems/proportions/equal_columns.hpp"
#include "barrierfw/problems/proportions/proportions.hpp"

namespace barrierfw {

/// How to read the likelihoods of a mixture, and what is believed beforehand.
template <Real Scalar = double>
struct MixtureModel {
  /// A nonnegative weight, such as a frequency, for each row. Empty means 1 for each.
  Vector<Scalar> weights{};
  /// The entries are logarithms, of any depth and possibly −∞. An entry that a sparse matrix does
  /// not store is −∞. The matrix is copied, and an observer sees y for rows scaled to a peak of 1.
  bool log = false;
  /// The parameters α ≥ 1 of a Dirichlet prior on x: one for each component, or one for all. The
  /// objective gains −Σ (αᵢ − 1) ln xᵢ, and y an entry for each component. Empty means no prior.
  Vector<Scalar> prior{};
};

/// `x` has a proportion for each component. The objective is minus the log-likelihood, plus the
/// prior's term.
template <Real Scalar = double>
struct MixtureResult : Result<Scalar> {
  std::vector<Index> support{};  ///< The components in use.
  Scalar log_likelihood = 0;     ///< Σ wⱼ ln (Lx)ⱼ, without the prior.
  /// The groups of components in use whose likelihoods are equal, so that the data fixes only their
  /// total. They share it equally, unless a prior favours some. A run cut short does not look.
  std::vector<std::vector<Index>> equal_components{};
};

namespace detail {

/// α − 1 for each component, or nothing if the prior is flat.
template <Real Scalar>
Vector<Scalar> pseudocounts(const Vector<Scalar>& prior, Index components) {
  if (prior.size() > 1) require_size(prior.size(), components, "prior", "component");
  for (Index i = 0; i < prior.size(); ++i) {
    const Index place = prior.size() > 1 ? i : -1;
    require_entry(prior[i], Sign::any, "prior", place);
    if (prior[i] < 1) {
      throw Error({"prior", place}, "the value " + show(prior[i]) +
                                        " is below 1, where the posterior has no highest point");
    }
  }
  if ((prior.array() == 1).all()) return {};
  Vector<Scalar> counts = prior.replicate(components / prior.size(), 1).array() - 1;
  require_counts(counts, "prior");
  return counts;
}

/// Moving weight among equal columns leaves Lx as it is, and with it the certificate. Where a prior
/// bears on a group, the solve has settled the shares already.
template <Real Scalar>
void share_equally(Vector<Scalar>& x, const Indices& group, const Vector<Scalar>& counts) {
  if (counts.size() > 0 && counts(group).maxCoeff() > 0) return;
  long double total = 0;
  for (const Index i : group) total += x[i];
  x(group).setConstant(static_cast<Scalar>(total / static_cast<long double>(group.size())));
}

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
MixtureResult<Scalar> fit_mixture(Op op, const MixtureModel<Scalar>& model,
                                  Options<Scalar> options) {
  static constexpr Vocabulary words{"likelihoods", "weights",
                                    "this observation is impossible under every component"};
  const Vector<Scalar> counts = pseudocounts(model.prior, op.cols());
  const Ranks ranks = options.ranks;
  Watch watch(options, op.cols(), op.rows() + counts.size());
  Vector<Scalar> shifts;
  if (model.log) op = exponentiate_rows(op, shifts, words.matrix);
  Proportions problem(std::move(op), model.weights, words, ranks, std::move(shifts));
  MixtureResult<Scalar> result{counts.size() > 0
                                   ? problem.solve_with_pseudocounts(counts, std::move(options))
                                   : problem.solve_on_simplex(std::move(options), watch)};

  if (result.status != Status::time_limit && result.status != Status::stopped)
    result.equal_components = EqualColumns(problem.op(), model.weights, result.x, ranks).groups();
  for (const Indices& group : result.equal_components) share_equally(result.x, group, counts);
  result.log_likelihood = -result.objective;
  for (Index i = 0; i < counts.size(); ++i) {
    if (counts[i] > 0) result.log_likelihood -= counts[i] * std::log(result.x[i]);
  }
  result.support = support_of(result.x);
  result.seconds = watch.seconds();
  return result;
}

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
MixtureResult<Scalar> solve_mixture(Op op, const MixtureModel<Scalar>& model,
                                    Options<Scalar> options) {
  return together_on(options.ranks, {op.rows(), {"likelihoods", "weights"}},
                     [&] { return fit_mixture(std::move(op), model, std::move(options)); });
}

}  // namespace detail

/// The maximum-likelihood proportions of a mixture: x on the simplex that minimises −Σ wⱼ ln (Lx)ⱼ.
/// Lⱼᵢ is the likelihood of observation j under component i. L may be dense or sparse. With a prior
/// in the model, x is the mode of the posterior.
template <AnyMatrix M>
MixtureResult<ScalarOf<M>> mixture_proportions(const M& likelihoods,
                                               const MixtureModel<ScalarOf<M>>& model,
                                               Options<ScalarOf<M>> options = {}) {
  return detail::solve_mixture(MatrixOperator{likelihoods}, model, std::move(options));
}

/// The same for a sparse matrix that the caller gives up. With `log`, its memory is freed before
/// the solve begins.
template <Real Scalar, int Order, std::signed_integral Stored>
MixtureResult<Scalar> mixture_proportions(Eigen::SparseMatrix<Scalar, Order, Stored>&& likelihoods,
                                          const MixtureModel<std::type_identity_t<Scalar>>& model,
                                          Options<std::type_identity_t<Scalar>> options = {}) {
  return detail::solve_mixture(MatrixOperator{std::move(likelihoods)}, model, std::move(options));
}

/// The same, with a weight of 1 on each row and no prior.
template <AnyMatrix M>
MixtureResult<ScalarOf<M>> mixture_proportions(const M& likelihoods,
                                               Options<ScalarOf<M>> options = {}) {
  return mixture_proportions(likelihoods, MixtureModel<ScalarOf<M>>{}, std::move(options));
}

}  // namespace barrierfw
