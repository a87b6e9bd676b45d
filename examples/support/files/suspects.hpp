#pragma once

#include "support/files/grid.hpp"
#include "support/files/options.hpp"

namespace files {

/// Looks for columns of numbers that are not what `options.content` says: counters, identifiers,
/// dates and trading volumes. It refuses those that cannot be data, and warns of those that may
/// not be. Naming the data with --columns settles every such doubt.
void check_columns(Grid<double>& table, const TableOptions& options);

}  // namespace files
