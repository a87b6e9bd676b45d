#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "support/files/text/frame.hpp"
#include "support/files/text/layout.hpp"

namespace files {

/// Whether a column's numbers name the rows, and measure nothing.
bool is_index(const Frame& frame, std::size_t column, const TableOptions& options);

/// The column, among those that are not read as numbers, that labels the rows best.
std::optional<std::size_t> find_label(const Frame& frame, const std::vector<Role>& roles,
                                      const Places& dropped, const TableOptions& options);

}  // namespace files
