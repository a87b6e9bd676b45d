#include "instances/designs.hpp"

namespace barrierfw::detail {

template DesignResult<> solve_design(DenseView<double>, const DesignModel<>&, Options<>);
template DesignResult<> solve_design<double, NoLimits>(DenseView<double>, const DesignModel<>&,
                                                       Options<>);
template DesignResult<> solve_design(DenseView<double>, Criterion, const DesignModel<>&,
                                     const NoRules&, Options<>);
template DesignEfficiencies<> judge(DenseView<double>, const GivenDesign<>&, const DesignModel<>&,
                                    const NoRules&, Options<>);
template EllipsoidResult<> solve_ellipsoid(DenseView<double>, Options<>);
template std::optional<Vector<double>> whole_runs(const LogDet<>&, const Features<double>&,
                                                  RunLimits<double>, const Result<>&, double,
                                                  const Interrupt&);
template std::optional<Vector<double>> whole_runs(const LogTraceInverse<>&, const Features<double>&,
                                                  RunLimits<double>, const Result<>&, double,
                                                  const Interrupt&);

}  // namespace barrierfw::detail
