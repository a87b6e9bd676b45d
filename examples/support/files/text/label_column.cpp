#include "support/files/text/label_column.hpp"

#include <set>

#include "support/files/text/labels.hpp"

namespace files {
namespace {

bool all_differ(const Frame& frame, std::size_t column) {
  std::set<std::string_view> seen;
  return frame.all_cells(column, [&](std::string_view cell) { return seen.insert(cell).second; });
}

/// What makes a column fit to label the rows, from the best reason to none.
enum class Claim { dates, numeric_dates, names_each_run, leading_words, index, other_words, none };

Claim claim_of(const Frame& frame, std::size_t column, Role role, bool dropped,
               const TableOptions& options) {
  if (is_numeric(role)) return Claim::none;
  // Dates put a market in order even if they are not among the columns asked for.
  if (options.content == Content::market) {
    const std::string_view first = CellAt{column}(frame.data[0]);
    if (is_date(first)) return Claim::dates;
    if (names_a_time(frame.heading(column)) ? is_number(first)
                                            : column == 0 && is_calendar_number(first))
      return Claim::numeric_dates;
  }
  if (dropped) return Claim::none;
  const bool full_text =
      role == Role::text && frame.all_cells(column, [](auto cell) { return !cell.empty(); });
  if (options.factors && full_text && all_differ(frame, column)) return Claim::names_each_run;
  const bool leads = column == 0 || (column == 1 && is_index(frame, 0, options));
  if (leads && holds_words(frame.data, column)) return Claim::leading_words;
  if (is_index(frame, column, options) && !frame.all_cells(column, &std::string_view::empty))
    return Claim::index;
  return full_text ? Claim::other_words : Claim::none;
}

}  // namespace

bool is_index(const Frame& frame, std::size_t column, const TableOptions& options) {
  if (options.labels == "no" || frame.width == 1) return false;
  const std::string_view heading = frame.heading(column);
  if (column == 0 && options.labels == "yes") return true;
  if (column == 0 && !frame.header.empty() && names_an_index(heading)) return true;
  if (frame.data.size() < 3 || !options.columns.empty()) return false;
  if (names_an_identifier(heading))
    return frame.all_cells(column, is_count) && all_differ(frame, column);
  if (!names_a_counter(heading)) return false;
  std::size_t next = CellAt{column}(frame.data[0]) == "0" ? 0 : 1;
  return frame.all_cells(column,
                         [&](std::string_view cell) { return parse_count(cell) == next++; });
}

std::optional<std::size_t> find_label(const Frame& frame, const std::vector<Role>& roles,
                                      const Places& dropped, const TableOptions& options) {
  std::vector<bool> is_dropped(frame.width);
  for (const std::size_t column : dropped) is_dropped[column] = true;
  std::optional<std::size_t> label;
  Claim best = Claim::none;
  for (std::size_t column = 0; column < frame.width; ++column) {
    const Claim claim = claim_of(frame, column, roles[column], is_dropped[column], options);
    if (claim >= best) continue;
    best = claim;
    label = column;
  }
  return label;
}

}  // namespace files
