#include "instances/imaging.hpp"

template class barrierfw::Convolution<>;

namespace barrierfw::detail {

template PetResult<> solve_pet(SparseOperator<>, Vector<double>, const PetModel<>&, Options<>);
template PetResult<> solve_pet(FunctionOperator<>, Vector<double>, const PetModel<>&, Options<>);
template DeblurResult<> solve_deblur(DenseView<double>, const Matrix<double>&, const DeblurModel<>&,
                                     Options<>);
template Result<> restore(PoissonImage<double>, const Regulariser<double>&, Options<>);

}  // namespace barrierfw::detail
