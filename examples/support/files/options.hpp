#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace files {

/// What the columns of a table are meant to be, so that one that is something else can be noticed.
enum class Content { any, points, likelihoods, market, rules };

struct RowRange {
  std::size_t first, count;
};

/// One of some nearly equal runs of consecutive rows.
struct Share {
  std::size_t index = 0, shares = 1;

  [[nodiscard]] RowRange of(std::size_t rows) const {
    const std::size_t first = rows * index / shares;
    return {first, rows * (index + 1) / shares - first};
  }
};

/// How to read a table. Each string holds the value of the flag of the same name.
struct TableOptions {
  std::string header = "auto";     ///< auto, yes or no: the first row names the columns
  std::string labels = "auto";     ///< auto, yes or no: the first column labels the rows
  std::string decimal = "auto";    ///< auto, point or comma
  std::string dates = "auto";      ///< auto, dmy, mdy, ymd, or none to keep the order
  std::string delimiter = "auto";  ///< auto, comma, semicolon, tab, pipe, space, aligned or none
  std::string encoding = "auto";   ///< auto, or any name that iconv knows
  bool allow_minus_infinity = false;
  bool chronological = false;  ///< put rows that are labelled by dates oldest first
  bool factors = false;        ///< hand over the columns of text whose values recur
  bool allow_missing = false;  ///< read a missing value as NaN
  Content content = Content::any;
  std::vector<std::string> columns{};  ///< the columns to read, by name or position; empty for all
  std::vector<std::string> drop{};     ///< the columns to leave out
  Share share{};  ///< the only rows to read, where that pays: in a large .npy file

  [[nodiscard]] bool selects_columns() const { return !columns.empty() || !drop.empty(); }
};

}  // namespace files
