#include "instances/designs.hpp"

namespace barrierfw::detail {

template DesignResult<> solve_design(DenseView<double>, const DesignModel<>&, Options<>);
template DesignResult<> solve_design(DenseView<double>, Criterion, const DesignModel<>&,
                                     const NoRules&, Options<>);
template DesignEfficiencies<> judge(DenseView<double>, const GivenDesign<>&, const DesignModel<>&,
                                    const NoRules&, Options<>);
template EllipsoidResult<> solve_ellipsoid(DenseView<double>, Options<>);

}  // namespace barrierfw::detail
