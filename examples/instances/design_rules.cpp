#include "instances/design_rules.hpp"

namespace barrierfw::detail {

template DesignResult<> solve_design(DenseView<double>, Criterion, const DesignModel<>&,
                                     const Rules<>&, Options<>);
template DesignEfficiencies<> judge(DenseView<double>, const GivenDesign<>&, const DesignModel<>&,
                                    const Rules<>&, Options<>);

}  // namespace barrierfw::detail
