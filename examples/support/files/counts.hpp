#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

#include "support/files/table.hpp"

namespace files {

/// The counts of a tomography. `row_labels` holds each row's setting or basis.
struct Counts : Origin {
  enum class Form {
    settings,  ///< a row is a setting such as HV, and its count
    outcomes,  ///< a row is a basis such as XZ, an outcome such as 01, and its count
    bases,     ///< a row is a basis, and a count for each outcome from 0…0 to 1…1
  };

  Form form = Form::settings;
  std::vector<std::string> outcomes;  ///< for each row, in the form of that name
  RowMatrix counts;
  Eigen::VectorXd exposure;     ///< for each row, or empty
  Eigen::VectorXd accidentals;  ///< likewise

  [[nodiscard]] std::size_t qubits() const { return row_labels.front().size(); }
};

/// Reads a table in any of the three forms. Columns for the exposure and the accidental counts are
/// known by their names.
Counts read_counts(const std::string& path, const TableOptions& options = {});

}  // namespace files
