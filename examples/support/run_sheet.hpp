#pragma once

#include <algorithm>
#include <cstdint>
#include <sstream>
#include <string>
#include <vector>

#include "barrierfw/problems/design/run_order.hpp"
#include "support/candidates.hpp"
#include "support/files/text/labels.hpp"

namespace support {

/// A design's runs as the experimenter reads them: on the screen, and as a sheet to work through.
class RunSheet {
 public:
  explicit RunSheet(const Candidates& candidates) : candidates_(&candidates) {
    const files::Table* table = candidates.table();
    if (!table) return;
    // The labels may be one of the factors, which has a column of its own.
    const auto repeats_labels = [&](const files::Factor& factor) {
      return std::ranges::equal(table->row_labels, factor.level_of_row, {}, {},
                                [&](std::size_t k) { return factor.levels[k]; });
    };
    const bool named =
        !table->row_labels.empty() && std::ranges::none_of(table->factors, repeats_labels);
    key_ = named ? "candidate" : "table row";
  }

  /// Adds to an answer the candidates in use, with their settings. `unit` heads the column of x.
  /// `made` are the runs that have been made already, or empty.
  void list(Answer& answer, const Eigen::VectorXd& x, std::vector<Eigen::Index> support,
            const std::string& unit, const Eigen::VectorXd& made) const {
    constexpr std::size_t most_lines = 100, most_regressors = 8;
    const std::size_t used = support.size();
    std::ranges::stable_sort(support, std::greater{}, [&](Eigen::Index i) { return x[i]; });
    support.resize(std::min(used, most_lines));
    std::ranges::sort(support);

    const bool brief = !candidates_->model() && candidates_->factors().size() > most_regressors;
    std::vector<Words> lines{heading(brief)};
    lines[0].push_back(unit);
    if (made.size() > 0) lines[0].emplace_back("still to do");
    for (const Eigen::Index i : support) {
      std::ostringstream amount;
      amount.precision(x[i] == std::floor(x[i]) ? 16 : 7);
      amount << x[i];
      lines.emplace_back(cells(i, brief, false)).push_back(amount.str());
      if (made.size() > 0) lines.back().push_back(setting_text(x[i] - made[i]));
    }
    answer.table(lines);
    if (used == support.size()) return;
    answer.text << "  and " << used - most_lines << " more, none larger; "
                << (unit == "runs" ? "--sheet" : "--output") << " writes all\n";
  }

  /// One run a row, in a random order. The runs are numbered on from those `made` already.
  [[nodiscard]] std::string csv(const Eigen::VectorXd& counts, const Eigen::VectorXd& made,
                                std::uint64_t seed) const {
    const Words names = heading(false);
    std::string text = std::ranges::count(names, "run") > 0 ? "run order" : "run";
    for (const std::string& name : names)
      text += ',' + files::to_cell(name, files::LabelRole::column_name);
    auto number = static_cast<Eigen::Index>(made.sum());
    const Eigen::VectorXd fresh = made.size() > 0 ? Eigen::VectorXd(counts - made) : counts;
    for (const Eigen::Index i : barrierfw::run_order(fresh, seed)) {
      text += '\n' + std::to_string(++number);
      for (const std::string& cell : cells(i, false, true)) text += ',' + cell;
    }
    return text + '\n';
  }

 private:
  [[nodiscard]] Words heading(bool brief) const {
    Words names;
    if (!key_.empty()) names.push_back(key_);
    for (const auto& factor : candidates_->factors()) {
      if (!brief) names.push_back(factor.name);
    }
    return names;
  }

  [[nodiscard]] Words cells(Eigen::Index i, bool brief, bool quoted) const {
    const auto label = [&](const Words& labels, auto k) {
      const std::string& text = labels[static_cast<std::size_t>(k)];
      return quoted ? files::to_cell(text, files::LabelRole::row_label) : text;
    };
    Words row;
    if (key_ == "candidate") row.push_back(label(candidates_->labels(), i));
    if (key_ == "table row") row.push_back(std::to_string(i + 1));
    for (Eigen::Index j = 0; !brief && j < std::ssize(candidates_->factors()); ++j) {
      const auto& factor = candidates_->factors()[static_cast<std::size_t>(j)];
      const double value = candidates_->setting(i, j);
      row.push_back(factor.categorical() ? label(factor.labels, value) : setting_text(value));
    }
    return row;
  }

  const Candidates* candidates_;
  std::string key_;  ///< The heading of the column that says which row of the file a run is.
};

}  // namespace support
