#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "support/files/base/messages.hpp"
#include "support/files/options.hpp"
#include "support/files/text/records.hpp"

namespace files {

/// The rows of a sample, sorted into title, header and data. It refers to the sample.
struct Frame {
  std::size_t width = 0;       ///< cells in a row
  RecordSpan title, data;      ///< there is at least one row of data
  std::vector<Record> header;  ///< no row, one or several
  Notes warnings;
};

Frame find_frame(const Records& records, const Sample& sample, const TableOptions& options);

}  // namespace files
