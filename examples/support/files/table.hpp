#pragma once

#include <Eigen/Core>
#include <string>

#include "support/files/grid.hpp"
#include "support/files/options.hpp"

namespace files {

template <class Scalar>
using RowMatrixOf = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using RowMatrix = RowMatrixOf<double>;
using ComplexRowMatrix = RowMatrixOf<Complex>;

/// A matrix read from a file, with the names, `where()` and `summary` of its Origin.
template <class Scalar>
struct TableOf : Grid<Scalar> {
  /// A view, valid while the table lives.
  [[nodiscard]] Eigen::Map<const RowMatrixOf<Scalar>> values() const {
    return {this->cells.data(), static_cast<Eigen::Index>(this->rows),
            static_cast<Eigen::Index>(this->columns)};
  }
};
using Table = TableOf<double>;
using ComplexTable = TableOf<Complex>;

/// Reads delimited text, .npy or Matrix Market; "-" is standard input. Unless the options allow it,
/// the table has at least one cell and no missing value. A file that is faulty or ambiguous raises
/// barrierfw::Error.
Table read_table(const std::string& path, const TableOptions& options = {});

/// The same for cells such as 1+2j, and for complex arrays. Real files are read too.
ComplexTable read_complex_table(const std::string& path, const TableOptions& options = {});

}  // namespace files
