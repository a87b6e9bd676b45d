#pragma once

#include <concepts>
#include <cstddef>
#include <string_view>
#include <vector>

#include "support/files/base/messages.hpp"
#include "support/files/options.hpp"
#include "support/files/text/cells.hpp"

namespace files {

/// The rows of a sample, sorted into title, header and data. It refers to the sample.
struct Frame {
  std::size_t width = 0;       ///< cells in a row
  RecordSpan title, data;      ///< there is at least one row of data
  std::vector<Record> header;  ///< no row, one or several
  Notes warnings;

  /// As it stands in the header's last row, with the apostrophe that marks an ordinary name.
  [[nodiscard]] std::string_view heading(std::size_t column) const {
    return header.empty() ? "" : CellAt{column}(header.back());
  }

  /// Whether all the data in a column pass a test.
  template <std::predicate<std::string_view> Test>
  [[nodiscard]] bool all_cells(std::size_t column, Test test) const {
    return std::ranges::all_of(data, test, CellAt{column});
  }
};

Frame find_frame(const Records& records, const Sample& sample, const TableOptions& options);

}  // namespace files
