#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <Eigen/SparseCore>
#include <array>
#include <memory>
#include <utility>

#include "barrierfw/core/error.hpp"
#include "barrierfw/core/types.hpp"

// NumPy's and SciPy's arrays as Eigen's, and back. The Python layer has converted their types, and
// keeps them alive for the whole call.

namespace barrierfw::python {

namespace nb = nanobind;

/// A one-dimensional array, in place.
template <class Entry = double>
Eigen::Map<const Vector<Entry>> borrow_vector(nb::handle object) {
  const auto array = nb::cast<nb::ndarray<const Entry, nb::ndim<1>, nb::c_contig>>(object, false);
  return {array.data(), static_cast<Index>(array.shape(0))};
}

/// Calls `use` with a map of a two-dimensional array, in the array's own order.
template <class Entry = double, class Use>
auto with_matrix(nb::handle object, Use use) {
  using Stride = Eigen::OuterStride<>;
  using ByRows = Eigen::Matrix<Entry, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const auto array = nb::cast<nb::ndarray<const Entry, nb::ndim<2>>>(object, false);
  const auto rows = static_cast<Index>(array.shape(0)), cols = static_cast<Index>(array.shape(1));
  // The stride of an axis means nothing unless the axis has two entries.
  const bool empty = rows == 0 || cols == 0;
  const Index down = rows > 1 && !empty ? array.stride(0) : 0;
  const Index across = cols > 1 && !empty ? array.stride(1) : 0;
  if (down <= 1 && (across == 0 || across >= rows)) {
    const Stride stride(across > 0 ? across : rows);
    return use(Eigen::Map<const Matrix<Entry>, 0, Stride>(array.data(), rows, cols, stride));
  }
  const Stride stride(down > 0 ? down : cols);
  return use(Eigen::Map<const ByRows, 0, Stride>(array.data(), rows, cols, stride));
}

/// A copy of a two-dimensional array.
template <class Entry = double>
Matrix<Entry> copy_matrix(nb::handle object) {
  return with_matrix<Entry>(object, [](const auto& values) { return Matrix<Entry>(values); });
}

/// Calls `use` with a map of the tuple (by_rows, rows, cols, indptr, indices, data). SciPy does not
/// check the indices of a matrix that was made from them, so that is done here.
template <class Use>
auto with_sparse(nb::handle tuple, const char* argument, Use use) {
  const bool by_rows = nb::cast<bool>(tuple[0]);
  const auto rows = nb::cast<Index>(tuple[1]), cols = nb::cast<Index>(tuple[2]);
  const auto starts = borrow_vector<int>(tuple[3]), indices = borrow_vector<int>(tuple[4]);
  const auto values = borrow_vector(tuple[5]);
  const Index lines = by_rows ? rows : cols, length = by_rows ? cols : rows;
  bool sound = starts.size() == lines + 1 && starts[0] == 0 &&
               (starts.head(lines).array() <= starts.tail(lines).array()).all() &&
               starts[lines] <= std::min(indices.size(), values.size());
  const Index count = sound ? starts[lines] : 0;
  if (count > 0)
    sound = indices.head(count).minCoeff() >= 0 && indices.head(count).maxCoeff() < length;
  if (!sound) throw Error({argument}, "the indices of this sparse matrix do not fit its shape");
  if (by_rows) {
    return use(Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>(
        rows, cols, count, starts.data(), indices.data(), values.data()));
  }
  return use(Eigen::Map<const Eigen::SparseMatrix<double>>(rows, cols, count, starts.data(),
                                                           indices.data(), values.data()));
}

/// An array that takes over the storage of a vector or a matrix.
template <class Entry, int Cols>
nb::object to_array(Eigen::Matrix<Entry, Eigen::Dynamic, Cols> values) {
  using Plain = decltype(values);
  auto kept = std::make_unique<Plain>(std::move(values));
  const nb::capsule owner(kept.get(), [](void* p) noexcept { delete static_cast<Plain*>(p); });
  Plain& held = *kept.release();
  const std::array shape{static_cast<std::size_t>(held.rows()),
                         static_cast<std::size_t>(held.cols())};
  return nb::ndarray<nb::numpy, Entry, nb::f_contig>(held.data(), Cols == 1 ? 1 : 2, shape.data(),
                                                     owner)
      .cast();
}

/// A copy of some indices.
inline nb::object to_array(const std::vector<Index>& indices) {
  return to_array(Vector<Index>(Vector<Index>::Map(indices.data(), std::ssize(indices))));
}

}  // namespace barrierfw::python
