#pragma once

#include "barrierfw/problems/portfolio_rules.hpp"
#include "instances/proportions.hpp"

namespace barrierfw::detail {

extern template PortfolioResult<> solve_portfolio(DenseOperator<>, const Rules<>&,
                                                  const PortfolioModel<>&, Options<>);

}  // namespace barrierfw::detail
