#pragma once

#include "barrierfw/clp.hpp"

namespace barrierfw::detail {

extern template CenterResult<> solve_center(const CenterMatrix<double>&, const Vector<double>&,
                                            const CenterModel&, Options<>);
extern template CenterResult<> center_by<SparseFrame<double>>(const RowsOf<double>&,
                                                              const Vector<double>&, const Mask&,
                                                              const Options<>&, Watch<>&);

}  // namespace barrierfw::detail
