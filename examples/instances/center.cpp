#include "instances/center.hpp"

namespace barrierfw::detail {

template CenterResult<> solve_center(const CenterMatrix<double>&, const Vector<double>&,
                                     const CenterModel&, Options<>);
template CenterResult<> center_by<SparseFrame<double>>(const RowsOf<double>&, const Vector<double>&,
                                                       const Mask&, const Options<>&, Watch<>&);

}  // namespace barrierfw::detail
