#pragma once

#include <new>
#include <string>

#include "support/files/base/input.hpp"
#include "support/files/base/messages.hpp"
#include "support/files/formats/matrix_market.hpp"
#include "support/files/formats/npy.hpp"
#include "support/files/text/chronology.hpp"
#include "support/files/text/encoding.hpp"
#include "support/files/text/text_table.hpp"

namespace files {

/// The formats that hold a table.
enum class TableFormat { npy, matrix_market, text };

/// Tells the format from the content, so that standard input and misnamed files work, and decodes
/// the input if it is text.
TableFormat prepare_table(Input& input, const TableOptions& options, Notes& notes);

/// Reads an input that `prepare_table` has been through.
template <class Scalar>
Grid<Scalar> parse_table(Input& input, TableFormat format, const TableOptions& options,
                         Notes notes) {
  if (format == TableFormat::text)
    return parse_text_table<Scalar>(input, options, std::move(notes));
  Grid<Scalar> grid = format == TableFormat::npy
                          ? to_grid(parse_npy<Scalar>(input, options.share), input.name(), options)
                          : to_grid(parse_matrix_market<Scalar>(input, options, std::move(notes)),
                                    input.name(), options);
  doubt_order(grid, options);
  return grid;
}

template <class Scalar>
Grid<Scalar> parse_table(Input& input, const TableOptions& options) {
  Notes notes;
  const TableFormat format = prepare_table(input, options, notes);
  return parse_table<Scalar>(input, format, options, std::move(notes));
}

/// Opens `path` and returns `read(input)`. Running out of memory becomes an error with a name.
template <class Read>
auto read_input(const std::string& path, Read read) {
  try {
    Input input(path);
    return read(input);
  } catch (const std::bad_alloc&) {
    fail(path, "does not fit in this machine's memory");
  }
}

}  // namespace files
