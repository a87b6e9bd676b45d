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
extern template Result<> restore(PoissonImage<double>, const Regulariser<double>&, Options<>);

}  // namespace barrierfw::detail

extern template class barrierfw::Convolution<>;
