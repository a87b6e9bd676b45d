#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string_view>

#include "support/files/base/strings.hpp"
#include "support/files/text/dates.hpp"
#include "support/files/text/numbers.hpp"
#include "support/files/text/records.hpp"

// What kind of thing a row or a column of a sample holds.
namespace files {

using Cells = std::span<const std::string_view>;

inline Cells cells_of(const Record& row) { return {row.cells.data(), row.width()}; }

/// Gives a row's cell in one column, which is empty if the row is too short.
struct CellAt {
  std::size_t column;
  std::string_view operator()(const Record& row) const {
    return column < row.cells.size() ? row.cells[column] : "";
  }
};

inline bool is_word(std::string_view cell) { return !cell.empty() && !is_value(cell); }

inline bool is_logical(std::string_view cell) { return parse_logical(cell).has_value(); }
inline bool is_count(std::string_view cell) { return parse_count(cell).has_value(); }

inline bool holds_data(const Record& row) {
  const Cells cells = cells_of(row);
  return cells.empty() || std::ranges::any_of(cells, is_value) || is_date(cells.front());
}

/// Whether a row has this width, and no empty cell but perhaps the first.
inline bool names_every_column(const Record& row, std::size_t width) {
  return row.width() == width &&
         std::ranges::none_of(cells_of(row).subspan(1), &std::string_view::empty);
}

/// Below a header of several rows, pandas gives the name of the labels a row of its own.
inline bool names_the_labels(const Record& row) {
  return row.width() == 1 && row.cells.size() > 1 && !holds_data(row);
}

/// Whether a column holds words or dates, and no numbers.
inline bool holds_words(RecordSpan rows, std::size_t column) {
  return std::ranges::none_of(rows, is_amount, CellAt{column}) &&
         std::ranges::any_of(rows, is_word, CellAt{column});
}

}  // namespace files
