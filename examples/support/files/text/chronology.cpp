#include "support/files/text/chronology.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "support/files/text/dates.hpp"
#include "support/files/text/numbers.hpp"

namespace files {
namespace {

using Times = std::vector<double>;
using RowOrder = std::vector<std::ptrdiff_t>;

/// The labels' times, up to the first label that has none.
template <class Parse>
Times leading_times(const std::vector<std::string>& labels, Parse parse) {
  Times times;
  for (const std::string& label : labels) {
    const std::optional<double> time = parse(label);
    if (!time || !std::isfinite(*time)) break;
    times.push_back(*time);
  }
  return times;
}

bool is_month_or_year(const std::string& label) {
  return is_calendar_number(label.size() == 4 ? label + "01" : label);
}

bool is_monotone(const Times& times) {
  return std::is_sorted(times.begin(), times.end()) || std::is_sorted(times.rbegin(), times.rend());
}

/// The times of the labels under each reading that the flag leaves open.
std::vector<Times> readings_of(const Origin& table, const std::string& heading,
                               const std::string& flag) {
  const auto& labels = table.row_labels;
  if (is_number(labels.front()) &&
      !is_compact_date(labels.front())) {  // months, years, or serial days
    if (!names_a_time(heading) && !std::ranges::all_of(labels, is_month_or_year)) return {};
    return {leading_times(labels, [](const std::string& label) { return parse_real(label); })};
  }
  const auto read = [&](DateOrder order) {
    return leading_times(labels,
                         [&](const std::string& label) { return parse_date(label, order); });
  };
  if (flag != "auto") {
    return {read(flag == "dmy" ? DateOrder::dmy : flag == "mdy" ? DateOrder::mdy : DateOrder::ymd)};
  }
  std::vector<Times> readings{read(DateOrder::dmy)};
  // Nobody who writes 02.01.2024 means February, unless the other dates leave no choice.
  const bool dotted = std::ranges::count(labels.front(), '.') >= 2;
  if (!dotted || readings.front().size() < labels.size()) readings.push_back(read(DateOrder::mdy));
  // Nearly every 31/01/24 is also a day in 2031, so year-first counts only if it is in sequence.
  if (Times times = read(DateOrder::ymd); is_monotone(times)) readings.push_back(std::move(times));
  return readings;
}

RowOrder oldest_first(const Times& times) {
  RowOrder order(times.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::ptrdiff_t row) {
    return std::pair(times[static_cast<std::size_t>(row)], row);
  });
  return order;
}

}  // namespace

void doubt_order(Origin& table, const TableOptions& options) {
  if (!options.chronological || options.dates == "none") return;
  table.warnings.push_back(table.source +
                           ": no dates tell the order of the rows, so the first is taken as the "
                           "oldest; --dates none confirms that");
}

RowOrder chronological_order(Origin& table, const std::string& heading, const TableOptions& options,
                             Notes& notes) {
  if (table.row_labels.empty()) {
    doubt_order(table, options);
    return {};
  }
  std::vector<Times> readings = readings_of(table, heading, options.dates);

  std::size_t dated = 0;
  for (const Times& times : readings) dated = std::max(dated, times.size());
  if (dated == 0 && std::ranges::none_of(table.row_labels, is_date)) {
    doubt_order(table, options);
    return {};
  }
  if (dated < table.row_labels.size()) {
    fail(table.where(static_cast<std::ptrdiff_t>(dated), -1),
         options.dates == "auto"
             ? "this label is not a date like the others; --dates none keeps the file's order"
             : "this label is not a date under --dates " + options.dates);
  }

  std::erase_if(readings, [&](const Times& times) { return times.size() < dated; });
  const Times& times = readings.front();
  RowOrder order = oldest_first(times);
  for (std::size_t other = 1; other < readings.size(); ++other) {
    const auto differs = std::ranges::mismatch(order, oldest_first(readings[other])).in1;
    if (differs == order.end()) continue;
    fail(table.where(*differs, -1),
         "the order of the rows depends on which part of a date is the day; "
         "use --dates dmy, mdy or ymd");
  }

  const auto repeated = std::ranges::adjacent_find(
      order, {}, [&](std::ptrdiff_t row) { return times[static_cast<std::size_t>(row)]; });
  const bool in_order = std::ranges::is_sorted(order);
  if (repeated != order.end()) {
    if (!in_order) {
      fail(table.where(repeated[1], -1),
           "this date occurs twice, so the rows cannot be put in order; "
           "--dates none keeps the file's order");
    }
    table.warnings.push_back(table.where(repeated[1], -1) +
                             ": this date occurs twice, so those rows keep the file's order; "
                             "--dates none confirms it");
  }
  if (in_order) return {};
  notes.emplace_back("rows put oldest first");
  return order;
}

}  // namespace files
