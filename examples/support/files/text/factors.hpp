#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "support/files/base/messages.hpp"
#include "support/files/grid.hpp"
#include "support/files/text/labels.hpp"
#include "support/files/text/layout.hpp"

namespace files {

/// Gathers the columns of text as their rows are read.
class FactorCollector {
 public:
  explicit FactorCollector(const TableLayout& layout) {
    std::size_t numbers = 0;
    for (const std::size_t cell : layout.order) {
      if (is_numeric(layout.roles[cell])) {
        ++numbers;
      } else {
        columns_.push_back({cell, {layout.name_of(cell), numbers, {}, {}}, {}});
      }
    }
    only_text_ = numbers == 0;
  }

  void add(const std::vector<std::string_view>& cells) {
    for (auto& [cell, factor, numbers] : columns_) {
      const auto [entry, is_new] = numbers.try_emplace(to_label(cells[cell]), numbers.size());
      if (is_new) factor.levels.push_back(entry->first);
      factor.level_of_row.push_back(entry->second);
    }
  }

  /// Gives the table the columns in which a value recurs, or all if it has nothing else.
  void hand_over(Origin& table) && {
    for (auto& [cell, factor, numbers] : columns_) {
      if (numbers.contains("")) {
        const std::string cause = "has empty cells, so it is no factor";
        if (only_text_) fail(table.source + ", column " + factor.name, cause);
        table.warnings.push_back(table.source + ", column " + factor.name + ": " + cause +
                                 " and was left out; --drop does so without a warning");
      } else if (only_text_ || factor.levels.size() < factor.level_of_row.size()) {
        table.factors.push_back(std::move(factor));
      }
    }
  }

 private:
  struct Column {
    std::size_t cell;
    Factor factor;
    std::unordered_map<std::string, std::size_t> numbers;  // of the levels
  };

  std::vector<Column> columns_;
  bool only_text_ = false;
};

}  // namespace files
