#include "instances/phase.hpp"

namespace barrierfw::detail {

template PhaseResult<double> solve_phase(const QuadraticMeasurements<double>&,
                                         const Vector<double>&, const PhaseModel<>&, Options<>);
template PhaseResult<> solve_phase(const QuadraticMeasurements<std::complex<double>>&,
                                   const Vector<double>&, const PhaseModel<>&, Options<>);
template TomographyResult<> solve_tomography(SettingCodes, const Vector<double>&, TomographyModel<>,
                                             Options<>);
template Result<> solve_intensities(LogSum<>, WithOffset<Polarisers<double>>,
                                    const Eigen::MatrixXcd&, Spectraplex<std::complex<double>>,
                                    Options<>, double);
template double fidelity_of(const Eigen::MatrixXcd&, const Eigen::MatrixXcd&);

}  // namespace barrierfw::detail
