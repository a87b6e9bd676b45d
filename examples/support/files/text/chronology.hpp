#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "support/files/base/messages.hpp"
#include "support/files/grid.hpp"
#include "support/files/options.hpp"

namespace files {

/// Warns, if the order matters, that a table has no dates to tell it.
void doubt_order(Origin& table, const TableOptions& options);

/// The rows' positions from oldest to newest; empty if the labels are in that order already, or are
/// not dates, which earns a warning. `heading` is the name above the labels.
std::vector<std::ptrdiff_t> chronological_order(Origin& table, const std::string& heading,
                                                const TableOptions& options, Notes& notes);

}  // namespace files
