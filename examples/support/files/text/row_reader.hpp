#pragma once

#include <limits>
#include <optional>

#include "support/files/base/values.hpp"
#include "support/files/text/cells.hpp"
#include "support/files/text/decimal.hpp"
#include "support/files/text/factors.hpp"
#include "support/files/text/faults.hpp"
#include "support/files/text/plain_row.hpp"

namespace files {

/// Appends the rows of a text to a grid, with their numbers in the file's order.
template <class Scalar>
class RowReader {
 public:
  RowReader(Records& records, const TableLayout& layout, const TableOptions& options,
            Grid<Scalar>& grid)
      : records_(records),
        layout_(layout),
        options_(options),
        grid_(grid),
        unended_(records.rest().size() - (records.rest().find_last_of("\r\n") + 1)) {
    if (options.decimal != "auto")
      decimal_ = options.decimal == "point" ? Decimal::point : Decimal::comma;
    if (options.factors) factors_.emplace(layout);
    for (std::size_t cell = 0; cell < layout.width(); ++cell) {
      const Role role = layout.roles[cell];
      if (runs_.empty() || role != Role::number || runs_.back().numbers == 0)
        runs_.push_back({cell, 0});
      if (role == Role::number) ++runs_.back().numbers;
      if (role == Role::text) text_cells_.push_back(cell);
      if (role == Role::logical) may_be_plain_ = false;
    }
    if (grid.columns == 0) may_be_plain_ = false;
  }

  /// Reads or skips one record. False at the end.
  bool next() {
    const bool in_data = records_.line() >= layout_.first_line;
    if (in_data && may_be_plain_ && read_plain_row()) return true;
    if (!records_.next(record_)) return false;
    if (record_.kind == Record::Kind::content && in_data) read_row();
    if (record_.kind == Record::Kind::comment && record_.line != layout_.header_line)
      skip_comment();
    if (record_.kind == Record::Kind::empty) ++empty_rows_;
    return true;
  }

  void finish(Notes& notes) {
    if (factors_) std::move(*factors_).hand_over(grid_);
    if (decimal_ == Decimal::comma) notes.emplace_back("decimal commas");
    if (skipped_opening_) notes.emplace_back("skipped a first row without returns");
    if (comments_ > 0) notes.push_back("skipped " + count_of(comments_, "comment"));
    if (empty_rows_ > 0) notes.push_back("skipped " + count_of(empty_rows_, "empty row"));
  }

  /// As it stands in the file.
  [[nodiscard]] std::string_view last_label() const { return last_label_; }

 private:
  /// Neighbouring cells of numbers, or with `numbers` 0 one cell of anything else.
  struct Run {
    std::size_t cell, numbers;
  };

  /// False, with nothing changed, for a line that the fast path declines.
  bool read_plain_row() {
    if (records_.rest().size() <= unended_ || !PlainRow::can_read(records_.delimiter(), decimal_))
      return false;
    PlainRow row(records_.rest(), records_.delimiter(), decimal_);
    record_.cells.resize(layout_.width());
    const bool minus_infinity = options_.allow_minus_infinity && !is_complex<Scalar>;
    const auto take = [&](const Run& run) {
      if (run.cell > 0 && !row.take_separator()) return false;
      return run.numbers > 0 ? row.take_numbers(run.numbers, minus_infinity, grid_.cells)
                             : row.take_text(record_.cells[run.cell]);
    };
    if (!std::ranges::all_of(runs_, take) || !row.take_line_end()) {
      grid_.cells.resize(grid_.rows * grid_.columns);
      return false;
    }
    add_row(records_.line());
    read_texts();
    records_.skip_line(row.rest());
    return true;
  }

  void add_row(std::size_t line) {
    grid_.lines.add(grid_.rows++, line);
    if (!layout_.label) return;
    last_label_ = CellAt{*layout_.label}(record_);
    grid_.row_labels.push_back(to_label(last_label_));
  }

