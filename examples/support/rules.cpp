#include "support/rules.hpp"

#include <algorithm>
#include <map>

namespace support {

RuleTable read_rules(Program& program, const std::string& path, const Words& names,
                     Eigen::Index count, Eigen::Index optional) {
  files::TableOptions options = program.side_reading();
  options.content = files::Content::rules;
  const files::Table table = files::read_table(path, options);
  program.register_input("rules", table.summary + "; read as [G b] for Gx <= b",
                         [origin = files::Origin(table)](Eigen::Index rule, Eigen::Index) {
                           return origin.where(rule, -1);
                         });
  for (const std::string& doubt : table.warnings) program.warn(doubt);

  const Eigen::Index given = table.values().cols() - 1;
  RuleTable rules{Eigen::MatrixXd::Zero(table.values().rows(), count), table.values().col(given)};
  Words headings = table.column_names;
  if (!headings.empty()) headings.pop_back();
  std::multimap<std::string, Eigen::Index> entries;
  for (Eigen::Index i = 0; const std::string& name : names) entries.emplace(name, i++);
  const auto is_known = [&](const std::string& heading) { return entries.contains(heading); };

  // A table without limits would lose its last entry to b. But an entry may be called b too.
  if (!table.column_names.empty() && given < count - optional) {
    const std::string& last = table.column_names.back();
    if (is_known(last) && std::ranges::count(headings, last) == 0)
      throw barrierfw::Error(
          table.where(-1, given) +
          ": the last column must hold the limits, under a name that the data does not use");
  }
  if ((!names.empty() && headings == names) || std::ranges::none_of(headings, is_known)) {
    if (given < count - optional || given > count) {
      throw barrierfw::Error({"rules"}, "it needs " + std::to_string(count - optional) +
                                            " columns for G and one for b, but has " +
                                            std::to_string(given + 1) + " in all");
    }
    rules.g.leftCols(given) = table.values().leftCols(given);
    return rules;
  }
  for (Eigen::Index column = 0; const std::string& heading : headings) {
    const auto [first, last] = entries.equal_range(heading);
    if (first == last) {
      throw barrierfw::Error(table.where(-1, column) +
                             (std::ranges::count(headings, heading) > 1
                                  ? ": this name occurs twice"
                                  : ": the data has nothing of this name"));
    }
    for (auto entry = first; entry != last; ++entry)
      rules.g.col(entry->second) = table.values().col(column);
    entries.erase(first, last);
    ++column;
  }
  return rules;
}

}  // namespace support
