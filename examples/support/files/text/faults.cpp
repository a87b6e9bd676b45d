#include "support/files/text/faults.hpp"

#include "support/files/base/values.hpp"
#include "support/files/text/delimiter.hpp"

namespace files {

std::string why_not_a_number(std::string_view text, std::size_t cell, const TableLayout& layout,
                             Decimal decimal, const TableOptions& options) {
  if (is_missing(text)) return why_missing(text.empty() ? "" : excerpt(text), options);
  if (layout.roles[cell] == Role::logical) return excerpt(text) + " is neither true nor false";
  if (parse_complex(text, decimal)) return excerpt(text) + " is complex, but must be real";
  if (is_number(text)) {
    const bool point = decimal == Decimal::point;
    return excerpt(text) + " is not a number with a decimal " + (point ? "point" : "comma") +
           "; if the whole file has the other mark, use --decimal " + (point ? "comma" : "point");
  }
  if (is_amount(text)) return excerpt(text) + " is not a plain number; save it without formatting";
  std::string cause = excerpt(text) + " is not a number";
  if (layout.width() == 1) return cause;
  if (cell == 0) return cause + "; if the first column labels the rows, use --labels yes";
  return cause + "; if the column is not data, use --drop " + as_argument(layout.name_of(cell));
}

std::string why_wrong_width(const Record& row, const TableLayout& layout, Delimiter delimiter) {
  const std::size_t count = std::max(row.width(), std::min(row.cells.size(), layout.width()));
  const std::string cause = "has " + count_of(count, "cell") + ", but " +
                            (layout.headings.empty() ? "the other rows have " : "the header has ") +
                            std::to_string(layout.width());
  if (delimiter == Delimiter::comma && std::min(count, layout.width()) == 1)
    return cause + "; if the file is one column with commas inside its cells, use --delimiter none";
  return cause + " (cut at --delimiter " + std::string(name_of(delimiter)) + ")";
}

}  // namespace files