  /// Only the first rows showed that a column is text. Numbers further down must not vanish.
  void read_texts() {
    for (const std::size_t cell : text_cells_) {
      if (cell > 0 && cell != layout_.label && is_number(record_.cells[cell])) {
        fail(place(cell), "this is a number, but the first rows have text here; --drop " +
                              as_argument(layout_.name_of(cell)) + " leaves the column out");
      }
    }
    if (factors_) factors_->add(record_.cells);
  }

  void read_row() {
    if (opens_returns()) {
      skipped_opening_ = true;
      return;
    }
    add_row(record_.line);
    if (record_.width() > layout_.width() || record_.cells.size() < layout_.width())
      fail(place(), why_wrong_width(record_, layout_, records_.delimiter()));
    for (std::size_t cell = 0; cell < layout_.width(); ++cell) {
      if (is_numeric(layout_.roles[cell])) grid_.cells.push_back(read_cell(cell));
    }
    read_texts();
  }

  /// Returns that were computed from prices begin with a row that has none.
  [[nodiscard]] bool opens_returns() const {
    if (options_.content != Content::market || options_.chronological) return false;
    return record_.line == layout_.first_line && std::ranges::all_of(layout_.order, [&](auto cell) {
             return !is_numeric(layout_.roles[cell]) || is_missing(CellAt{cell}(record_));
           });
  }

  std::optional<Scalar> parse(std::string_view text, Role role) {
    if (role == Role::logical) return parse_logical(text);
    if (decimal_ == Decimal::unknown && depends_on_decimal(text)) {
      Records from_here = records_;
      from_here.seek(record_);
      decimal_ = find_decimal(from_here, layout_);
    }
    if constexpr (is_complex<Scalar>) {
      return parse_complex(text, decimal_);
    } else {
      return parse_real(text, decimal_);
    }
  }

  Scalar read_cell(std::size_t cell) {
    const std::string_view text = record_.cells[cell];
    const std::optional<Scalar> value = parse(text, layout_.roles[cell]);
    if (value && is_allowed(*value, options_)) return *value;
    if (options_.allow_missing && is_missing(text)) return std::numeric_limits<double>::quiet_NaN();
    const bool may_be_header =
        grid_.rows == 1 && layout_.headings.empty() && options_.header == "auto";
    fail(place(cell),
         (value ? why_refused(*value, options_)
                : why_not_a_number(text, cell, layout_, decimal_, options_)) +
             (may_be_header ? "; if this line names the columns, use --header yes" : ""));
  }

  /// In a labelled table, "#1,0.5" is as likely a row as a comment.
  void skip_comment() {
    ++comments_;
    if (is_numeric(layout_.roles[0]) || record_.line < layout_.header_line) return;
    const Record row = uncommented(record_, records_);
    const auto fits = [&](std::size_t cell) {
      return layout_.roles[cell] != Role::number || is_number(row.cells[cell]);
    };
    if (row.width() == layout_.width() && !is_blank(row.text.front()) &&
        std::ranges::all_of(layout_.order, fits)) {
      fail(at_line(grid_.source, record_.line),
           excerpt(record_.text) +
               " may be a row or a comment; put its label in quotes to read it, "
               "or a space after the first character to skip it");
    }
  }

  [[nodiscard]] std::string place() const {
    return grid_.where(static_cast<std::ptrdiff_t>(grid_.rows) - 1, -1);
  }
  [[nodiscard]] std::string place(std::size_t cell) const {
    return place() + ", column " + layout_.name_of(cell);
  }

  Records& records_;
  const TableLayout& layout_;
  const TableOptions& options_;
  Grid<Scalar>& grid_;
  std::size_t unended_;  // the length of a last line that has no line end
  std::vector<Run> runs_;
  Places text_cells_;
  std::optional<FactorCollector> factors_;
  Record record_;
  std::string_view last_label_;
  Decimal decimal_ = Decimal::unknown;
  bool may_be_plain_ = true;
  bool skipped_opening_ = false;
  std::size_t comments_ = 0;
  std::size_t empty_rows_ = 0;
};

}  // namespace files
