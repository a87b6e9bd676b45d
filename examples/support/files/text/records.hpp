#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace files {

enum class Delimiter : char {
  comma = ',',
  semicolon = ';',
  tab = '\t',
  pipe = '|',
  space = ' ',     ///< any run of blanks
  aligned = '\0',  ///< two or more blanks, so that names may hold single spaces
  none = '\n',     ///< one column
};

constexpr bool is_whitespace(Delimiter delimiter) {
  return delimiter == Delimiter::space || delimiter == Delimiter::aligned;
}

/// One row of text. It spans several lines only if a quoted cell does.
struct Record {
  enum class Kind { content, empty, comment };

  Kind kind = Kind::empty;
  std::size_t line = 0;
  std::string_view text;                ///< as in the file, without the line end
  std::vector<std::string_view> cells;  ///< trimmed, and without their outer quotes

  /// The number of cells, less the empty ones that spreadsheets pad a row with.
  [[nodiscard]] std::size_t width() const;
};

using RecordSpan = std::span<const Record>;

/// Cuts text into records and cells, with quotes as in RFC 4180. A copy keeps its own position.
class Records {
 public:
  Records(const std::string& source, std::string_view text, Delimiter delimiter,
          std::size_t line = 1)
      : source_(&source), rest_(text), delimiter_(delimiter), line_(line) {}

  /// False at the end of the text.
  bool next(Record& record);

  /// Goes back or forward to a record that was read from the same text.
  void seek(const Record& record);

  /// Moves on by one line, which the caller has read itself. `rest` is what follows that line.
  void skip_line(std::string_view rest) {
    rest_ = rest;
    ++line_;
  }

  [[nodiscard]] const std::string& source() const { return *source_; }
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] Delimiter delimiter() const { return delimiter_; }
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  [[nodiscard]] bool ends_cell(std::string_view text) const;
  void skip_padding(std::string_view& text) const;
  bool take_quoted(std::string_view& cell);
  std::string_view take_cell();
  bool skip_trailing_comment(Record& record);
  bool take_delimiter();

  const std::string* source_;
  std::string_view rest_;
  Delimiter delimiter_;
  std::size_t line_;
};

/// Whether a line that starts with this character may be a comment or a Markdown code fence.
constexpr bool may_start_comment(char c) { return c == '#' || c == '%' || c == '`'; }

/// A comment's cells, as if its first character were not there.
Record uncommented(const Record& comment, const Records& records);

/// The first records of a text: enough to tell its layout.
struct Sample {
  explicit Sample(Records records);

  std::vector<Record> rows;      ///< those with content
  std::vector<Record> comments;  ///< for each row, the comment just above it, or an empty record
};

}  // namespace files
