#include "support/files/formats/ine.hpp"

#include "support/files/base/limits.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/base/values.hpp"
#include "support/files/text/numbers.hpp"

namespace files {
namespace {

/// An integer, a decimal or a ratio such as -3/4.
std::optional<double> parse_ratio(std::string_view word) {
  if (contains(word, ',')) return std::nullopt;
  const std::size_t slash = word.find('/');
  const auto numerator = parse_real(word.substr(0, slash));
  if (!numerator || slash == std::string_view::npos) return numerator;
  const auto denominator = parse_real(word.substr(slash + 1));
  if (!denominator || *denominator == 0 || !std::isfinite(*denominator)) return std::nullopt;
  return *numerator / *denominator;
}

class IneParser {
 public:
  IneParser(const Input& input, Notes& notes) : rest_(input.bytes()), notes_(notes) {
    set_.source = input.name();
  }

  Inequalities parse() {
    std::size_t ignored = 0;
    while (next_line()) {
      // Both programs go word by word, so a keyword counts wherever it stands on its line.
      among_names_ = false;
      while (has_word()) {
        if (!read_keyword(lowercase(take_word(line_)))) among_names_ = true;
      }
      if (among_names_) ++ignored;
    }
    if (set_.table.columns == 0)
      fail(set_.source, "has no line \"begin\", so it is not a cdd .ine file");
    set_.equalities = checked_equalities();
    if (nonnegative_line_ > 0) add_sign_constraints();
    if (ignored > 0)
      notes_.push_back("skipped " + count_of(ignored, "line") + " of names and options");
    return std::move(set_);
  }

 private:
  [[nodiscard]] std::string place() const { return at_line(set_.source, line_number_); }
  [[noreturn]] void refuse(const std::string& cause) const { fail(place(), cause); }

  /// Moves to the next line that is neither empty nor a comment.
  bool next_line() {
    while (!rest_.empty()) {
      line_ = take_line(rest_);
      ++line_number_;
      if (has_word()) return true;
    }
    return false;
  }

  /// Whether the line has another word before its end or a comment.
  bool has_word() {
    line_ = trim(line_);
    return !line_.empty() &&
           (!contains("*#%", line_.front()) || (expects_size_ && line_.starts_with("*****")));
  }

  /// Lists run on from line to line.
  std::string_view next_word() {
    if (!has_word() && !next_line()) refuse("the file is cut short here");
    return take_word(line_);
  }

  std::size_t to_count(std::string_view word, const std::string& meaning) const {
    const auto count = parse_count(word);
    if (!count) refuse("expected " + meaning + ", but found " + excerpt(word));
    return *count;
  }

  void warn(const std::string& doubt) { set_.warnings.push_back(place() + ": " + doubt); }

  /// False for a word that does not bear on the set: a name, an objective or a solver's option.
  bool read_keyword(const std::string& word) {
    const bool alone = !has_word() && !among_names_;
    const bool has_count = has_word() && is_digit(line_.front());
    if (word.starts_with("v-representation") || (word == "hull" && alone)) {
      refuse("this is a V-representation (vertices); convert it to inequalities with cdd or lrs");
    }
    // cdd looks only at how a word begins.
    const bool lists_equalities = word.starts_with("linearity") || word.starts_with("equality") ||
                                  word.starts_with("partial_enum");
    if (word == "begin" && (!among_names_ || !has_word() || has_count)) {
      read_block();
    } else if (lists_equalities && (has_count || alone || (word == "linearity" && !among_names_))) {
      read_linearity();
    } else if (word == "nonnegative") {
      read_nonnegative(alone);
    } else if (word == "hull") {
      warn(
          "lrs may take the word hull to mean that the rows are vertices; they are read as "
          "inequalities");
      return false;
    } else {
      return word.starts_with("h-representation");
    }
    return true;
  }

  void read_nonnegative(bool alone) {
    if (set_.table.columns > 0) {
      warn("nonnegative is ignored after the block, as in cdd and lrs; put it before begin");
      return;
    }
    nonnegative_line_ = line_number_;
    if (!alone)
      warn("the word nonnegative adds x >= 0, as in lrs; if it is a name, put * before it");
  }

  void read_linearity() {
    for (std::size_t left = to_count(next_word(), "the number of equalities"); left > 0; --left) {
      const std::size_t row = to_count(next_word(), "the row of an equality");
      declared_.push_back({row, line_number_});
    }
    if (has_word() && is_digit(line_.front()))
      refuse("more equalities are listed than their count says");
  }

