#include "support/files/text/delimiter.hpp"

#include <array>
#include <compare>
#include <optional>
#include <span>
#include <tuple>

#include "support/files/base/messages.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/text/dates.hpp"
#include "support/files/text/numbers.hpp"

namespace files {
namespace {

struct NamedDelimiter {
  Delimiter delimiter;
  std::string_view name, symbol;
};

// Ties go to the earlier one. Commas and spaces come late, as they also occur inside numbers.
constexpr std::array delimiters{NamedDelimiter{Delimiter::tab, "tab", "\t"},
                                NamedDelimiter{Delimiter::semicolon, "semicolon", ";"},
                                NamedDelimiter{Delimiter::pipe, "pipe", "|"},
                                NamedDelimiter{Delimiter::comma, "comma", ","},
                                NamedDelimiter{Delimiter::space, "space", " "},
                                NamedDelimiter{Delimiter::aligned, "aligned", "  "},
                                NamedDelimiter{Delimiter::none, "none", "\n"}};

std::optional<Delimiter> delimiter_called(std::string_view word) {
  if (word == "\\t") return Delimiter::tab;
  for (const auto& [delimiter, name, symbol] : delimiters) {
    if (word == name || word == symbol) return delimiter;
  }
  return std::nullopt;
}

/// Excel's "sep=;", which Excel itself may have quoted or padded.
std::optional<Delimiter> declared_in(std::string_view line) {
  const bool declares = consume_any(line, {"sep=", "\"sep="}) &&
                        line.find_first_not_of(",;\t\"", 1) == std::string_view::npos;
  return declares ? delimiter_called(line.substr(0, 1)) : std::nullopt;
}

/// Whether a first cell looks like several that a wrong delimiter left together: "1;x" or "x,1".
bool hides_numbers(std::string_view cell) {
  if (is_value(cell) || is_date(cell)) return false;
  if (is_number(cell.substr(0, cell.find(' ')))) return true;
  for (std::string_view rest = cell; !rest.empty(); rest.remove_prefix(rest.empty() ? 0 : 1)) {
    if (is_number(trim(take_while(rest, [](char c) { return !contains("\t;|,", c); }))))
      return true;
  }
  return false;
}

/// A cell with half a pair of quotes shows that the delimiter has cut into a quoted text.
bool has_open_quote(std::string_view cell) { return std::ranges::count(cell, '"') % 2 == 1; }

/// How well a delimiter explains a sample.
struct Fit {
  std::size_t clean_rows = 0;  // values throughout, after at most a label
  std::size_t rows_with_numbers = 0;
  auto operator<=>(const Fit&) const = default;
};

Fit fit_of(const Sample& sample, Delimiter delimiter, bool decimal_comma) {
  // "1,5 200,5" is two numbers, so a space may group thousands only where it cannot part cells.
  const bool spaces_group = delimiter != Delimiter::comma && !is_whitespace(delimiter);
  const auto is_clean = [&](std::string_view cell) {
    return cell.empty() || (is_value(cell) && (spaces_group || !contains(cell, ' ') ||
                                               !parse_real(cell).has_value()));
  };
  constexpr std::size_t enough_cells = 1000;
  Fit fit;
  for (const Record& row : sample.rows) {
    const std::span cells(row.cells.data(), std::min(row.width(), enough_cells));
    if (std::ranges::any_of(cells, has_open_quote)) continue;
    if (delimiter == Delimiter::none) {
      const bool whole = decimal_comma || row.text.find_first_of(", ") == std::string_view::npos;
      if (!whole || !is_number(row.cells.front())) continue;
    } else if (cells.size() < 2 || std::ranges::none_of(cells, is_number)) {
      continue;
    }
    ++fit.rows_with_numbers;
    if (!hides_numbers(cells.front()) && std::ranges::all_of(cells.subspan(1), is_clean)) {
      ++fit.clean_rows;
    }
  }
  return fit;
}

/// Whether wide gaps give the same data as single blanks, and make a header fit that has spaces in
/// its names.
bool needs_wide_gaps(const Sample& by_space, const Sample& by_gap) {
  if (by_gap.rows.empty()) return false;
  const auto rows_like_last = [](const Sample& sample) {
    return std::ranges::count(sample.rows, sample.rows.back().width(), &Record::width);
  };
  return by_gap.rows.back().width() == by_space.rows.back().width() &&
         rows_like_last(by_gap) > rows_like_last(by_space);
}

/// Rows can be megabytes long, so only the delimiters that occur in them are worth trying.
bool occurs_in(const Sample& lines, Delimiter delimiter) {
  return std::ranges::any_of(lines.rows, [&](const Record& row) {
    if (is_whitespace(delimiter)) return contains(row.text, ' ') || contains(row.text, '\t');
    return contains(row.text, static_cast<char>(delimiter));
  });
}

Delimiter detect_delimiter(const Input& input, bool decimal_comma) {
  const auto sample = [&](Delimiter d) { return Sample({input.name(), input.bytes(), d}); };
  const Sample lines = sample(Delimiter::none);
  Delimiter best = Delimiter::comma;
  Fit best_fit;
  for (const NamedDelimiter& candidate : delimiters) {
    if (!occurs_in(lines, candidate.delimiter)) continue;
    const Fit fit = fit_of(sample(candidate.delimiter), candidate.delimiter, decimal_comma);
    if (fit > best_fit) std::tie(best, best_fit) = std::pair(candidate.delimiter, fit);
  }

  // A table of words alone has no numbers to go by.
  for (const Delimiter mark : {Delimiter::tab, Delimiter::semicolon, Delimiter::pipe}) {
    if (best_fit == Fit{} && !lines.rows.empty() &&
        contains(lines.rows.back().text, static_cast<char>(mark))) {
      return mark;
    }
  }

  // Without the flag one column is still cut at commas, so that a stray 1,2 is not read as 1.2.
  const Fit as_one_column = fit_of(lines, Delimiter::none, decimal_comma);
  if (decimal_comma && as_one_column >= best_fit) return Delimiter::none;
  if (as_one_column > best_fit) return Delimiter::comma;

  if (best == Delimiter::space && needs_wide_gaps(sample(best), sample(Delimiter::aligned))) {
    return Delimiter::aligned;
  }
  return best;
}

}  // namespace

Records open_records(const Input& input, const TableOptions& options) {
  std::string_view rest = input.bytes();
  const std::optional<Delimiter> declared = declared_in(take_line(rest));
  std::optional<Delimiter> delimiter = declared;
  if (options.delimiter != "auto") {
    delimiter = delimiter_called(options.delimiter);
    if (!delimiter) {
      fail("--delimiter", "takes auto, comma, semicolon, tab, pipe, space, aligned or none, not " +
                              excerpt(options.delimiter));
    }
  }
  if (!delimiter) delimiter = detect_delimiter(input, options.decimal == "comma");
  Records records(input.name(), input.bytes(), *delimiter);
  if (declared) records.skip_line(rest);
  return records;
}

std::string_view name_of(Delimiter delimiter) {
  return std::ranges::find(delimiters, delimiter, &NamedDelimiter::delimiter)->name;
}

}  // namespace files
