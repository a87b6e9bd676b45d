#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "support/files/grid.hpp"
#include "support/files/options.hpp"

// What --columns and --drop mean, whatever the format.
namespace files {

/// Places of columns, counted from 0.
using Places = std::vector<std::size_t>;

/// A file's columns, as the user can name them.
struct Catalogue {
  std::string source;
  std::size_t width = 0;
  std::vector<std::vector<std::string>> names{};  ///< rows of `width` names; any of them will do

  /// The columns that `requests` name, in that order and once each. A request is a list, between
  /// commas, of names, positions from 1, and ranges such as 2-5 or 2-. A name wins over a position.
  [[nodiscard]] Places find(const std::vector<std::string>& requests,
                            const std::string& flag) const;

  /// Those of --columns, or all, less those of --drop. Fails if none is left.
  [[nodiscard]] Places chosen(const TableOptions& options) const;
};

/// Keeps these columns of a table, in this order, without a second copy of it.
template <class Scalar>
void keep_columns(Grid<Scalar>& grid, const Places& places) {
  std::vector<Scalar> kept(places.size());
  for (std::size_t row = 0; row < grid.rows; ++row) {
    const Scalar* const from = grid.cells.data() + row * grid.columns;
    std::ranges::transform(places, kept.begin(), [&](std::size_t place) { return from[place]; });
    std::ranges::copy(kept, grid.cells.data() + row * places.size());
  }
  grid.columns = places.size();
  grid.cells.resize(grid.rows * grid.columns);
}

/// For the summary: "kept 2 of 5 columns".
std::string selection_note(std::size_t kept, std::size_t width);

}  // namespace files