  void read_block() {
    if (set_.table.columns > 0) refuse("a second \"begin\": a file can hold only one polytope");
    expects_size_ = true;
    const std::string_view first = next_word();
    expects_size_ = false;
    const bool counted = !first.starts_with('*');  // lrs writes ***** when it does not know yet
    const std::size_t rows = counted ? to_count(first, "the number of rows") : 0;
    set_.table.columns = to_count(next_word(), "the number of columns");
    if (set_.table.columns < 2) refuse("a row needs a constant and at least one coefficient");
    if (const std::string type = lowercase(next_word());
        !is_one_of(type, {"integer", "rational", "real"})) {
      refuse("expected integer, rational or real, but found " + excerpt(type));
    }
    const std::size_t count =
        checked_size(place(), {rows, set_.table.columns}, limits::numbers, "numbers");
    checked_size(place(), {set_.table.columns}, limits::side, "columns");
    if (count > (rest_.size() + line_.size()) / 2) {
      refuse("the file is cut short: it cannot hold the " + count_of(count, "number") +
             " that this line promises");
    }

    for (std::string_view word = next_word(); lowercase(word) != "end"; word = next_word()) {
      if (counted && set_.table.rows == rows) {
        refuse("expected \"end\" after " + count_of(rows, "row") + ", but found " + excerpt(word));
      }
      read_row(word);
    }
    if (set_.table.rows < rows)
      refuse("the block ends after " + std::to_string(set_.table.rows) + " of its " +
             count_of(rows, "row"));
    if (set_.table.rows == 0) refuse("the block has no rows");
  }

  double to_number(std::string_view word) const {
    if (word == "0") return 0;  // as nearly every word of a large file is
    if (lowercase(word) == "end")
      refuse("the block ends within row " + std::to_string(set_.table.rows));
    const auto number = parse_ratio(word);
    if (!number) refuse(excerpt(word) + " is not a number");
    if (!std::isfinite(*number)) refuse(why_refused(*number));
    return *number;
  }

  /// The row "b a" means b + a·x >= 0, which is -a·x <= b.
  void read_row(std::string_view first) {
    begin_row(line_number_);
    const double constant = to_number(first);
    const std::size_t variables = set_.table.columns - 1;
    for (std::size_t column = 0; column < variables; ++column)
      set_.set(column, -to_number(next_word()));
    set_.set(variables, constant);
  }

  void begin_row(std::size_t line) {
    if (set_.table.rows == limits::side)
      checked_size(place(), {set_.table.rows + 1}, limits::side, "rows");
    set_.lines.add(set_.table.rows++, line);
  }

  [[nodiscard]] std::vector<std::ptrdiff_t> checked_equalities() const {
    std::vector<std::ptrdiff_t> rows;
    for (const auto& [row, line] : declared_) {
      if (row < 1 || row > set_.table.rows) {
        fail(at_line(set_.source, line),
             "row " + std::to_string(row) +
                 " is declared an equality, but the rows run from 1 to " +
                 std::to_string(set_.table.rows));
      }
      rows.push_back(static_cast<std::ptrdiff_t>(row) - 1);
    }
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return rows;
  }

  /// The lrs option "nonnegative" stands for the rows x >= 0.
  void add_sign_constraints() {
    const std::size_t dimension = set_.table.columns - 1;
    set_.row_labels.resize(set_.table.rows);
    for (std::size_t variable = 0; variable < dimension; ++variable) {
      set_.row_labels.push_back("x" + std::to_string(variable + 1) + " >= 0");
      begin_row(nonnegative_line_);
      set_.set(variable, -1);
    }
    notes_.emplace_back("the option nonnegative adds the rows x >= 0");
  }

  struct Declared {
    std::size_t row, line;
  };

  std::string_view rest_;
  std::string_view line_;
  std::size_t line_number_ = 0;
  bool expects_size_ = false;
  bool among_names_ = false;  // whether the line has had a word that is no keyword
  std::size_t nonnegative_line_ = 0;
  std::vector<Declared> declared_;
  Inequalities set_;
  Notes& notes_;
};

}  // namespace

bool is_ine(std::string_view text) {
  for (text = text.substr(0, 1 << 16); !text.empty();) {
    std::string_view line = take_line(text);
    const std::string word = lowercase(take_word(line));
    if (word == "h-representation") return true;
    if (word == "begin" && (trim(line).empty() || contains("*#%", trim(line).front()))) return true;
  }
  return false;
}

Inequalities parse_ine(const Input& input, Notes& notes) { return IneParser(input, notes).parse(); }

}  // namespace files
