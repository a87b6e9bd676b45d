#include "support/files/text/layout.hpp"

#include "support/files/base/strings.hpp"
#include "support/files/text/cells.hpp"
#include "support/files/text/header_rows.hpp"
#include "support/files/text/label_column.hpp"
#include "support/files/text/labels.hpp"

namespace files {
namespace {

/// Decides what each column holds, and which one labels the rows.
class RoleFinder {
 public:
  RoleFinder(const Records& records, const Frame& frame, const TableOptions& options)
      : records_(records),
        frame_(frame),
        options_(options),
        catalogue_(catalogue_of(frame, records.source())),
        wanted_(catalogue_.chosen(options)) {
    if (options.labels == "yes" && frame.width == 1)
      refuse("has one column, so --labels yes leaves no numbers");
    layout_.header_line = frame.header.empty() ? 0 : frame.header.front().line;
    layout_.first_line = frame.data[0].line;
    layout_.warnings = frame.warnings;
    layout_.roles.assign(frame.width, Role::skipped);
  }

  TableLayout find(Notes& notes) && {
    for (const std::size_t cell : wanted_) layout_.roles[cell] = role_of(cell);
    if (wanted_.size() < frame_.width)
      notes.push_back(selection_note(wanted_.size(), frame_.width));
    if (options_.chronological) keep_closing_prices(notes);
    layout_.headings = headings_of(catalogue_, numbers());
    skip_empty_columns(notes);
    if (options_.labels != "no")
      layout_.label =
          find_label(frame_, layout_.roles, catalogue_.find(options_.drop, "--drop"), options_);
    refuse_numeric_dates();
    refuse_comparisons();
    for (const std::size_t cell : wanted_) {
      if (layout_.roles[cell] != Role::skipped) layout_.order.push_back(cell);
    }
    if (options_.factors ? layout_.order.empty() : numbers().empty())
      refuse("none of the columns that are read holds numbers");
    report(notes);
    return std::move(layout_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    fail(at_line(records_.source(), layout_.first_line), cause);
  }

  [[nodiscard]] Places numbers() const {
    Places places = wanted_;
    std::erase_if(places, [&](std::size_t cell) { return !is_numeric(layout_.roles[cell]); });
    return places;
  }

  [[nodiscard]] Role role_of(std::size_t cell) const {
    const bool index = is_index(frame_, cell, options_);
    if (!holds_words(frame_.data, cell)) return index ? Role::skipped : Role::number;
    const bool may_label = cell == 0 && options_.labels != "no" && frame_.width > 1;
    const auto fits_logical = [](std::string_view text) {
      return !is_word(text) || is_logical(text);
    };
    // Two rows that begin with true and false may as well be labelled so.
    const bool labels_two = may_label && frame_.data.size() < 3;
    if (!index && !labels_two && frame_.all_cells(cell, fits_logical)) return Role::logical;
    if (may_label || options_.factors || CellAt{cell}(frame_.data[0]) == "<=") return Role::text;
    // Numbers gone wrong, such as 5 kg, must be reported. Nor can one row show what is a word.
    const auto near_number = [](std::string_view text) {
      return !is_word(text) ||
             (may_be_mistyped_number(text) && !is_date(text) && !contains(text, ':'));
    };
    const bool faulty = cell == 0 || frame_.data.size() < 2 || frame_.all_cells(cell, near_number);
    return faulty ? Role::number : Role::text;
  }

  void keep_closing_prices(Notes& notes) {
    const Places all = numbers(), closes = closing_prices(catalogue_, all);
    if (closes.empty()) return;
    for (const std::size_t cell : all) layout_.roles[cell] = Role::skipped;
    for (const std::size_t cell : closes) layout_.roles[cell] = Role::number;
    notes.emplace_back("took the closing prices (--columns names another field)");
  }

  /// A column that is empty in the sample may start late, so the rest of the file decides.
  void skip_empty_columns(Notes& notes) {
    if (frame_.data.size() < 2) return;  // In a single row, an empty cell is a missing value.
    Places empty = numbers();
    std::erase_if(empty,
                  [&](std::size_t c) { return !frame_.all_cells(c, &std::string_view::empty); });
    Records rest = records_;
    rest.seek(frame_.data[0]);
    for (Record row; !empty.empty() && rest.next(row);) {
      std::erase_if(empty, [&](std::size_t cell) {
        if (is_word(CellAt{cell}(row))) layout_.roles[cell] = Role::text;
        return !CellAt{cell}(row).empty();
      });
    }
    std::vector<std::string> named;
    for (const std::size_t cell : empty) {
      layout_.roles[cell] = Role::skipped;
      if (!layout_.headings.empty() && !layout_.headings[cell].empty())
        named.push_back(layout_.headings[cell]);
    }
    if (!empty.empty()) notes.push_back("skipped " + count_of(empty.size(), "empty column"));
    if (!named.empty()) {
      layout_.warnings.push_back(records_.source() + ": there is nothing under " + list_of(named) +
                                 ", so that was left out; --drop does so without a warning");
    }
  }

  /// Time is a fair regressor, but never an asset.
  void refuse_numeric_dates() const {
    if (options_.labels == "no" || !options_.columns.empty() || frame_.width == 1 ||
        layout_.roles[0] != Role::number) {
      return;
    }
    const std::string_view cell = frame_.data[0].cells[0];
    if (lowercase(frame_.heading(0)) == "date" ||
        (options_.chronological && (names_a_time(frame_.heading(0)) || is_compact_date(cell)))) {
      refuse("the first column seems to hold dates, but as numbers such as " + excerpt(cell) +
             "; use --labels yes if they label the rows, or --labels no if they are data");
    }
  }

  /// In a table of inequalities, passing over a column of signs would turn every ≥ into ≤.
  void refuse_comparisons() const {
    if (options_.content != Content::any && options_.content != Content::rules) return;
    const auto is_upper = [](std::string_view text) {
      return is_one_of(lowercase(text), {"<=", "<", "≤", "l", "le", "leq", "max", "at most"});
    };
    const auto is_sign = [&](std::string_view text) {
      return is_upper(text) || is_one_of(lowercase(text), {">=", ">", "≥", "g", "ge", "geq", "min",
                                                           "at least", "=", "==", "e", "eq"});
    };
    for (const std::size_t cell : wanted_) {
      if (cell == 0 || options_.factors || !frame_.all_cells(cell, is_sign) ||
          frame_.all_cells(cell, is_upper))
        continue;
      refuse("column " + layout_.name_of(cell) +
             " holds comparisons, but every row must mean <=; negate a row for >=, and give an "
             "equality as two rows");
    }
  }

  void report(Notes& notes) const {
    if (layout_.label) {
      notes.push_back("labels from " + (*layout_.label == 0
                                            ? "the first column"
                                            : "column " + layout_.name_of(*layout_.label)));
    }
    std::vector<std::string> indices, texts;
    for (const std::size_t cell : wanted_) {
      if (cell == layout_.label || is_numeric(layout_.roles[cell])) continue;
      if (layout_.roles[cell] == Role::text) {
        texts.push_back(layout_.name_of(cell));
      } else if (is_index(frame_, cell, options_)) {
        indices.push_back(layout_.name_of(cell));
      }
    }
    if (!indices.empty()) notes.push_back("skipped an index in column " + list_of(indices));
    if (!texts.empty())
      notes.push_back((options_.factors ? "text in " : "skipped the text in ") + list_of(texts));
    if (std::ranges::count(layout_.roles, Role::logical) > 0)
      notes.emplace_back("true and false as 1 and 0");
  }

  const Records& records_;
  const Frame& frame_;
  const TableOptions& options_;
  Catalogue catalogue_;
  Places wanted_;
  TableLayout layout_;
};

}  // namespace

TableLayout find_layout(const Records& records, const TableOptions& options, Notes& notes) {
  const Sample sample(records);
  const Frame frame = find_frame(records, sample, options);
  notes.push_back(frame.header.empty() ? "no header"
                  : frame.header.size() == 1
                      ? "names from the header"
                      : "names from a header of " + count_of(frame.header.size(), "row"));
  TableLayout layout = RoleFinder(records, frame, options).find(notes);
  if (!frame.title.empty()) {
    notes.push_back("skipped " + count_of(frame.title.size(), "title line") + " (" +
                    excerpt(frame.title.front().text) + ")");
  }
  return layout;
}

}  // namespace files
