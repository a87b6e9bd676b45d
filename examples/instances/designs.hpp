#pragma once

#include "barrierfw/problems/design.hpp"
#include "barrierfw/problems/ellipsoid.hpp"

namespace barrierfw::detail {

extern template DesignResult<> solve_design(DenseView<double>, const DesignModel<>&, Options<>);
extern template DesignResult<> solve_design<double, NoLimits>(DenseView<double>,
                                                              const DesignModel<>&, Options<>);
extern template DesignResult<> solve_design(DenseView<double>, Criterion, const DesignModel<>&,
                                            const NoRules&, Options<>);
extern template DesignEfficiencies<> judge(DenseView<double>, const GivenDesign<>&,
                                           const DesignModel<>&, const NoRules&, Options<>);
extern template EllipsoidResult<> solve_ellipsoid(DenseView<double>, Options<>);
extern template std::optional<Vector<double>> whole_runs(const LogDet<>&, const Features<double>&,
                                                         RunLimits<double>, const Result<>&, double,
                                                         const Interrupt&);
extern template std::optional<Vector<double>> whole_runs(const LogTraceInverse<>&,
                                                         const Features<double>&, RunLimits<double>,
                                                         const Result<>&, double, const Interrupt&);

}  // namespace barrierfw::detail
