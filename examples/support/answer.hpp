#pragma once

#include <Eigen/Core>
#include <functional>
#include <sstream>
#include <string>
#include <variant>
#include <vector>

#include "barrierfw/core/result.hpp"

namespace support {

/// What a program has to say, in each of the forms that the flags can ask for.
struct Answer {
  using Value = std::variant<bool, Eigen::Index, double, std::string, Eigen::VectorXd,
                             Eigen::MatrixXd, std::vector<Eigen::Index>,
                             std::vector<std::vector<Eigen::Index>>, std::vector<std::string>>;

  explicit Answer(const barrierfw::Certificate<>& result);

  /// Sets x to a vector, for --output. `labels` may be empty.
  void set_x(Eigen::VectorXd x, std::vector<std::string> labels, std::string unit);

  /// Adds to `text` a table of the nonzero entries of x, the largest of them if there are many.
  /// Entries without a label go by `kind` and their number, counted from 1.
  void list(const Eigen::VectorXd& x, const std::vector<std::string>& labels,
            const std::string& kind, const std::string& unit);

  /// Adds these lines of cells to `text`, in aligned columns.
  void table(const std::vector<std::vector<std::string>>& lines);

  /// Adds a matrix to `text`, under a heading.
  void show(const std::string& heading, const Eigen::MatrixXd& values);

  /// `text`, then what is proven.
  [[nodiscard]] std::string for_people() const;
  /// The certificate, `fields` and the run's warnings. A number that is not finite is null.
  [[nodiscard]] std::string json(const std::vector<std::string>& warnings) const;

  barrierfw::Certificate<> proof;
  std::ostringstream text;
  std::vector<std::pair<std::string, Value>> fields;
  std::function<void(const std::string& path)> write_x;
};

/// A lower bound on an efficiency as a percentage, rounded down so that it stays a bound.
std::string percent_at_least(double fraction);

}  // namespace support
