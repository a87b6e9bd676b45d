#include "instances/imaging.hpp"

template barrierfw::Result<> barrierfw::solve(instances::SmoothImage, barrierfw::Options<>);
template class barrierfw::Convolution<>;
template class barrierfw::RelativeDifference<>;

namespace barrierfw::detail {

template PetResult<> solve_pet(SparseOperator<>, Vector<double>, const PetModel<>&, Options<>);
template PetResult<> solve_pet(FunctionOperator<>, Vector<double>, const PetModel<>&, Options<>);
template DeblurResult<> solve_deblur(DenseView<double>, const Matrix<double>&, const DeblurModel<>&,
                                     Options<>);

}  // namespace barrierfw::detail
