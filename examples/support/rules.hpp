#pragma once

#include <Eigen/Core>
#include <string>

#include "support/program.hpp"

namespace support {

/// Linear rules Gx ≤ b.
struct RuleTable {
  Eigen::MatrixXd g;
  Eigen::VectorXd b;
};

/// Reads the table [G b] of --rules, for an x of `count` entries with these `names`, if any.
///
/// Columns whose headings are among the names go by name, and an entry that has no column gets 0.
/// Otherwise they go by position, and only the last `optional` entries may be left out.
RuleTable read_rules(Program& program, const std::string& path, const Words& names,
                     Eigen::Index count, Eigen::Index optional = 0);

}  // namespace support
