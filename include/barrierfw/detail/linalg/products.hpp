#pragma once

#include "barrierfw/core/types.hpp"

// Eigen takes seconds to compile a matrix product for each new pair of operand types. Calling
// these instead shares one.

namespace barrierfw::detail {

/// out = a b.
template <Real Scalar>
void multiply(const Matrix<Scalar>& a, const Matrix<Scalar>& b, Matrix<Scalar>& out) {
  out.noalias() = a * b;
}

template <Real Scalar>
Matrix<Scalar> product(const Matrix<Scalar>& a, const std::type_identity_t<Matrix<Scalar>>& b) {
  Matrix<Scalar> out;
  multiply(a, b, out);
  return out;
}

/// The squared length of each row.
template <Real Scalar>
Vector<Scalar> squared_rows(const Matrix<Scalar>& a) {
  Vector<Scalar> squares = Vector<Scalar>::Zero(a.rows());
  for (Index j = 0; j < a.cols(); ++j) squares += a.col(j).cwiseAbs2();
  return squares;
}

}  // namespace barrierfw::detail
