#pragma once

#include <fast_float/fast_float.h>

#include <optional>
#include <string_view>

#include "support/files/grid.hpp"

namespace files {

/// The decimal mark. While it is unknown, only numbers without one are read.
enum class Decimal : char { unknown = '\0', point = '.', comma = ',' };

/// Reads a number as programs write it from the front of `text`, and removes it.
inline bool take_plain_number(std::string_view& text, Decimal mark, double& value) {
  const fast_float::parse_options format{fast_float::chars_format::general,
                                         static_cast<char>(mark)};
  const auto [stop, error] =
      fast_float::from_chars_advanced(text.data(), text.data() + text.size(), value, format);
  if (error == std::errc::invalid_argument) return false;  // out of range gives 0 or infinity
  text.remove_prefix(static_cast<std::size_t>(stop - text.data()));
  return true;
}

/// A whole text as a number that a person may have typed: with a plus or a typographic minus,
/// marks between thousands, or a Fortran exponent.
std::optional<double> parse_real(std::string_view text, Decimal mark = Decimal::point);

/// A real number, or one like 1+2j, 1 - 2i, (1+2j) or 2j.
std::optional<Complex> parse_complex(std::string_view text, Decimal mark);

/// Whether the text is a real or complex number under either decimal mark.
bool is_number(std::string_view text);

/// Whether the text is one that programs write for a missing value, such as NA or #DIV/0!.
bool is_missing_marker(std::string_view text);

/// Whether a cell has no value: it is empty, NaN, or such a marker.
bool is_missing(std::string_view text);

/// 1 for true and 0 for false, in any case, and as German, French and Spanish spreadsheets say it.
std::optional<double> parse_logical(std::string_view text);

/// Whether the text was meant as a number, though it may not be usable: 12, $12, 12% or (12).
bool is_amount(std::string_view text);

/// Whether the text belongs among the data, rather than being a name.
inline bool is_value(std::string_view text) { return is_amount(text) || is_missing_marker(text); }

}  // namespace files
