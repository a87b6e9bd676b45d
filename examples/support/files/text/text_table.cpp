#include "support/files/text/text_table.hpp"

#include <unordered_set>

#include "support/files/base/limits.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/text/chronology.hpp"
#include "support/files/text/delimiter.hpp"
#include "support/files/text/row_reader.hpp"

namespace files {
namespace {

void check_flag(const std::string& flag, const std::string& value,
                std::initializer_list<std::string_view> choices) {
  if (value == "auto" || is_one_of(value, choices)) return;
  std::string list = "auto";
  for (const std::string_view choice : choices) list.append(", ").append(choice);
  fail(flag, "takes one of " + list + ", not " + excerpt(value));
}

/// Returns the cells that hold the numbers, in the order wanted.
template <class Scalar>
Places name_columns(Grid<Scalar>& grid, const TableLayout& layout) {
  Places numbers = layout.order;
  std::erase_if(numbers, [&](std::size_t cell) { return !is_numeric(layout.roles[cell]); });
  grid.columns = numbers.size();
  grid.file_columns = numbers;
  if (!layout.headings.empty()) {
    for (const std::size_t cell : numbers) grid.column_names.push_back(layout.headings[cell]);
  }
  return numbers;
}

/// The numbers were read in the file's order, but --columns may have asked for another.
template <class Scalar>
void order_columns(Grid<Scalar>& grid, Places numbers) {
  if (std::ranges::is_sorted(numbers)) return;
  Places as_read = numbers;
  std::ranges::sort(as_read);
  for (std::size_t& cell : numbers)
    cell = static_cast<std::size_t>(std::ranges::lower_bound(as_read, cell) - as_read.begin());
  keep_columns(grid, numbers);
}

/// Makes room for all rows at once, since a vector that grows holds two copies. The estimate can
/// be generous, because pages that are never touched take no memory.
template <class Scalar>
void reserve_rows(Grid<Scalar>& grid, std::string_view text, bool labelled) {
  const std::string_view start = text.substr(0, 1 << 20);
  const auto lines = std::max(std::ranges::count(start, '\n'), std::ranges::count(start, '\r')) + 1;
  const std::size_t estimate = static_cast<std::size_t>(lines) * text.size() / start.size() * 3 / 2;
  const std::size_t most =
      text.size() / (2 * grid.columns + 1) + 1;  // a cell takes two bytes or more
  const std::size_t rows = std::min(estimate, most);
  grid.cells.reserve(std::min(rows * grid.columns, limits::numbers));
  if (labelled) grid.row_labels.reserve(rows);
  prefer_large_pages(grid.cells.data(), grid.cells.capacity() * sizeof(Scalar));
}

/// A spreadsheet's row of totals would pass for one more observation.
template <class Scalar>
void refuse_totals(const Grid<Scalar>& grid, std::string_view last_label) {
  if (grid.row_labels.size() < 3 || !names_a_total(last_label)) return;
  if (last_label.empty() && grid.row_labels.front().empty()) return;
  const std::string label = lowercase(last_label);
  const std::size_t above = grid.rows - 1;
  const double divisor = is_one_of(label, {"mean", "average"}) ? static_cast<double>(above) : 1;
  for (std::size_t column = 0; column < grid.columns; ++column) {
    Scalar sum = 0;
    for (std::size_t row = 0; row < above; ++row) sum += grid.cells[row * grid.columns + column];
    const Scalar last = grid.cells[above * grid.columns + column];
    if (std::abs(sum / divisor - last) < 0.005 * std::abs(last)) {
      fail(grid.where(static_cast<std::ptrdiff_t>(above), -1),
           "this row sums up the others; remove it, or use --labels yes to read it as data");
    }
  }
}

/// Rows such as "2024-01-02,AAA,10.5" would pass for the history of one asset.
void refuse_long_format(const Origin& table, const TableLayout& layout) {
  const auto text = std::ranges::find_if(layout.order, [&](std::size_t cell) {
    return layout.roles[cell] == Role::text && cell != layout.label;
  });
  if (text == layout.order.end() || table.row_labels.empty() || !is_date(table.row_labels[0]))
    return;
  std::unordered_set<std::string_view> seen;
  for (std::size_t row = 0; row < table.row_labels.size(); ++row) {
    if (seen.insert(table.row_labels[row]).second) continue;
    fail(table.where(static_cast<std::ptrdiff_t>(row), -1),
         "this date occurs twice; if column " + layout.name_of(*text) +
             " names the assets, pivot the table to one column for each, and if not, use --drop " +
             as_argument(layout.name_of(*text)));
  }
}

/// Moves row `order[i]` to position i, without a second copy of the table.
template <class Scalar>
void reorder_rows(Grid<Scalar>& grid, std::vector<std::ptrdiff_t> order) {
  const auto row = [&](std::size_t index) { return grid.cells.data() + index * grid.columns; };
  std::vector<bool> placed(order.size());
  for (std::size_t start = 0; start < order.size(); ++start) {
    for (std::size_t to = start; !placed[to];) {
      placed[to] = true;
      const auto from = static_cast<std::size_t>(order[to]);
      if (from == start) break;
      std::swap_ranges(row(to), row(to + 1), row(from));
      std::swap(grid.row_labels[to], grid.row_labels[from]);
      to = from;
    }
  }
  grid.file_rows = std::move(order);
}

}  // namespace

template <class Scalar>
Grid<Scalar> parse_text_table(Input& input, const TableOptions& options, Notes notes) {
  check_flag("--header", options.header, {"yes", "no"});
  check_flag("--labels", options.labels, {"yes", "no"});
  check_flag("--decimal", options.decimal, {"point", "comma"});
  check_flag("--dates", options.dates, {"dmy", "mdy", "ymd", "none"});

  Records records = open_records(input, options);
  const TableLayout layout = find_layout(records, options, notes);

  Grid<Scalar> grid;
  grid.source = input.name();
  grid.warnings = layout.warnings;
  const Places numbers = name_columns(grid, layout);
  reserve_rows(grid, records.rest(), layout.label.has_value());

  RowReader<Scalar> reader(records, layout, options, grid);
  while (reader.next()) {
    input.passed(records.rest().data());
    if (grid.cells.size() > limits::numbers) {
      fail(grid.source, "holds more than the limit of " + count_of(limits::numbers, "number"));
    }
  }
  reader.finish(notes);
  if (grid.rows == 0) fail(grid.source, "has no rows of numbers");
  order_columns(grid, numbers);

  if (options.labels == "auto" && options.content != Content::rules)
    refuse_totals(grid, reader.last_label());
  if (std::ranges::all_of(grid.row_labels, &std::string::empty)) grid.row_labels.clear();
  if (options.content == Content::market) refuse_long_format(grid, layout);
  if (options.chronological && options.dates != "none") {
    const std::string heading = layout.label ? layout.name_of(*layout.label) : "";
    reorder_rows(grid, chronological_order(grid, heading, options, notes));
  }
  grid.summary = summarize(grid.source, shape_of(grid.rows, grid.columns), notes);
  return grid;
}

template Grid<double> parse_text_table(Input&, const TableOptions&, Notes);
template Grid<Complex> parse_text_table(Input&, const TableOptions&, Notes);

}  // namespace files
