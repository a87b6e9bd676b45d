#pragma once

#include <utility>

#include "barrierfw/detail/storage/dense_matrix.hpp"
#include "barrierfw/detail/storage/sparse_matrix.hpp"
#include "barrierfw/structure/column_access.hpp"

namespace barrierfw {

/// x ↦ Ax for any real Eigen matrix, dense or sparse, in either storage order.
///
/// A named matrix or a map is borrowed, and must outlive the operator. A temporary or an
/// expression, even `a.transpose()`, is kept inside: give such a view a name to have it borrowed.
/// A sparse matrix whose indices are out of order or repeat is copied too.
template <LinearOperator Products>
class MatrixOperator : public Products {
 public:
  using Structure = Declares<MatrixOperator, tag::ColumnAccess>;

  /// Borrows or keeps the matrix, as above.
  template <AnyMatrix M>
  explicit MatrixOperator(M&& matrix) : Products(std::forward<M>(matrix)) {}
};

template <DenseMatrix M>
MatrixOperator(M&&) -> MatrixOperator<detail::DenseProducts<ScalarOf<M>>>;

template <SparseMatrix M>
MatrixOperator(M&&) -> MatrixOperator<
    detail::SparseProducts<ScalarOf<M>, typename std::remove_cvref_t<M>::StorageIndex>>;

/// The `MatrixOperator` of a dense matrix.
template <Real Scalar = double>
using DenseOperator = MatrixOperator<detail::DenseProducts<Scalar>>;

/// The `MatrixOperator` of a sparse matrix.
template <Real Scalar = double, std::signed_integral StorageIndex = int>
using SparseOperator = MatrixOperator<detail::SparseProducts<Scalar, StorageIndex>>;

static_assert(ColumnOperator<DenseOperator<>> && ColumnOperator<SparseOperator<>>);

}  // namespace barrierfw
