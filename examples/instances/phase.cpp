#include "instances/phase.hpp"

namespace barrierfw::detail {

template PhaseResult<double> solve_phase(const QuadraticMeasurements<double>&,
                                         const Vector<double>&, const PhaseModel<>&, Options<>);
template PhaseResult<> solve_phase(const QuadraticMeasurements<std::complex<double>>&,
                                   const Vector<double>&, const PhaseModel<>&, Options<>);
template TomographyResult<> solve_tomography(const std::vector<std::string>&, const Vector<double>&,
                                             Options<>);

}  // namespace barrierfw::detail
