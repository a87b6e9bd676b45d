#pragma once

#include <string>
#include <vector>

#include "support/files/base/selection.hpp"
#include "support/files/text/frame.hpp"

// The names in a header of one or several rows.
namespace files {

/// Adds to a header of one row those just above it that name the columns too, or groups of them.
void stack_header(Frame& frame, const std::string& source, const TableOptions& options);

/// The header's rows as names. Below several rows comes one more, which joins them.
Catalogue catalogue_of(const Frame& frame, const std::string& source);

/// One name for each column. A row of the header that says the same of all the columns in
/// `numbers` is left out of their names.
std::vector<std::string> headings_of(const Catalogue& catalogue, const Places& numbers);

/// If a row of the header gives several fields of each asset in `numbers`, such as Open, Close and
/// Volume: the columns of the closing prices, adjusted if there are such. Otherwise none.
Places closing_prices(const Catalogue& catalogue, const Places& numbers);

}  // namespace files
