#pragma once

#include <concepts>
#include <utility>

#include "barrierfw/oracles/rules.hpp"
#include "barrierfw/problems/design.hpp"

namespace barrierfw {

/// The best design whose shares also meet `rules`, such as a limit on the runs with one material. G
/// has a column for each candidate. For whole runs the shares are x / runs. It needs COIN-OR Clp.
template <DenseMatrix M, std::same_as<ScalarOf<M>> Scalar>
DesignResult<Scalar> optimal_design(const M& points, Criterion criterion,
                                    const Rules<Scalar>& rules,
                                    const DesignModel<ScalarOf<M>>& model = {},
                                    Options<ScalarOf<M>> options = {}) {
  return detail::solve_design(detail::DenseView<Scalar>(points), criterion, model, rules,
                              std::move(options));
}

/// How good a given design is, against the best weights that meet `rules`.
template <DenseMatrix M, std::same_as<ScalarOf<M>> Scalar>
DesignEfficiencies<Scalar> judge_design(const M& points, const GivenDesign<ScalarOf<M>>& given,
                                        const Rules<Scalar>& rules,
                                        const DesignModel<ScalarOf<M>>& model = {},
                                        Options<ScalarOf<M>> options = {}) {
  return detail::judge(detail::DenseView<Scalar>(points), given, model, rules, std::move(options));
}

}  // namespace barrierfw
