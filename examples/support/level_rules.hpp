#pragma once

#include <algorithm>
#include <string>

#include "support/candidates.hpp"
#include "support/rules.hpp"

namespace support {

/// 1 for each candidate that has the level in a heading such as `pan=glass`, and 0 for the others.
/// It is empty if the heading does not begin with the name of a factor and an equals sign.
inline Eigen::RowVectorXd candidates_at(const Candidates& candidates, const std::string& heading) {
  Eigen::RowVectorXd marks;
  for (Eigen::Index j = 0; const barrierfw::Factor& factor : candidates.factors()) {
    if (heading.starts_with(factor.name + '=')) {
      const std::string level = heading.substr(factor.name.size() + 1);
      const auto label = std::ranges::find(factor.labels, level) - factor.labels.begin();
      const double value =
          factor.categorical() ? static_cast<double>(label) : level_number(level).value_or(NAN);
      marks.resize(candidates.size());
      for (Eigen::Index i = 0; i < marks.size(); ++i)
        marks[i] = same_setting(value, candidates.setting(i, j)) ? 1 : 0;
    }
    ++j;
  }
  return marks;
}

/// Reads --rules for a design. The columns of G are candidates, as `read_rules` takes them, or else
/// levels of factors, each of which stands for all the candidates that have it.
inline RuleTable read_design_rules(Program& program, const std::string& path,
                                   const Candidates& candidates) {
  files::TableOptions options = program.side_reading();
  options.content = files::Content::rules;
  // Standard input cannot be read twice.
  Words levels = path == "-" ? Words{} : files::read_table(path, options).column_names;
  if (levels.empty() || candidates_at(candidates, levels[0]).size() == 0) {
    return read_rules(program, path, candidates.labels(), candidates.size());
  }
  if (candidates_at(candidates, levels.back()).size() > 0) {
    throw barrierfw::Error(path + ": the last column must hold the limits, and not be a level");
  }
  levels.pop_back();
  const RuleTable by_level = read_rules(program, path, levels, std::ssize(levels));
  RuleTable rules{Eigen::MatrixXd::Zero(by_level.b.size(), candidates.size()), by_level.b};
  for (Eigen::Index k = 0; const std::string& level : levels) {
    const Eigen::RowVectorXd marks = candidates_at(candidates, level);
    if (marks.sum() == 0) throw barrierfw::Error({"rules"}, "no candidate has the level " + level);
    for (Eigen::Index r = 0; r < rules.b.size(); ++r) rules.g.row(r) += by_level.g(r, k) * marks;
    ++k;
  }
  return rules;
}

}  // namespace support
