#include "support/files/sparse.hpp"

#include "support/files/base/values.hpp"
#include "support/files/formats/any_table.hpp"
#include "support/files/suspects.hpp"

namespace files {
namespace {

/// Sorts the entries into their columns. Eigen's setFromTriplets would hold a third copy.
void fill_columns(Eigen::SparseMatrix<double>& matrix, const std::vector<Entry<double>>& entries) {
  Eigen::VectorXi counts = Eigen::VectorXi::Zero(matrix.cols());
  for (const Entry<double>& entry : entries) ++counts[entry.column_index];
  matrix.reserve(counts);
  for (const auto& [row, column, value] : entries) matrix.coeffRef(row, column) += value;
  matrix.makeCompressed();
}

}  // namespace

void fill_from(SparseTable& table, EntryList<double> list, const std::string& source,
               const TableOptions& options) {
  // With rising rows, each entry goes to the end of its column.
  const auto by_rows = [](const Entry<double>& entry) { return entry.row_index; };
  const auto by_columns = [](const Entry<double>& entry) {
    return std::pair(entry.column_index, entry.row_index);
  };
  if (!std::ranges::is_sorted(list.entries, {}, by_columns) &&
      !std::ranges::is_sorted(list.entries, {}, by_rows)) {
    std::ranges::sort(list.entries, {}, by_columns);
  }
  table.source = source;
  table.file_columns = std::move(list.file_columns);
  table.matrix.resize(static_cast<Eigen::Index>(list.rows),
                      static_cast<Eigen::Index>(list.columns));
  fill_columns(table.matrix, list.entries);
  const auto stored = static_cast<std::size_t>(table.matrix.nonZeros());
  if (stored < list.entries.size()) list.notes.emplace_back(repeated_entries_note);
  for (const double value : table.matrix.coeffs()) {
    if (!is_allowed(value, options)) fail(source, overflowing_entries);
  }
  table.summary = summarize(
      source, shape_of(list.rows, list.columns) + ", " + count_of(stored, "nonzero"), list.notes);
}

SparseTable read_sparse(const std::string& path, const TableOptions& options) {
  return read_input(path, [&](Input& input) {
    Notes notes;
    const TableFormat format = prepare_table(input, options, notes);
    SparseTable table;
    if (format == TableFormat::matrix_market) {
      fill_from(table, parse_matrix_market<double>(input, options, notes), input.name(), options);
    } else {
      const Table dense{parse_table<double>(input, format, options, notes)};
      static_cast<Origin&>(table) = dense;
      table.matrix = dense.values().sparseView();
    }
    return table;
  });
}

std::variant<Table, SparseTable> read_matrix(const std::string& path, const TableOptions& options) {
  return read_input(path, [&](Input& input) {
    Notes notes;
    const TableFormat format = prepare_table(input, options, notes);
    std::variant<Table, SparseTable> read;  // filled in place: moving a SparseMatrix copies it
    if (format != TableFormat::matrix_market) {
      read = Table{parse_table<double>(input, format, options, notes)};
    } else if (auto list = parse_matrix_market<double>(input, options, notes);
               list.stays_sparse()) {
      fill_from(read.emplace<SparseTable>(), std::move(list), input.name(), options);
    } else {
      read = Table{to_grid(std::move(list), input.name(), options)};
    }
    if (Table* const table = std::get_if<Table>(&read)) check_columns(*table, options);
    return read;
  });
}

}  // namespace files
