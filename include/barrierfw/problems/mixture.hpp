#pragma once

#include <utility>

#include "barrierfw/problems/proportions/proportions.hpp"

namespace barrierfw {

/// How to read the likelihoods of a mixture.
template <Real Scalar = double>
struct MixtureModel {
  /// A nonnegative weight, such as a frequency, for each row. Empty means 1 for each.
  Vector<Scalar> weights{};
  /// The entries are logarithms, of any depth and possibly −∞. The matrix must be dense, and is
  /// copied. An observer then sees y for rows scaled to a peak of 1.
  bool log = false;
};

/// `x` has a proportion for each component, and the objective is minus the log-likelihood.
template <Real Scalar = double>
struct MixtureResult : Result<Scalar> {
  std::vector<Index> support{};  ///< The components in use.
};

namespace detail {

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
MixtureResult<Scalar> solve_mixture(Op op, const MixtureModel<Scalar>& model,
                                    Options<Scalar> options) {
  static constexpr Vocabulary words{"likelihoods", "weights",
                                    "this observation is impossible under every component"};
  Watch watch(options, op.cols(), op.rows());
  Vector<Scalar> shifts;
  if (model.log) {
    if constexpr (requires { op.view(); }) {
      op = Op(exponentiate_rows(op.view(), shifts, words.matrix));
    } else {
      throw Error({words.matrix}, "logarithms must come as a dense matrix");
    }
  }
  MixtureResult<Scalar> result{solve_proportions(std::move(op), model.weights, std::move(shifts),
                                                 words, std::move(options), watch)};
  result.support = support_of(result.x);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace detail

/// The maximum-likelihood proportions of a mixture: x on the simplex that minimises −Σ wⱼ ln (Lx)ⱼ.
/// Lⱼᵢ is the likelihood of observation j under component i. L may be dense or sparse.
template <AnyMatrix M>
MixtureResult<ScalarOf<M>> mixture_proportions(const M& likelihoods,
                                               const MixtureModel<ScalarOf<M>>& model,
                                               Options<ScalarOf<M>> options = {}) {
  return detail::solve_mixture(MatrixOperator{likelihoods}, model, std::move(options));
}

template <AnyMatrix M>
MixtureResult<ScalarOf<M>> mixture_proportions(const M& likelihoods,
                                               Options<ScalarOf<M>> options = {}) {
  return mixture_proportions(likelihoods, MixtureModel<ScalarOf<M>>{}, std::move(options));
}

}  // namespace barrierfw
