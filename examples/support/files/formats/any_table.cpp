#include "support/files/formats/any_table.hpp"

#include "support/files/base/strings.hpp"
#include "support/files/formats/foreign.hpp"

namespace files {

TableFormat prepare_table(Input& input, const TableOptions& options, Notes& notes) {
  if (input.bytes().empty()) fail(input.name(), "is empty");
  const std::string extension = input.extension();
  if (is_npy(input.bytes())) return TableFormat::npy;
  if (extension == ".npy") fail(input.name(), "is not a NumPy array: it lacks the .npy signature");

  refuse_foreign_format(input);
  decode_text(input, options.encoding, notes);
  if (is_matrix_market(input.bytes())) return TableFormat::matrix_market;
  // Without its banner, a list of entries would pass for a table of three columns.
  if (extension == ".mtx") fail(input.name(), "does not start with a %%MatrixMarket banner");
  return TableFormat::text;
}

}  // namespace files
