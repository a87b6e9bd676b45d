#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "support/files/base/input.hpp"
#include "support/files/base/messages.hpp"
#include "support/files/formats/matrix_market.hpp"

// The H-representation of a polyhedron, as cddlib and lrslib read it.
namespace files {

/// Whether one of the first lines is "begin" or "H-representation".
bool is_ine(std::string_view text);

/// The set Ax <= b, without the zeros that most such files consist of.
struct Inequalities : Origin {
  /// Sets an entry of the last row. The last column holds b.
  void set(std::size_t column, double value) {
    if (value == 0) return;
    table.entries.push_back({static_cast<int>(table.rows - 1), static_cast<int>(column), value});
  }

  EntryList<double> table;                 ///< [A b]
  std::vector<std::ptrdiff_t> equalities;  ///< rows that hold with equality: ascending, from 0
};

/// Reads an input that `decode_text` has been through. The summary is left to the caller.
Inequalities parse_ine(const Input& input, Notes& notes);

}  // namespace files
