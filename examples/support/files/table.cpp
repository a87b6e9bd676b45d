#include "support/files/table.hpp"

#include "support/files/formats/any_table.hpp"
#include "support/files/suspects.hpp"

namespace files {

Table read_table(const std::string& path, const TableOptions& options) {
  Table table{read_input(path, [&](Input& input) { return parse_table<double>(input, options); })};
  check_columns(table, options);
  return table;
}

ComplexTable read_complex_table(const std::string& path, const TableOptions& options) {
  return {read_input(path, [&](Input& input) { return parse_table<Complex>(input, options); })};
}

}  // namespace files
