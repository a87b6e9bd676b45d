#include "instances/portfolio_rules.hpp"

namespace barrierfw::detail {

template PortfolioResult<> solve_portfolio(DenseOperator<>, const Rules<>&, const PortfolioModel<>&,
                                           Options<>);

}  // namespace barrierfw::detail
