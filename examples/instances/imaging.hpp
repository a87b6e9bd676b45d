#pragma once

#include "barrierfw/problems/deblur.hpp"
#include "barrierfw/problems/pet.hpp"

namespace barrierfw::detail {

extern template PetResult<> solve_pet(SparseOperator<>, Vector<double>, const PetModel<>&,
                                      Options<>);
extern template PetResult<> solve_pet(FunctionOperator<>, Vector<double>, const PetModel<>&,
                                      Options<>);
extern template DeblurResult<> solve_deblur(DenseView<double>, const Matrix<double>&,
                                            const DeblurModel<>&, Options<>);

}  // namespace barrierfw::detail

namespace instances {

/// The problem that both jobs compose for a smooth prior.
using SmoothImage =
    barrierfw::Problem<barrierfw::LogSum<>, barrierfw::WithOffset<barrierfw::FunctionOperator<>>,
                       barrierfw::SmoothPenalty<barrierfw::RelativeDifference<>>>;

}  // namespace instances

extern template barrierfw::Result<> barrierfw::solve(instances::SmoothImage, barrierfw::Options<>);
extern template class barrierfw::Convolution<>;
extern template class barrierfw::RelativeDifference<>;
