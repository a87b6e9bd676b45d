#include "support/files/suspects.hpp"

#include <cmath>
#include <functional>
#include <optional>
#include <set>

#include "support/files/base/messages.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/text/dates.hpp"
#include "support/files/text/labels.hpp"

namespace files {
namespace {

/// A column of whole numbers that only rises, or only falls.
struct Sequence {
  double least = 0, greatest = 0;
  double longest_step = 0;
  bool on_calendar = true;  // every one is like 202401 or 20240131
};

std::optional<Sequence> sequence_in(const Grid<double>& table, std::size_t column) {
  if (table.rows < 3) return std::nullopt;
  const auto at = [&](std::size_t row) { return table.cells[row * table.columns + column]; };
  const double direction = at(1) > at(0) ? 1 : -1;
  const auto [least, greatest] = std::minmax({at(0), at(table.rows - 1)});
  Sequence found{least, greatest};
  for (std::size_t row = 0; row < table.rows; ++row) {
    const double step = row == 0 ? 1 : direction * (at(row) - at(row - 1));
    const bool whole = at(row) == std::floor(at(row)) && at(row) >= 0 && at(row) < 1e19;
    if (!whole || step <= 0) return std::nullopt;
    found.longest_step = std::max(found.longest_step, step);
    found.on_calendar =
        found.on_calendar && is_calendar_number(std::to_string(static_cast<std::size_t>(at(row))));
  }
  return found;
}

/// "aaa", "adj" and "close" for AAA.Adj Close
std::set<std::string> words_in(const std::string& name) {
  const std::string lower = lowercase(name);
  const auto is_inside = [](char c) { return !contains(" ._-/:,()'\"", c); };
  std::set<std::string> words;
  for (std::string_view rest = lower; !rest.empty(); take_while(rest, std::not_fn(is_inside)))
    words.emplace(take_while(rest, is_inside));
  return words;
}

struct Suspicion {
  std::string what;
  bool certain = false;
};

std::optional<Suspicion> suspect_by_name(const std::string& name, Content content) {
  if (names_an_identifier(name)) return Suspicion{"identifiers"};
  if (content != Content::market) return std::nullopt;
  const std::set<std::string> words = words_in(name);
  if (words.contains("volume") || words.contains("volumen") || lowercase(name) == "vol.")
    return Suspicion{"trading volumes", true};
  return std::nullopt;
}

/// Any numbers can be coordinates, and prices can be whole and keep rising, so those are only
/// doubted, and only after enough rows to make chance unlikely. A bet on a die can pay 1, 2, 3
/// and so on, so a counter is certain only if it `leads` a table of fractions.
std::optional<Suspicion> suspect_by_values(const Sequence& values, std::size_t rows, bool leads,
                                           const std::string& name, const TableOptions& options) {
  const bool points = options.content == Content::points;
  const bool ratios = !points && !options.chronological;
  if (values.on_calendar) return Suspicion{"dates", !points};
  if (!points && names_a_time(name)) return Suspicion{"dates", true};
  if (values.longest_step == 1 && values.least <= 1 && rows >= 5) {
    if (points && rows < 8) return std::nullopt;
    return Suspicion{"the numbers of the rows", ratios && leads};
  }
  if (points) return std::nullopt;
  if (values.least >= 1800 && (ratios || rows >= 5))
    return Suspicion{"dates or identifiers", ratios && options.content == Content::market};
  return rows >= 20 ? std::optional(Suspicion{"identifiers"}) : std::nullopt;
}

/// Open, High, Low and Close are one asset four times over.
void refuse_quotes(const Grid<double>& table) {
  std::set<std::string> words;
  for (const std::string& name : table.column_names) words.merge(words_in(name));
  if (!std::ranges::includes(words, std::set<std::string>{"close", "high", "low", "open"})) return;
  fail(table.source, "the columns " + list_of(table.column_names) +
                         " seem to be the fields of a quote, not assets; name one column for each "
                         "asset, such as its closing price, with --columns");
}

}  // namespace

void check_columns(Grid<double>& table, const TableOptions& options) {
  if (options.content == Content::any || options.content == Content::rules) return;
  if (!options.columns.empty() || table.columns < 2) return;
  if (options.content == Content::market) refuse_quotes(table);
  for (std::size_t column = 0; column < table.columns; ++column) {
    const std::size_t place = table.file_columns.empty() ? column : table.file_columns[column];
    if (place == 0 && options.labels == "no") continue;
    const std::string name = table.column_names.empty() ? "" : table.column_names[column];
    std::optional<Suspicion> suspicion = suspect_by_name(name, options.content);
    if (const auto values = suspicion ? std::nullopt : sequence_in(table, column)) {
      const auto is_fraction = [](double cell) { return cell != std::floor(cell); };
      const bool leads = column == 0 && std::ranges::any_of(table.cells, is_fraction);
      suspicion = suspect_by_values(*values, table.rows, leads, name, options);
    }
    if (!suspicion) continue;

    const std::string where = table.where(-1, static_cast<std::ptrdiff_t>(column));
    const std::string cause = "this seems to hold " + suspicion->what +
                              ", not data; leave it out with --drop " +
                              (name.empty() ? std::to_string(place + 1) : as_argument(name)) +
                              ", or keep it by naming the columns of data, as in --columns 1-";
    if (suspicion->certain) fail(where, cause);
    table.warnings.emplace_back(where).append(": ").append(cause);
    if (table.warnings.size() >= 5) return;  // More would only bury these.
  }
}

}  // namespace files
