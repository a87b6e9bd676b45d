#include "support/files/text/frame.hpp"

#include <map>

#include "support/files/base/strings.hpp"
#include "support/files/text/cells.hpp"
#include "support/files/text/delimiter.hpp"
#include "support/files/text/header_rows.hpp"
#include "support/files/text/labels.hpp"

namespace files {
namespace {

/// Whether the cells are 0, 1, 2, ..., as pandas numbers columns, or consecutive years.
bool are_numbered(Cells cells) {
  std::size_t next = cells.empty() ? 1 : parse_count(cells.front()).value_or(1);
  return starts_a_numbering(static_cast<double>(next)) &&
         std::ranges::all_of(cells, [&](auto cell) { return parse_count(cell) == next++; });
}

bool has_fraction(const Record& row) {
  return std::ranges::any_of(cells_of(row), [](std::string_view cell) {
    return cell.find_first_of(".,") != std::string_view::npos && is_number(cell);
  });
}

/// Splits a sample into the rows above the table, its header and its data.
class FrameFinder {
 public:
  FrameFinder(const Records& records, const Sample& sample, const TableOptions& options)
      : records_(records), options_(options), sample_(sample), rows_(sample_.rows) {
    if (rows_.empty()) fail(records.source(), "is empty, or holds only comments");
    if (is_all_words()) {
      frame_words();
    } else {
      find_data();
      refuse_numbers_cut_in_two();
      find_header();
    }
    if (start_ == rows_.size()) fail(records.source(), "has a header, but no rows of numbers");
  }

  [[nodiscard]] Frame frame() const {
    Frame found{width_, rows_.first(title_rows_), data(), header_, {}};
    if (names_all_) stack_header(found, records_.source(), options_);
    return found;
  }

 private:
  [[nodiscard]] RecordSpan data() const { return rows_.subspan(start_); }

  [[noreturn]] void refuse(const Record& row, const std::string& cause) const {
    fail(at_line(records_.source(), row.line), cause);
  }

  /// A table may do without numbers if it is made of factors, or has logicals.
  [[nodiscard]] bool is_all_words() const {
    const auto has_amount = [](auto& row) { return std::ranges::any_of(row.cells, is_amount); };
    return (options_.factors || std::ranges::any_of(rows_.back().cells, is_logical)) &&
           std::ranges::none_of(rows_, has_amount);
  }

  /// Among words nothing marks the header, so it is the first row of full width.
  void frame_words() {
    width_ = rows_.back().width();
    while (rows_[start_].width() < width_) ++start_;
    width_ = rows_[start_].width();
    title_rows_ = start_;
    const bool logical = std::ranges::any_of(rows_[start_].cells, is_logical);
    if (options_.header == "yes" || (options_.header == "auto" && !logical)) take_header(start_);
  }

  /// The data are the rows with the commonest width, and the faulty rows just above them, which
  /// must be reported rather than taken for a title.
  void find_data() {
    std::map<std::size_t, std::size_t> rows_of_width;
    for (const Record& row : rows_) {
      if (row.width() > 0 && holds_data(row)) ++rows_of_width[row.width()];
    }
    if (rows_of_width.empty()) {
      refuse(rows_.back(),
             "there are no rows of numbers down to here: " + excerpt(rows_.back().text));
    }
    std::size_t most = 0;
    for (const auto& [width, count] : rows_of_width) {
      if (count >= most) std::tie(width_, most) = std::pair(width, count);
    }
    const auto opens_data = [&](const Record& row) {
      if (row.width() == width_) return holds_data(row);
      return row.width() > 0 && std::ranges::all_of(cells_of(row), is_number);
    };
    while (!opens_data(rows_[start_])) ++start_;
    while (start_ > 0 && holds_data(rows_[start_ - 1])) --start_;
    title_rows_ = start_;
  }

  /// Lines such as 0,25 or 1 200 are two columns, unless a single name stands above them or a cell
  /// like 05 gives them away.
  void refuse_numbers_cut_in_two() const {
    if (options_.delimiter != "auto" || width_ < 2) return;
    const auto is_one_number = [](const Record& row) { return is_number(trim(row.text)); };
    const auto has_leading_zero = [](const Record& row) {
      const std::string_view cell = row.cells.back();
      return row.cells.size() > 1 && cell.size() > 1 && cell[0] == '0' && is_digit(cell[1]);
    };
    const bool one_name = start_ > 0 && rows_[start_ - 1].cells.size() == 1;
    const bool many_names = start_ > 0 && !one_name;
    if (many_names || !std::ranges::all_of(data(), is_one_number)) return;
    if (!one_name && std::ranges::none_of(data(), has_leading_zero)) return;
    refuse(data()[0], excerpt(data()[0].text) +
                          " may be one number or several; use --delimiter none or --delimiter " +
                          std::string(name_of(records_.delimiter())));
  }

  void take_header(std::size_t index) {
    header_ = {rows_[index]};
    title_rows_ = index;
    start_ = index + 1;
  }

