#pragma once

#include <string>
#include <string_view>

// Names and labels on their way from a cell and back into one.
namespace files {

/// Whether a first column of this name is an index, as pandas and R write one.
bool names_an_index(std::string_view column_name);

/// Whether a column of this name identifies the rows: "id", "sample_id", "UserID".
bool names_an_identifier(std::string_view column_name);

/// Whether a column of this name counts the rows, if it holds 1, 2, 3 and so on: "obs", "No.".
bool names_a_counter(std::string_view column_name);

/// Whether columns are often numbered from this value on: 0, or a year.
constexpr bool starts_a_numbering(double first) {
  return first == 0 || (first >= 1800 && first <= 2200);
}

/// Whether a name is so near to a number that it may be one gone wrong: "1.5x" or "about 0.5".
bool may_be_mistyped_number(std::string_view name);

/// Whether a last row with this label may sum up the others.
bool names_a_total(std::string_view label);

/// The label in a cell: on one line, with doubled quotes and the guard of `to_cell` undone.
std::string to_label(std::string_view cell);

enum class LabelRole { row_label, column_name };

/// A CSV cell that stays text. An apostrophe goes before what a spreadsheet would run as a formula,
/// and before what would not be read back as an ordinary name.
std::string to_cell(std::string_view label, LabelRole role);

}  // namespace files
