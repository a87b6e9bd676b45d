#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "barrierfw/problems/design/judge.hpp"
#include "support/candidates.hpp"

namespace support {

/// A design in a file, for --judge and --fixed. It is either a number for each candidate, as
/// --output writes, or one run a row with a column for each factor, as --sheet writes.
class GivenRuns {
 public:
  using Index = Eigen::Index;

  /// `argument` is the library's name for it.
  GivenRuns(Program& program, const Candidates& candidates, const std::string& argument,
            const std::string& path)
      : candidates_(&candidates) {
    if (path.empty()) return;
    if (!read_sheet(program, path)) {
      counts_ = program.vector(argument, path, candidates.labels());
      return;
    }
    program.register_input(argument, sheet_.summary, [path](Index, Index) { return path; });
    values_.resize(sheet_.values().rows(), std::ssize(candidates.factors()));
    for (Index j = 0; j < values_.cols(); ++j) read_factor(j);
  }

  [[nodiscard]] barrierfw::GivenDesign<> design() const {
    if (values_.size() == 0) return {.counts = counts_};
    return {.runs = candidates_->points_at(values_)};
  }

  /// How often each candidate is run. Every run must be one of them.
  [[nodiscard]] Eigen::VectorXd counts() const {
    if (values_.size() == 0) return counts_;
    Eigen::VectorXd counts = Eigen::VectorXd::Zero(candidates_->size());
    for (Index run = 0; run < values_.rows(); ++run) {
      // Among equal candidates the runs are spread, so that a design without repeats stays one.
      Index best = -1;
      for (Index i = 0; i < counts.size(); ++i) {
        if (same(run, i) && (best < 0 || counts[i] < counts[best])) best = i;
      }
      if (best < 0) {
        throw barrierfw::Error(sheet_.where(run, -1) + ": this run is not among the candidates");
      }
      counts[best] += 1;
    }
    return counts;
  }

 private:
  /// False if the file is a list of numbers instead.
  bool read_sheet(const Program& program, const std::string& path) {
    if (path == "-") return false;  // It cannot be read twice.
    files::TableOptions options = program.side_reading();
    options.factors = true;
    try {
      // The other columns may hold anything, such as responses that are not all in yet.
      files::TableOptions by_name = options;
      for (const auto& factor : candidates_->factors()) by_name.columns.push_back(factor.name);
      sheet_ = files::read_table(path, by_name);
      return true;
    } catch (const barrierfw::Error& error) {
      options.factors = false;
      sheet_ = files::read_table(path, options);
      if (sheet_.rows == 1 || sheet_.columns == 1) return false;
      if (sheet_.column_names.empty() && sheet_.columns == candidates_->factors().size())
        return true;
      // The user did not give --columns, so the message must not blame it.
      const std::string message = error.what(), flag = "--columns: ";
      throw barrierfw::Error(message.substr(message.starts_with(flag) ? flag.size() : 0));
    }
  }

  void read_factor(Index j) {
    const barrierfw::Factor& factor = candidates_->factors()[static_cast<std::size_t>(j)];
    const Words& names = sheet_.column_names;
    const Index column = names.empty() ? j : std::ranges::find(names, factor.name) - names.begin();
    const bool numeric = column < sheet_.values().cols();
    const auto text = std::ranges::find(sheet_.factors, factor.name, &files::Factor::name);
    for (Index i = 0; i < values_.rows(); ++i) {
      if (numeric && !factor.categorical()) {
        values_(i, j) = sheet_.values()(i, column);
        continue;
      }
      // A column of text without repeats arrives as the rows' labels.
      const auto row = static_cast<std::size_t>(i);
      const std::string label = text != sheet_.factors.end() ? text->levels[text->level_of_row[row]]
                                : numeric ? setting_text(sheet_.values()(i, column))
                                : sheet_.row_labels.empty() ? std::string()
                                                            : sheet_.row_labels[row];
      const auto level = std::ranges::find(factor.labels, label);
      if (level == factor.labels.end()) {
        throw barrierfw::Error(sheet_.where(i, -1) + ": \"" + label + "\" is not a level of " +
                               factor.name);
      }
      values_(i, j) = static_cast<double>(level - factor.labels.begin());
    }
  }

  /// Whether a run is candidate i.
  [[nodiscard]] bool same(Index run, Index i) const {
    for (Index j = 0; j < values_.cols(); ++j) {
      if (!same_setting(values_(run, j), candidates_->setting(i, j))) return false;
    }
    return true;
  }

  const Candidates* candidates_;
  files::Table sheet_;
  Eigen::VectorXd counts_;  ///< If the file is a list of numbers.
  Eigen::MatrixXd values_;  ///< If it is a sheet: its runs, as in `Settings`.
};

}  // namespace support
