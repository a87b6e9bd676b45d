#pragma once

#include <barrierfw/core/error.hpp>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "support/files/base/values.hpp"
#include "support/files/grid.hpp"
#include "support/files/text/encoding.hpp"

// What every fuzz target asks of a parser: a sound result, or a barrierfw::Error fit to print.
namespace fuzz {

inline void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "property failed: %s\n", property);
  std::abort();
}

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

template <class Parse>
void allow_refusal(Parse parse) {
  try {
    parse();
  } catch (const barrierfw::Error& error) {
    require(files::is_utf8(error.what()), "a message is UTF-8");
  }
}

template <class Scalar>
void require_sound(const files::Grid<Scalar>& grid, const files::TableOptions& options = {}) {
  require(grid.rows > 0 && grid.columns > 0, "a table is not empty");
  require(grid.cells.size() == grid.rows * grid.columns, "the cells fill the table");
  require(grid.row_labels.empty() || grid.row_labels.size() == grid.rows, "a label for each row");
  require(grid.column_names.empty() || grid.column_names.size() == grid.columns,
          "a name for each column");
  for (const Scalar cell : grid.cells)
    require(files::is_allowed(cell, options), "values are finite");
  for (const auto* texts : {&grid.row_labels, &grid.column_names}) {
    for (const std::string& text : *texts) require(files::is_utf8(text), "labels are UTF-8");
  }
  for (const std::string& text : grid.warnings) require(files::is_utf8(text), "warnings are UTF-8");
  require(files::is_utf8(grid.summary + grid.where(0, 0)), "the summary is UTF-8");
}

}  // namespace fuzz
