#pragma once

#include "barrierfw/problems/phase_retrieval.hpp"
#include "barrierfw/problems/tomography.hpp"

namespace barrierfw::detail {

extern template PhaseResult<double> solve_phase(const QuadraticMeasurements<double>&,
                                                const Vector<double>&, const PhaseModel<>&,
                                                Options<>);
extern template PhaseResult<> solve_phase(const QuadraticMeasurements<std::complex<double>>&,
                                          const Vector<double>&, const PhaseModel<>&, Options<>);
extern template TomographyResult<> solve_tomography(SettingCodes, const Vector<double>&,
                                                    TomographyModel<>, Options<>);
extern template Result<> solve_intensities(LogSum<>, WithOffset<Polarisers<double>>,
                                           const Eigen::MatrixXcd&,
                                           Spectraplex<std::complex<double>>, Options<>, double);
extern template double fidelity_of(const Eigen::MatrixXcd&, const Eigen::MatrixXcd&);

}  // namespace barrierfw::detail
