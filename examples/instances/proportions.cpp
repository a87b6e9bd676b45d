#include "instances/proportions.hpp"

namespace barrierfw::detail {

template MixtureResult<> solve_mixture(DenseOperator<>, const MixtureModel<>&, Options<>);
template MixtureResult<> solve_mixture(SparseOperator<>, const MixtureModel<>&, Options<>);
template PortfolioResult<> solve_portfolio(DenseOperator<>, const PortfolioModel<>&, Options<>);

}  // namespace barrierfw::detail
