#pragma once

#include "barrierfw/problems/phase_retrieval.hpp"
#include "barrierfw/problems/tomography.hpp"

namespace barrierfw::detail {

extern template PhaseResult<double> solve_phase(const QuadraticMeasurements<double>&,
                                                const Vector<double>&, const PhaseModel<>&,
                                                Options<>);
extern template PhaseResult<> solve_phase(const QuadraticMeasurements<std::complex<double>>&,
                                          const Vector<double>&, const PhaseModel<>&, Options<>);
extern template TomographyResult<> solve_tomography(const std::vector<std::string>&,
                                                    const Vector<double>&, Options<>);

}  // namespace barrierfw::detail
