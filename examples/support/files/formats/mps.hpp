#pragma once

#include <string_view>

#include "support/files/base/strings.hpp"
#include "support/files/formats/ine.hpp"

// The feasible set of a linear program in MPS format, through the reader that comes with Clp.
namespace files {

/// Whether one of the first lines is "ROWS", and the text has an "ENDATA".
inline bool is_mps(std::string_view text) {
  for (std::string_view start = text.substr(0, 1 << 16); !start.empty();) {
    if (trim(take_line(start)) == "ROWS") return text.rfind("ENDATA") != std::string_view::npos;
  }
  return false;
}

/// Reads an input that `decode_text` has been through. Each finite side of a constraint or of a
/// variable's bounds becomes a row. The summary is left to the caller.
Inequalities parse_mps(const Input& input, Notes& notes);

}  // namespace files
