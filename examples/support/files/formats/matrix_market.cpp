#include "support/files/formats/matrix_market.hpp"

#include "support/files/base/limits.hpp"
#include "support/files/base/selection.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/base/values.hpp"
#include "support/files/text/numbers.hpp"

namespace files {
namespace {

template <class Scalar>
void select_columns(EntryList<Scalar>& list, const std::string& source,
                    const TableOptions& options) {
  list.file_columns = Catalogue{source, list.columns}.chosen(options);
  std::vector<int> new_place(list.columns, -1);
  for (int place = 0; const std::size_t column : list.file_columns) new_place[column] = place++;
  for (auto& entry : list.entries)
    entry.column_index = new_place[static_cast<std::size_t>(entry.column_index)];
  std::erase_if(list.entries, [](const auto& entry) { return entry.column_index < 0; });
  list.notes.push_back(selection_note(list.file_columns.size(), list.columns));
  list.columns = list.file_columns.size();
}

template <class Scalar>
class MatrixMarketParser {
 public:
  MatrixMarketParser(Input& input, const TableOptions& options)
      : input_(input), options_(options), rest_(input.bytes()) {}

  EntryList<Scalar> parse(Notes notes) {
    read_banner();
    list_.is_array = format_ == "array";
    list_.absent_is_impossible = options_.allow_minus_infinity && !list_.is_array;
    const std::size_t count = read_size();
    list_.entries.reserve(symmetry_ == "general" ? count : 2 * count);
    row_ = first_stored_row(0);
    for (std::size_t done = 0; done < count; ++done) {
      if (!next_line()) {
        fail(input_.name(), "is cut short: it holds " + std::to_string(done) + " of the " +
                                std::to_string(count) + " entries that its header promises");
      }
      read_entry();
    }
    if (next_line()) refuse("the header promises only " + std::to_string(count) + " entries");
    list_.notes = std::move(notes);
    list_.notes.push_back("Matrix Market " + format_ + " " + field_ + " " + symmetry_);
    if (list_.absent_is_impossible) list_.notes.emplace_back("an absent entry is impossible");
    if (options_.selects_columns()) select_columns(list_, input_.name(), options_);
    return std::move(list_);
  }

 private:
  [[nodiscard]] std::string place() const { return at_line(input_.name(), line_number_); }
  [[noreturn]] void refuse(const std::string& cause) const { fail(place(), cause); }

  /// Moves to the next line that is neither empty nor a comment.
  bool next_line() {
    input_.passed(rest_.data());
    while (!rest_.empty()) {
      line_ = trim(take_line(rest_));
      ++line_number_;
      if (!line_.empty() && line_.front() != '%') return true;
    }
    return false;
  }

  std::string take_keyword(std::initializer_list<std::string_view> choices) {
    std::string word = lowercase(take_word(line_));
    if (is_one_of(word, choices)) return word;
    std::string list;
    for (const std::string_view choice : choices)
      list.append(list.empty() ? "" : " or ").append(choice);
    refuse("the Matrix Market banner has " + excerpt(word) + " where it needs " + list);
  }

  void read_banner() {
    line_ = take_line(rest_);
    take_word(line_);
    take_keyword({"matrix"});
    format_ = take_keyword({"coordinate", "array"});
    field_ = take_keyword({"real", "double", "integer", "unsigned-integer", "complex", "pattern"});
    symmetry_ = take_keyword({"general", "symmetric", "skew-symmetric", "hermitian"});
    if (field_ == "complex" && !is_complex<Scalar>)
      refuse("the numbers are complex, but must be real");
    if (field_ == "pattern" && (format_ == "array" || symmetry_ == "skew-symmetric")) {
      refuse("a pattern must be in coordinate format, and general or symmetric");
    }
  }

  std::size_t take_count(const char* meaning) {
    const std::string_view word = take_word(line_);
    const auto count = parse_count(word);
    if (!count) refuse(std::string("expected ") + meaning + ", but found " + excerpt(word));
    return *count;
  }

  void expect_line_end() {
    if (!line_.empty()) refuse("there is more on this line than expected: " + excerpt(trim(line_)));
  }

  /// Returns the number of entries in the file.
  std::size_t read_size() {
    if (!next_line()) refuse("the file ends before the size of the matrix");
    const std::size_t rows = list_.rows = take_count("the number of rows");
    const std::size_t columns = list_.columns = take_count("the number of columns");
    checked_size(place(), {rows}, limits::side, "rows");
    checked_size(place(), {columns}, limits::side, "columns");
    if (rows == 0 || columns == 0) refuse("the matrix is empty");
    if (symmetry_ != "general" && rows != columns)
      refuse("a " + symmetry_ + " matrix must be square");

    std::size_t count = rows * columns;
    if (symmetry_ != "general")
      count = (symmetry_ == "skew-symmetric" ? count - rows : count + rows) / 2;
    if (format_ == "coordinate") count = take_count("the number of entries");
    expect_line_end();
    checked_size(place(), {count}, limits::numbers / (symmetry_ == "general" ? 1 : 2), "entries");
    const std::size_t shortest_line = format_ == "array" ? 2 : 4;
    if (count > (rest_.size() + 1) / shortest_line) {
      refuse("the file is cut short: " + count_of(rest_.size(), "byte") + " cannot hold the " +
             std::to_string(count) + " entries that this line promises");
    }
    return count;
  }

