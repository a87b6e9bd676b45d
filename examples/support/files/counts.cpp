#include "support/files/counts.hpp"

#include <cmath>
#include <set>

#include "support/files/base/strings.hpp"
#include "support/files/formats/any_table.hpp"
#include "support/files/text/delimiter.hpp"

namespace files {
namespace {

constexpr std::size_t most_qubits = 8;

bool consists_of(std::string_view text, std::string_view characters) {
  return !text.empty() && text.find_first_not_of(characters) == std::string_view::npos;
}

/// With I, so that an operator such as XI is refused as a basis, and not as a polariser.
bool is_pauli_word(std::string_view text) { return consists_of(text, "XYZIxyzi"); }

/// A header such as "basis,00,01,10,11" would pass for a row of counts.
bool has_outcomes_as_header(const Input& input, const TableOptions& options) {
  const Sample sample(open_records(input, options));
  if (sample.rows.size() < 2 || sample.rows[0].width() < 3) return false;
  const std::vector<std::string_view>& first = sample.rows[0].cells;
  return !is_pauli_word(first[0]) && consists_of(first[1], "01") && consists_of(first[2], "01") &&
         is_pauli_word(sample.rows[1].cells[0]);
}

/// Sorts the columns of a table by what they hold, and reads each.
class CountsReader {
 public:
  explicit CountsReader(const Table& table) : table_(table), read_{{table}, {}, {}, {}, {}, {}} {
    for (Eigen::Index column = 0; column < table.values().cols(); ++column) left_.push_back(column);
  }

  Counts read() && {
    if (table_.row_labels.empty()) refuse_form();
    read_.exposure =
        take_named({"exposure", "seconds", "time", "duration", "shots"}, "the exposure");
    read_.accidentals =
        take_named({"accidentals", "accidental", "background"}, "accidental counts");
    if (!is_pauli_word(table_.row_labels[0])) {
      read_one_count();
    } else if (read_.qubits() > most_qubits) {
      fail(table_.where(0, -1), "a basis has one letter a qubit, for 1 to 8 of them");
    } else if (const std::optional<Eigen::Index> column = outcome_column()) {
      std::erase(left_, *column);
      read_one_count();
      read_outcomes(*column);
    } else {
      read_row_of_counts();
    }
    return std::move(read_);
  }

 private:
  [[noreturn]] void refuse_form() const {
    fail(table_.source,
         "each row must be a setting and a count, such as HV,324; or a basis, an outcome and a "
         "count, such as XZ,01,324; or a basis and a count for each outcome. Further columns must "
         "be named exposure or accidentals, or be left out with --drop");
  }

  [[nodiscard]] std::string heading(Eigen::Index column) const {
    return table_.column_names.empty() ? "" : table_.column_names[static_cast<std::size_t>(column)];
  }

  /// "time" for "Time (s)".
  [[nodiscard]] std::string first_word(Eigen::Index column) const {
    const std::string name = lowercase(heading(column));
    return name.substr(0, name.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
  }

  Eigen::VectorXd take_named(std::initializer_list<std::string_view> names,
                             const std::string& meaning) {
    const auto fits = [&](Eigen::Index column) { return is_one_of(first_word(column), names); };
    const auto found = std::ranges::find_if(left_, fits);
    // The one column that is left holds the counts, whatever it is called.
    if (found == left_.end() || left_.size() == 1 ||
        (left_.size() == 2 && first_word(left_[0]) == "outcome")) {
      return {};
    }
    if (std::ranges::count_if(left_, fits) > 1)
      fail(table_.source, "has several columns for " + meaning + "; keep one with --drop");
    const Eigen::Index column = *found;
    left_.erase(found);
    read_.summary += "; " + meaning + " from column " + heading(column);
    return table_.values().col(column);
  }

  /// Two columns are an outcome and its count, or the two counts of one qubit, or two named
  /// outcomes.
  [[nodiscard]] std::optional<Eigen::Index> outcome_column() const {
    for (const Eigen::Index column : left_) {
      if (is_one_of(lowercase(heading(column)),
                    {"outcome", "outcomes", "result", "bits", "bitstring"}))
        return column;
    }
    if (left_.size() != 2 || !outcomes_in_header().empty()) return std::nullopt;
    if (read_.qubits() > 1) return left_[0];
    const auto first = table_.values().col(left_[0]).array();
    if (!(first == 0 || first == 1).all()) return std::nullopt;
    if (std::set(table_.row_labels.begin(), table_.row_labels.end()).size() < table_.rows)
      return left_[0];
    fail(table_.source,
         "its second column may hold outcomes or counts; give it the header basis,outcome,count or "
         "basis,0,1");
  }

  void read_one_count() {
    if (left_.size() != 1) refuse_form();
    read_.counts = table_.values().col(left_[0]);
  }

  /// An outcome was read as a decimal number, so it gets its leading zeros back.
  void read_outcomes(Eigen::Index column) {
    read_.form = Counts::Form::outcomes;
    read_.outcomes.reserve(table_.rows);
    for (Eigen::Index row = 0; row < table_.values().rows(); ++row) {
      const double value = table_.values()(row, column);
      const bool whole = value >= 0 && value < 1e9 && value == std::floor(value);
      const std::string digits = whole ? std::to_string(static_cast<int>(value)) : "";
      if (!consists_of(digits, "01") || digits.size() > read_.qubits())
        fail(table_.where(row, column), "an outcome has a digit 0 or 1 for each qubit");
      read_.outcomes.push_back(std::string(read_.qubits() - digits.size(), '0') + digits);
    }
  }

  /// The outcome of each column that is left, if each is named like 01 or n_01.
  [[nodiscard]] std::vector<Eigen::Index> outcomes_in_header() const {
    std::vector<Eigen::Index> outcomes;
    for (const Eigen::Index column : left_) {
      std::string digits = heading(column);
      std::erase_if(digits, [](char c) { return !is_digit(c); });
      if (!consists_of(digits, "01") || digits.size() > read_.qubits()) return {};
      outcomes.push_back(std::stol(digits, nullptr, 2));
    }
    return outcomes;
  }

  void read_row_of_counts() {
    read_.form = Counts::Form::bases;
    const Eigen::Index count = Eigen::Index{1} << read_.qubits();
    std::vector<Eigen::Index> outcomes = outcomes_in_header();
    if (outcomes.empty()) {
      if (std::ssize(left_) != count) refuse_form();
      for (Eigen::Index outcome = 0; outcome < count; ++outcome) outcomes.push_back(outcome);
      read_.summary += "; the columns are taken for the outcomes " +
                       std::string(read_.qubits(), '0') + " to " +
                       std::string(read_.qubits(), '1') + ", in order";
    }
    if (std::set(outcomes.begin(), outcomes.end()).size() < outcomes.size())
      fail(table_.source, "its header names an outcome twice");
    read_.counts.setZero(table_.values().rows(), count);
    for (std::size_t k = 0; k < left_.size(); ++k)
      read_.counts.col(outcomes[k]) = table_.values().col(left_[k]);
  }

  const Table& table_;
  Counts read_;
  std::vector<Eigen::Index> left_;  // the columns whose meaning is still open
};

}  // namespace

Counts read_counts(const std::string& path, const TableOptions& options) {
  return read_input(path, [&](Input& input) {
    Notes notes;
    const TableFormat format = prepare_table(input, options, notes);
    TableOptions reading = options;
    if (format == TableFormat::text && options.header == "auto" &&
        has_outcomes_as_header(input, options))
      reading.header = "yes";
    const Table table{parse_table<double>(input, format, reading, std::move(notes))};
    return CountsReader(table).read();
  });
}

}  // namespace files
