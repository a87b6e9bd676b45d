#pragma once

#include "barrierfw/problems/design_rules.hpp"
#include "instances/designs.hpp"

namespace barrierfw::detail {

extern template DesignResult<> solve_design(DenseView<double>, Criterion, const DesignModel<>&,
                                            const Rules<>&, Options<>);
extern template DesignEfficiencies<> judge(DenseView<double>, const GivenDesign<>&,
                                           const DesignModel<>&, const Rules<>&, Options<>);

}  // namespace barrierfw::detail
