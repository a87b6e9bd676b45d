#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

#include "support/files/table.hpp"

namespace files {

/// The set Ax <= b. Its Origin names the variables, and `where(row, -1)` gives a row's line.
struct Polytope : Origin {
  RowMatrix A;
  Eigen::VectorXd b;
  std::vector<Eigen::Index> equalities;  ///< rows declared to hold with equality: ascending, from 0
};

/// Reads a cdd or lrs .ine file, an MPS file, or a table whose rows are [A b].
Polytope read_polytope(const std::string& path, const TableOptions& options = {});

}  // namespace files
