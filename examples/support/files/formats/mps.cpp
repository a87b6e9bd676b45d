#include "support/files/formats/mps.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <CoinMpsIO.hpp>
#include <cmath>
#include <cstdio>
#include <set>
#include <span>
#include <utility>

#include "support/files/base/limits.hpp"
#include "support/files/base/strings.hpp"

namespace files {
namespace {

/// The lines that define the set, for Clp. The others become comments, so that its messages keep
/// the file's line numbers. What it would pass over or overrun is refused.
std::string lines_for_clp(const Input& input) {
  std::string kept;
  bool skipping = false, named = false;
  std::size_t number = 0;
  for (std::string_view rest = input.bytes(); !rest.empty();) {
    const std::string_view line = take_line(rest);
    ++number;
    const auto refuse = [&](const std::string& cause) {
      fail(at_line(input.name(), number), cause);
    };
    const bool empty = trim(line).empty() || line.starts_with('*');
    std::string_view words = line;
    if (!empty && !is_blank(line.front())) {
      const std::string_view section = take_word(words);
      if (section == "ENDATA") return kept + "ENDATA\n";
      skipping = is_one_of(section, {"OBJSENSE", "OBJSENS", "OBJNAME", "QUADOBJ", "QMATRIX"});
      if (!skipping && !is_one_of(section, {"NAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"}))
        refuse("the section " + excerpt(section) + " is not one of a linear program");
      if (!skipping && !std::exchange(named, true) && section != "NAME") kept += "NAME\n";
    }
    if (empty || skipping) {
      kept += "*\n";
      continue;
    }
    if (line.size() >= COIN_MAX_FIELD_LENGTH * std::size_t{5}) refuse("the line is too long");
    while (!words.empty()) {
      if (take_word(words).size() >= COIN_MAX_FIELD_LENGTH) refuse("a name is too long");
    }
    (kept += line) += '\n';
  }
  fail(input.name(), "is cut short: it has no line ENDATA");
}

class TextForClp : public CoinFileInput {
 public:
  explicit TextForClp(std::string_view text) : CoinFileInput("the file"), rest_(text) {}

  int read(void* buffer, int size) override {
    const std::size_t count =
        rest_.copy(static_cast<char*>(buffer), static_cast<std::size_t>(size));
    rest_.remove_prefix(count);
    return static_cast<int>(count);
  }

  char* gets(char* buffer, int size) override {
    if (rest_.empty()) return nullptr;
    const std::size_t length = std::min(rest_.find('\n') + 1, static_cast<std::size_t>(size - 1));
    buffer[read(buffer, static_cast<int>(length))] = '\0';
    return buffer;
  }

 private:
  std::string_view rest_;
};

/// Keeps the first of Clp's messages that is more than information.
struct FirstComplaint : CoinMessageHandler {
  int print() override {
    if (text.empty() && currentMessage().severity() != 'I') text = messageBuffer();
    return 0;
  }
  std::string text;
};

/// Clp prints a few remarks past its message handler, where they would spoil a program's JSON.
class MutedOutput {
 public:
  MutedOutput() : saved_(dup(STDOUT_FILENO)) { turn_to(open("/dev/null", O_WRONLY)); }
  ~MutedOutput() { turn_to(saved_); }
  MutedOutput(const MutedOutput&) = delete;
  MutedOutput& operator=(const MutedOutput&) = delete;

 private:
  static void turn_to(int descriptor) {
    if (descriptor < 0) return;
    std::fflush(stdout);
    dup2(descriptor, STDOUT_FILENO);
    close(descriptor);
  }
  int saved_;
};

/// Clp's reader, given text in place of a file's name.
class LinearProgram : public CoinMpsIO {
 public:
  LinearProgram(std::string_view text, bool free_format) {
    complaint_.setPrefix(false);
    passInMessageHandler(&complaint_);
    setSmallElementValue(0);
    cardReader_ = new CoinMpsCardReader(new TextForClp(text), this);  // each owns the next
    cardReader_->setFreeFormat(free_format);
    const MutedOutput muted;
    if (readMps() != 0) fault = complaint_.text.empty() ? "it is malformed" : complaint_.text;
  }

  std::string fault;  ///< empty if it was read

 private:
  FirstComplaint complaint_;
};

/// Adds the rows for lower <= a·x <= upper. MPS files write no limit as 1e30.
void add_sides(Inequalities& set, std::span<const int> columns, const double* values, double lower,
               double upper, const std::string& name) {
  const auto add = [&](double sign, double side, const char* suffix) {
    if (sign * side >= 1e30) return;
    if (lower == upper) set.equalities.push_back(static_cast<std::ptrdiff_t>(set.table.rows));
    checked_size(set.source, {++set.table.rows}, limits::side, "rows");
    for (std::size_t k = 0; k < columns.size(); ++k)
      set.set(static_cast<std::size_t>(columns[k]), sign * values[k]);
    set.set(set.table.columns - 1, sign * side);
    set.row_labels.push_back(name + suffix);
  };
  if (lower != upper) add(-1, lower, ", lower side");
  add(1, upper, lower == upper ? "" : ", upper side");
}

Inequalities feasible_set(const LinearProgram& program, const std::string& source) {
  const auto variables = static_cast<std::size_t>(program.getNumCols());
  if (variables == 0) fail(source, "has no variables");
  Inequalities set;
  set.source = source;
  set.table.columns = variables + 1;
  std::set<std::string> names;
  const auto unique = [&](const char* name) {
    if (!names.insert(name).second)
      fail(source,
           excerpt(name) + " is defined twice; the entries of a column must stand together");
    return std::string(name);
  };
  for (int row = 0; row < program.getNumRows(); ++row) {
    const CoinShallowPackedVector entries = program.getMatrixByRow()->getVector(row);
    const std::span columns(entries.getIndices(),
                            static_cast<std::size_t>(entries.getNumElements()));
    add_sides(set, columns, entries.getElements(), program.getRowLower()[row],
              program.getRowUpper()[row], unique(program.rowName(row)));
  }
  names.clear();
  std::size_t integers = 0;
  for (int column = 0; column < program.getNumCols(); ++column) {
    const std::string name = unique(program.columnName(column));
    if (program.isIntegerOrSemiContinuous(column) > 1)
      fail(source,
           "the variable " + excerpt(name) + " is semi-continuous, so the set is not convex");
    if (program.isInteger(column)) ++integers;
    constexpr double one = 1;
    add_sides(set, {&column, 1}, &one, program.getColLower()[column], program.getColUpper()[column],
              name);
    set.column_names.push_back(name);
  }
  if (set.table.rows == 0) fail(source, "has no constraints and no bounds");
  if (integers > 0) {
    set.warnings.push_back(source + ": " + count_of(integers, "integer variable") +
                           " may take any value between the bounds");
  }
  return set;
}

}  // namespace

Inequalities parse_mps(const Input& input, Notes& notes) {
  const std::string text = lines_for_clp(input);
  notes.emplace_back("the constraints and bounds of an MPS file, without its objective");
  const LinearProgram by_words(text, true);
  if (by_words.fault.empty()) return feasible_set(by_words, input.name());
  const LinearProgram by_position(text, false);  // where names may be blank, or hold blanks
  if (by_position.fault.empty()) return feasible_set(by_position, input.name());
  fail(input.name(), "is a faulty MPS file: " + by_position.fault);
}

}  // namespace files