  void find_header() {
    for (std::size_t index = start_; index-- > 0;) {
      const Record& row = rows_[index];
      if (names_every_column(row, width_) && !holds_data(row)) return take_full_header(index);
    }
    if (options_.header == "no") return;
    // Most rows may end in empty cells, and so seem narrower than their header.
    if (const std::size_t below =
            start_ > 1 && names_the_labels(rows_[start_ - 1]) ? start_ - 1 : start_;
        below > 0 && rows_[below - 1].width() > width_ &&
        rows_[below - 1].width() <= data()[0].cells.size()) {
      width_ = rows_[below - 1].width();
      return take_full_header(below - 1);
    }
    if (first_row_names_columns()) return take_header(start_);
    if (start_ > 0 && take_uneven_header(start_ - 1)) return;
    if (options_.header == "yes") return take_header(start_);
    refuse_numbered_columns();
    take_commented_header();
  }

  void take_full_header(std::size_t index) {
    const Record& row = rows_[index];
    if (options_.header == "no") {
      start_ = title_rows_ = index;
      return;
    }
    // With no second cell to compare, a mistyped first number would pass for a name.
    if (options_.header == "auto" && width_ == 1 && may_be_mistyped_number(row.cells[0])) {
      refuse(row, excerpt(row.text) + " is not a number; if it names the column, use --header yes");
    }
    take_header(index);
    names_all_ = true;
  }

  /// Headers that hold numbers, but cannot be data: "Date,7203,6758", and pandas' ",0,1,2".
  [[nodiscard]] bool first_row_names_columns() const {
    if (data().size() < 2 || data()[0].width() != width_ || width_ < 2) return false;
    const std::string_view corner = data()[0].cells[0];
    const std::string_view below = data()[1].cells[0];
    if (corner == "Unnamed: 0") return true;
    if (is_word(below)) {
      return names_a_time(corner) || is_one_of(lowercase(corner), {"name", "id", "label"}) ||
             (corner.empty() && !has_fraction(data()[0]));
    }
    return corner.empty() && below == "0" && are_numbered(cells_of(data()[0]).subspan(1));
  }

  /// A row of words with too few or too many cells. False if it is a title.
  bool take_uneven_header(std::size_t index) {
    const Record& row = rows_[index];
    const bool lacks_corner = row.cells.size() + 1 == width_;  // as R and pandas print a table
    if (lacks_corner && options_.labels != "no") {
      if (options_.labels == "yes" || holds_words(data(), 0)) {
        take_header(index);
        header_[0].cells.insert(header_[0].cells.begin(), "");
        return true;
      }
      if (row.width() > 1) {
        refuse(row, "has " + count_of(row.width(), "name") + " for rows of " +
                        count_of(width_, "cell") +
                        "; use --labels yes if the first column is an index, or --header no if "
                        "this line is a title");
      }
    }
    if (row.width() == 1 && row.cells.size() == width_ && row.line + 1 == data()[0].line &&
        holds_words(data(), 0)) {
      refuse(row, excerpt(row.text) +
                      " may be a row whose values are missing; if it is a title, start it with #");
    }
    if (row.width() == 1 || is_whitespace(records_.delimiter())) return false;
    // The header sets the width, and the rows that disagree with it are reported as they are read.
    width_ = std::max(row.width(), std::min(row.cells.size(), width_));
    take_header(index);
    return true;
  }

  /// First rows such as 0,1,2 or "country,2021,2022,2023" above rows of fractions, and a first row
  /// that alone has no label.
  void refuse_numbered_columns() const {
    const RecordSpan below = data().subspan(1);
    const Cells cells = cells_of(data()[0]);
    if (below.empty() || cells.size() < 2) return;
    const bool lacks_label = cells[0].empty() && is_word(below[0].cells[0]);
    const Cells names = cells.subspan(is_word(cells[0]) && !is_date(cells[0]) ? 1 : 0);
    const bool numbered =
        are_numbered(names) && (names.size() > 2 || (names.size() == 2 && below.size() > 9));
    if (lacks_label || (numbered && std::ranges::all_of(below, has_fraction))) {
      refuse(data()[0],
             excerpt(data()[0].text) +
                 " may be data or may name the columns; use --header yes or --header no");
    }
  }

  /// NumPy writes its header as a comment.
  void take_commented_header() {
    const Record& comment = sample_.comments[start_];
    if (comment.kind != Record::Kind::comment || comment.text.starts_with("```")) return;
    const Record row = uncommented(comment, records_);
    const bool is_sentence = width_ == 1 && contains(trim(row.text), ' ');
    if (names_every_column(row, width_) && !holds_data(row) && !is_sentence) header_ = {row};
  }

  const Records& records_;
  const TableOptions& options_;
  const Sample& sample_;
  RecordSpan rows_;
  std::size_t width_ = 0;
  std::size_t title_rows_ = 0;
  std::size_t start_ = 0;  // the first row of data
  std::vector<Record> header_;
  bool names_all_ = false;  // the header is words alone, and may have more rows above it
};

}  // namespace

Frame find_frame(const Records& records, const Sample& sample, const TableOptions& options) {
  return FrameFinder(records, sample, options).frame();
}

}  // namespace files
