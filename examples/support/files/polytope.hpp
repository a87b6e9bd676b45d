#pragma once

#include <Eigen/SparseCore>
#include <string>
#include <variant>
#include <vector>

#include "support/files/table.hpp"

namespace files {

/// The set Ax <= b. Its Origin names the variables, and `where(row, -1)` gives a row's line.
template <class Storage>
struct PolytopeOf : Origin {
  Storage A;
  Eigen::VectorXd b;
  std::vector<Eigen::Index> equalities;  ///< rows declared to hold with equality: ascending, from 0
};
using Polytope = PolytopeOf<RowMatrix>;
using SparsePolytope = PolytopeOf<Eigen::SparseMatrix<double>>;

/// Reads a cdd or lrs .ine file, an MPS file, or a table whose rows are [A b]. A is sparse if the
/// file is one of the first two or Matrix Market, and it is mostly empty.
std::variant<Polytope, SparsePolytope> read_polytope_as_stored(const std::string& path,
                                                               const TableOptions& options = {});

/// The same, always dense.
Polytope read_polytope(const std::string& path, const TableOptions& options = {});

}  // namespace files
