#pragma once

#include <string>
#include <string_view>

#include "support/files/text/layout.hpp"
#include "support/files/text/numbers.hpp"

// What is wrong with a cell or a row, and the flag that may settle it.
namespace files {

std::string why_not_a_number(std::string_view text, std::size_t cell, const TableLayout& layout,
                             Decimal decimal, const TableOptions& options);

std::string why_wrong_width(const Record& row, const TableLayout& layout, Delimiter delimiter);

}  // namespace files
