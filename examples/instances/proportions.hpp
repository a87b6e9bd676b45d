#pragma once

#include "barrierfw/problems/mixture.hpp"
#include "barrierfw/problems/portfolio.hpp"

namespace barrierfw::detail {

extern template MixtureResult<> solve_mixture(DenseOperator<>, const MixtureModel<>&, Options<>);
extern template MixtureResult<> solve_mixture(SparseOperator<>, const MixtureModel<>&, Options<>);
extern template PortfolioResult<> solve_portfolio(DenseOperator<>, const PortfolioModel<>&,
                                                  Options<>);

}  // namespace barrierfw::detail
