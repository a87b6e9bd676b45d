#pragma once

#include <cmath>

#include "barrierfw/core/hermitian.hpp"
#include "barrierfw/structure/amplitudes.hpp"
#include "barrierfw/structure/column_access.hpp"
#include "barrierfw/structure/log_det.hpp"
#include "barrierfw/structure/offset.hpp"
#include "barrierfw/testing/examiner.hpp"

// The laws of the structure that an operator can declare.

namespace barrierfw::testing::detail {

/// Ax without any offset. The output starts as noise, which catches a product that adds to it or
/// skips an entry.
template <LinearOperator A, class Point, Real Scalar>
Vector<Scalar> linear_image(A& a, const Point& x, Examiner<Scalar>& examiner) {
  Vector<Scalar> u = examiner.gaussian(a.rows());
  a.apply(x, u);
  if constexpr (OffsetOperator<A>) u -= a.offset();
  return u;
}

template <ColumnOperator A, Real Scalar>
void check_column(A& a, Index i, const Vector<Scalar>& truth, Scalar allowance,
                  Examiner<Scalar>& examiner) {
  Vector<Scalar> column = examiner.gaussian(a.rows());
  Eigen::Ref<Vector<Scalar>> out = column;
  a.column(i, out);
  examiner.at_most("column access, column(i) = A e_i", (column - truth).norm(), 0, allowance);
  Matrix<Scalar> copies;
  column = Vector<Scalar>::Map(columns_of(a, {i}, copies).at(0), a.rows());
  examiner.at_most("column access, columns()", (column - truth).norm(), 0, allowance);
}

template <OuterProductOperator A, Real Scalar>
void check_outer_product(A& a, Index i, const Vector<Scalar>& truth, Scalar allowance,
                         Examiner<Scalar>& examiner) {
  const auto& points = a.features().points();
  const Index n = a.features().order();
  const bool fits = points.rows() == a.cols() && n * n == a.rows();
  examiner.require("outer products, a row for each column", fits);
  if (!fits) return;
  Vector<Scalar> row = Vector<Scalar>::Ones(n), rest = truth;
  for (Index j = 0; j < points.cols(); ++j) row[n - points.cols() + j] = points(i, j);
  for (Index j = 0; j < n; ++j) rest.segment(j * n, n) -= row[j] * row;
  examiner.at_most("outer products, A e_i = a a^T", rest.norm(), 0, allowance);
}

template <AmplitudeOperator A, Real Scalar>
void check_amplitudes(A& a, Examiner<Scalar>& examiner) {
  using Entry = typename A::Entry;
  const auto n = static_cast<Index>(std::lround(std::sqrt(a.cols() / parts<Entry>)));
  const Vector<Scalar> noise = examiner.gaussian(a.cols()), y = examiner.gaussian(a.rows());
  const Matrix<Entry> v = as_matrix<Entry>(noise, n).leftCols(std::min<Index>(n, 2));
  const Matrix<Entry> square = v.lazyProduct(v.adjoint());
  const Vector<Scalar> u = linear_image(a, flatten(square), examiner);
  Matrix<Scalar> z;
  a.amplitudes(v, z);
  examiner.at_most("amplitudes, their squared norms", (z.rowwise().squaredNorm() - u).norm(), 0,
                   half_digits<Scalar> * u.norm());
  Vector<Scalar> g(a.cols());
  a.adjoint(y, g);
  Matrix<Entry> product;
  a.back_project(y, z, product);
  product -= as_matrix<Entry>(g, n).lazyProduct(v);
  examiner.at_most("amplitudes, back_project", product.norm(), 0,
                   half_digits<Scalar> * g.norm() * v.norm());
}

/// On column i, where a law speaks of one.
template <LinearOperator A, Real Scalar>
void check_operator_structure(A& a, Index i, [[maybe_unused]] Scalar allowance,
                              Examiner<Scalar>& examiner) {
  const Vector<Scalar> unit = Vector<Scalar>::Unit(a.cols(), i);
  const Vector<Scalar> column = linear_image(a, unit, examiner);
  if constexpr (ColumnOperator<A>) check_column(a, i, column, allowance, examiner);
  if constexpr (OuterProductOperator<A>) check_outer_product(a, i, column, allowance, examiner);
  if constexpr (AmplitudeOperator<A>) check_amplitudes(a, examiner);
  if constexpr (OffsetOperator<A>) {
    examiner.at_most("offset, apply(x) = linear().apply(x) + offset()",
                     (linear_image(a.linear(), unit, examiner) - column).norm(), 0, allowance);
  }
}

}  // namespace barrierfw::testing::detail
