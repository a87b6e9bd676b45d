#pragma once

#include <Eigen/SparseCore>
#include <string>
#include <variant>

#include "support/files/formats/matrix_market.hpp"
#include "support/files/table.hpp"

namespace files {

/// A sparse matrix read from a file, with the names, `where()` and `summary` of its Origin.
struct SparseTable : Origin {
  Eigen::SparseMatrix<double> matrix;
};

/// Sets the matrix, the source and the summary from a list of entries.
void fill_from(SparseTable& table, EntryList<double> list, const std::string& source,
               const TableOptions& options);

/// Reads Matrix Market without making it dense, and any other table as `read_table` does.
SparseTable read_sparse(const std::string& path, const TableOptions& options = {});

/// Reads a matrix into the storage that suits it: sparse if it is Matrix Market and mostly empty.
/// A list of logarithms is always sparse, since an entry that it leaves out is not 0.
std::variant<Table, SparseTable> read_matrix(const std::string& path,
                                             const TableOptions& options = {});

}  // namespace files