  /// An array lists its columns in turn; with symmetry, only their parts in the lower triangle.
  [[nodiscard]] std::size_t first_stored_row(std::size_t column) const {
    if (symmetry_ == "general") return 0;
    return symmetry_ == "skew-symmetric" ? column + 1 : column;
  }

  std::size_t take_index(const char* meaning, std::size_t size) {
    const std::size_t index = take_count(meaning);
    if (index < 1 || index > size) {
      refuse(std::to_string(index) + " is not " + meaning + " from 1 to " + std::to_string(size));
    }
    return index - 1;
  }

  double take_number() {
    const std::string_view word = take_word(line_);
    const auto number = contains(word, ',') ? std::nullopt : parse_real(word);
    if (!number) refuse(word.empty() ? "the value is missing" : excerpt(word) + " is not a number");
    return *number;
  }

  Scalar take_value() {
    Scalar value = field_ == "pattern" ? 1 : take_number();
    if constexpr (is_complex<Scalar>) {
      if (field_ == "complex") value.imag(take_number());
    }
    if (!is_allowed(value, options_)) refuse(why_refused(value));
    return value;
  }

  void read_entry() {
    const bool coordinate = format_ == "coordinate";
    if (coordinate) {
      row_ = take_index("a row", list_.rows);
      column_ = take_index("a column", list_.columns);
    }
    const Scalar value = take_value();
    expect_line_end();
    store(row_, column_, value);
    if (symmetry_ != "general") mirror(value);
    if (!coordinate && ++row_ == list_.rows) row_ = first_stored_row(++column_);
  }

  void store(std::size_t row, std::size_t column, Scalar value) {
    if (value == Scalar(0) && !list_.absent_is_impossible) return;
    list_.entries.push_back({static_cast<int>(row), static_cast<int>(column), value});
  }

  void mirror(Scalar value) {
    const bool skew = symmetry_ == "skew-symmetric";
    if (row_ == column_) {
      if (skew && value != Scalar(0)) refuse("a skew-symmetric matrix has zeros on its diagonal");
      return;
    }
    // The format asks for the lower triangle. The upper one is as clear, but both would count
    // twice.
    (row_ > column_ ? has_lower_ : has_upper_) = true;
    if (has_lower_ && has_upper_) {
      refuse("a " + symmetry_ + " matrix lists one triangle, but this file has entries in both");
    }
    if constexpr (is_complex<Scalar>) {
      if (symmetry_ == "hermitian") value = std::conj(value);
    }
    if (skew && !is_allowed(-value, options_)) refuse(why_refused(value));
    store(column_, row_, skew ? -value : value);
  }

  Input& input_;
  const TableOptions& options_;
  std::string_view rest_;
  std::string_view line_;
  std::size_t line_number_ = 1;
  std::string format_, field_, symmetry_;
  std::size_t row_ = 0;
  std::size_t column_ = 0;
  bool has_lower_ = false;
  bool has_upper_ = false;
  EntryList<Scalar> list_;
};

}  // namespace

bool is_matrix_market(std::string_view text) {
  // Some writers lose one of the two percent signs to printf.
  return consume_any(text, {"%%", "%"}) && lowercase(text.substr(0, 12)) == "matrixmarket";
}

template <class Scalar>
EntryList<Scalar> parse_matrix_market(Input& input, const TableOptions& options, Notes notes) {
  return MatrixMarketParser<Scalar>(input, options).parse(std::move(notes));
}

template <class Scalar>
Grid<Scalar> to_grid(EntryList<Scalar> list, const std::string& source,
                     const TableOptions& options) {
  Grid<Scalar> grid;
  grid.source = source;
  grid.rows = list.rows;
  grid.columns = list.columns;
  grid.file_columns = std::move(list.file_columns);
  grid.cells.resize(checked_size(source, {list.rows, list.columns},
                                 std::max(limits::unpacked, list.entries.size()), "dense cells"));
  bool repeated = false;
  for (const auto& [row, column, value] : list.entries) {
    Scalar& cell =
        grid.cells[static_cast<std::size_t>(row) * grid.columns + static_cast<std::size_t>(column)];
    repeated = repeated || cell != Scalar(0);
    cell += value;
    if (!is_allowed(cell, options)) fail(grid.where(row, column), overflowing_entries);
  }
  if (repeated) list.notes.emplace_back(repeated_entries_note);
  grid.summary = summarize(source, shape_of(grid.rows, grid.columns), list.notes);
  return grid;
}

template EntryList<double> parse_matrix_market(Input&, const TableOptions&, Notes);
template EntryList<Complex> parse_matrix_market(Input&, const TableOptions&, Notes);
template Grid<double> to_grid(EntryList<double>, const std::string&, const TableOptions&);
template Grid<Complex> to_grid(EntryList<Complex>, const std::string&, const TableOptions&);

}  // namespace files
