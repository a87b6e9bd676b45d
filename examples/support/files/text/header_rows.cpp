#include "support/files/text/header_rows.hpp"

#include <set>
#include <span>

#include "support/files/base/strings.hpp"
#include "support/files/text/cells.hpp"
#include "support/files/text/labels.hpp"

namespace files {
namespace {

using NameRow = std::vector<std::string>;

void append_word(std::string& name, const std::string& word) {
  if (!name.empty() && !word.empty()) name += ' ';
  name += word;
}

/// The rows as they stand in the file, without the one that joins them.
std::span<const NameRow> rows_in_file(const Catalogue& catalogue) {
  const std::size_t count = catalogue.names.size();
  return {catalogue.names.data(), count > 1 ? count - 1 : count};
}

std::size_t distinct_names(const NameRow& row, const Places& places) {
  std::set<std::string_view> names;
  for (const std::size_t place : places) names.insert(row[place]);
  return names.size();
}

bool repeats_a_name(const Record& row) {
  const Cells cells = cells_of(row);
  return std::set(cells.begin(), cells.end()).size() < cells.size();
}

/// A row of words below the names may give their units, or be a row of data that went wrong.
void doubt_last_row(Frame& frame, const std::string& source) {
  const Record& row = frame.header.back();
  const Cells cells = cells_of(row).subspan(frame.width > 1 ? 1 : 0);
  if (std::ranges::all_of(cells, [](auto cell) { return cell.find_first_of("([") == 0; })) return;
  const std::string place = at_line(source, row.line);
  const std::string cause = excerpt(row.text) + " holds no numbers";
  const bool one_number = frame.width == 1 || (frame.width == 2 && holds_words(frame.data, 0));
  if (one_number || std::ranges::any_of(cells, may_be_mistyped_number))
    fail(place, cause + "; if it belongs to the header, as units do, use --header yes");
  frame.warnings.push_back(place + ": " + cause +
                           ", so it was taken as part of the header; --header yes confirms that");
}

}  // namespace

void stack_header(Frame& frame, const std::string& source, const TableOptions& options) {
  std::vector<Record>& header = frame.header;
  const auto belongs = [&](const Record& above) {
    if (above.line + 1 != header.front().line) return false;
    return names_every_column(above, frame.width) ||
           (above.cells.size() == frame.width && above.width() > 1 &&
            repeats_a_name(header.back()));
  };
  while (!frame.title.empty() && belongs(frame.title.back())) {
    header.insert(header.begin(), frame.title.back());
    frame.title = frame.title.first(frame.title.size() - 1);
  }
  if (header.size() == 1) return;

  if (frame.data.size() > 1 && names_the_labels(frame.data.front())) {
    header.push_back(frame.data.front());
    frame.data = frame.data.subspan(1);
  } else if (options.header != "yes" && !repeats_a_name(header.front()) &&
             names_every_column(header.front(), frame.width)) {
    doubt_last_row(frame, source);
  }
}

Catalogue catalogue_of(const Frame& frame, const std::string& source) {
  Catalogue catalogue{source, frame.width};
  for (const Record& row : frame.header) {
    NameRow& names = catalogue.names.emplace_back();
    // A spreadsheet saves a name that spans several columns in the first of them alone.
    const bool spans = &row != &frame.header.back() && row.width() > 1;
    for (std::size_t cell = 0; cell < frame.width; ++cell) {
      const std::string name = to_label(CellAt{cell}(row));
      names.push_back(spans && cell > 0 && name.empty() ? names.back() : name);
    }
  }
  if (catalogue.names.size() > 1) {
    NameRow joined(frame.width);
    for (const NameRow& row : catalogue.names) {
      for (std::size_t cell = 0; cell < frame.width; ++cell) append_word(joined[cell], row[cell]);
    }
    // Above the labels, pandas names the rows of the header, and only then the labels themselves.
    if (frame.header.back().width() == 1) joined[0] = catalogue.names.back()[0];
    catalogue.names.push_back(std::move(joined));
  }
  return catalogue;
}

NameRow headings_of(const Catalogue& catalogue, const Places& numbers) {
  if (catalogue.names.empty()) return {};
  NameRow headings = catalogue.names.back();
  if (catalogue.names.size() == 1) return headings;
  NameRow shorter(catalogue.width);
  for (const NameRow& row : rows_in_file(catalogue)) {
    if (distinct_names(row, numbers) < 2) continue;
    for (const std::size_t cell : numbers) append_word(shorter[cell], row[cell]);
  }
  for (const std::size_t cell : numbers) {
    if (!shorter[cell].empty()) headings[cell] = shorter[cell];
  }
  return headings;
}

Places closing_prices(const Catalogue& catalogue, const Places& numbers) {
  if (catalogue.names.size() < 2) return {};
  for (const std::string_view field : {"adj close", "close"}) {
    for (const NameRow& row : rows_in_file(catalogue)) {
      Places closes = numbers;
      std::erase_if(closes, [&](std::size_t cell) { return lowercase(row[cell]) != field; });
      const std::size_t fields = distinct_names(row, numbers);
      if (fields > 1 && closes.size() * fields == numbers.size()) return closes;
    }
  }
  return {};
}

}  // namespace files
