#include "support/files/grid.hpp"

#include <algorithm>

#include "support/files/base/messages.hpp"

namespace files {
namespace {

std::string name_at(const std::vector<std::string>& names, std::size_t index) {
  return index < names.size() ? names[index] : "";
}

}  // namespace

std::size_t LineNumbers::operator[](std::size_t row) const {
  const auto next = std::ranges::upper_bound(runs_, row, {}, &Run::first_row);
  return next == runs_.begin() ? 0 : row + std::prev(next)->offset;
}

std::string Origin::where(std::ptrdiff_t row, std::ptrdiff_t column) const {
  std::string place = source;
  if (row >= 0) {
    const auto index = static_cast<std::size_t>(row);
    const auto in_file =
        static_cast<std::size_t>(index < file_rows.size() ? file_rows[index] : row);
    const std::size_t line = lines[in_file];
    place = line > 0 ? at_line(source, line) : source + ", row " + std::to_string(in_file + 1);
    const std::string label = name_at(row_labels, index);
    if (!label.empty()) place += " (" + label + ")";
  }
  if (column >= 0) {
    const auto index = static_cast<std::size_t>(column);
    const std::size_t in_file = index < file_columns.size() ? file_columns[index] : index;
    const std::string name = name_at(column_names, index);
    place += ", column " + (name.empty() ? std::to_string(in_file + 1) : name);
  }
  return place;
}

}  // namespace files
