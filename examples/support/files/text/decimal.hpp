#pragma once

#include "support/files/text/layout.hpp"
#include "support/files/text/numbers.hpp"
#include "support/files/text/records.hpp"

namespace files {

/// Whether the cell is a number whose value, or validity, depends on the decimal mark.
bool depends_on_decimal(std::string_view cell);

/// The decimal mark, from the first cell of `records` that only one mark can explain. If all cells
/// are like 1.234 it is a point, except where that is as likely to be a thousand: then this fails.
Decimal find_decimal(Records records, const TableLayout& layout);

}  // namespace files
