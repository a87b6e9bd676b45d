#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "support/files/base/input.hpp"
#include "support/files/base/messages.hpp"
#include "support/files/grid.hpp"

// The H-representation of a polyhedron, as cddlib and lrslib read it.
namespace files {

/// Whether one of the first lines is "begin" or "H-representation".
bool is_ine(std::string_view text);

struct Inequalities {
  Grid<double> rows;                       ///< [A b] for Ax <= b
  std::vector<std::ptrdiff_t> equalities;  ///< rows that hold with equality: ascending, from 0
};

/// Reads an input that `decode_text` has been through. The summary is left to the caller.
Inequalities parse_ine(const Input& input, Notes& notes);

}  // namespace files
