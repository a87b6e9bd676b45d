#include "support/files/polytope.hpp"

#include "support/files/base/strings.hpp"
#include "support/files/formats/any_table.hpp"
#include "support/files/formats/ine.hpp"
#include "support/files/formats/mps.hpp"

namespace files {
namespace {

Inequalities parse_linear_program(const Input& input, [[maybe_unused]] Notes& notes) {
#ifdef BARRIERFW_READS_MPS
  return parse_mps(input, notes);
#else
  fail(input.name(), "is an MPS file, and this build has no Clp to read it");
#endif
}

Inequalities parse_inequalities(Input& input, const TableOptions& options) {
  Notes notes;
  const TableFormat format = prepare_table(input, options, notes);
  const bool mps = input.extension() == ".mps" || is_mps(input.bytes());
  const bool ine = is_one_of(input.extension(), {".ine", ".ext"}) || is_ine(input.bytes());
  if (format == TableFormat::text && (mps || ine)) {
    if (options.selects_columns())
      fail(input.name(), "is no table, so --columns and --drop do not apply");
    Inequalities read = mps ? parse_linear_program(input, notes) : parse_ine(input, notes);
    if (!read.equalities.empty())
      notes.push_back(count_of(read.equalities.size(), "row") + " declared equal");
    read.rows.summary = summarize(
        input.name(),
        count_of(read.rows.rows, "row") + ", " + count_of(read.rows.columns - 1, "variable"),
        notes);
    return read;
  }
  notes.emplace_back("read as [A b] for Ax <= b");
  Grid<double> rows = parse_table<double>(input, format, options, notes);
  if (rows.columns < 2)
    fail(input.name(), "has one column, but the rows [A b] of Ax <= b need two or more");
  if (!rows.column_names.empty()) rows.column_names.pop_back();
  return {std::move(rows), {}};
}

}  // namespace

Polytope read_polytope(const std::string& path, const TableOptions& options) {
  return read_input(path, [&](Input& input) {
    auto [rows, equalities] = parse_inequalities(input, options);
    const Table table{std::move(rows)};
    const Eigen::Index variables = table.values().cols() - 1;
    return Polytope{table, table.values().leftCols(variables), table.values().col(variables),
                    std::move(equalities)};
  });
}

}  // namespace files
