#pragma once

#include <complex>
#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace files {

using Complex = std::complex<double>;

template <class Scalar>
inline constexpr bool is_complex = std::is_same_v<Scalar, Complex>;

/// The line of the file on which each row starts. Consecutive lines cost no memory.
class LineNumbers {
 public:
  /// Rows are added in order.
  void add(std::size_t row, std::size_t line) {
    if (runs_.empty() || line - row != runs_.back().offset) runs_.push_back({row, line - row});
  }

  /// 0 if the format has no lines.
  [[nodiscard]] std::size_t operator[](std::size_t row) const;

 private:
  struct Run {
    std::size_t first_row, offset;
  };
  std::vector<Run> runs_;
};

/// A column of text whose values recur, such as the material of each run.
struct Factor {
  std::string name;
  std::size_t place = 0;                  ///< how many columns of numbers stand to its left
  std::vector<std::string> levels;        ///< in order of first appearance
  std::vector<std::size_t> level_of_row;  ///< an index into `levels`
};

/// Where the rows that were read lie among those of the file.
struct Part {
  std::size_t first_row, all_rows;
};

/// What a file says about its numbers: their names, and where each came from.
struct Origin {
  std::string source;
  std::vector<std::string> column_names;  ///< empty if none
  std::vector<std::string> row_labels;    ///< empty if none
  std::vector<std::ptrdiff_t> file_rows;  ///< each row's place in the file, if rows were reordered
  std::vector<std::size_t> file_columns;  ///< each column's place in the file, if that differs
  LineNumbers lines;                      ///< by place in the file
  std::string summary;                    ///< one line: the size, and what was skipped or reordered
  std::vector<std::string> warnings;      ///< what may have been read otherwise than it was meant
  std::vector<Factor> factors;            ///< only if `TableOptions::factors` asks for them
  std::optional<Part> part;               ///< only if just a `TableOptions::share` was read

  /// The number of the first row in memory. `where` counts from the start of the file.
  [[nodiscard]] std::ptrdiff_t first_row() const {
    return part ? static_cast<std::ptrdiff_t>(part->first_row) : 0;
  }

  /// "prices.csv, line 3 (2024-01-03), column BBB". Indices count from 0; -1 leaves a part out.
  [[nodiscard]] std::string where(std::ptrdiff_t row, std::ptrdiff_t column) const;
};

/// A table without Eigen, which the parsers fill: the cells, row after row.
template <class Scalar>
struct Grid : Origin {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<Scalar> cells;
};

}  // namespace files
