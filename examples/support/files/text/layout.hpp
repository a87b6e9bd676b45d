#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "support/files/base/messages.hpp"
#include "support/files/base/selection.hpp"
#include "support/files/options.hpp"
#include "support/files/text/records.hpp"

namespace files {

/// What is done with the cells of one column.
enum class Role : char {
  number,
  logical,  ///< true and false, read as 1 and 0
  text,     ///< words or dates: labels, a factor, or passed over
  skipped,  ///< an index, an empty column, or one that was not asked for
};

constexpr bool is_numeric(Role role) { return role == Role::number || role == Role::logical; }

/// What the first rows of a text say about the table in it.
struct TableLayout {
  std::vector<Role> roles;            ///< for each cell of a row
  std::vector<std::string> headings;  ///< likewise; empty without a header
  Places order;                       ///< the cells with numbers or text, in the order wanted
  std::optional<std::size_t> label;   ///< the cell that labels the row
  std::size_t header_line = 0;        ///< 0 without a header
  std::size_t first_line = 0;         ///< of the data
  Notes warnings;

  [[nodiscard]] std::size_t width() const { return roles.size(); }

  /// A column as --columns and --drop take it: its heading, or else its position.
  [[nodiscard]] std::string name_of(std::size_t cell) const {
    return headings.empty() || headings[cell].empty() ? std::to_string(cell + 1) : headings[cell];
  }
};

/// Finds the title, the header, and what each column holds.
TableLayout find_layout(const Records& records, const TableOptions& options, Notes& notes);

}  // namespace files
