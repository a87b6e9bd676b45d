#include "support/files/polytope.hpp"

#include "support/files/base/limits.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/formats/any_table.hpp"
#include "support/files/formats/ine.hpp"
#include "support/files/formats/mps.hpp"
#include "support/files/sparse.hpp"

namespace files {
namespace {

Inequalities parse_linear_program(const Input& input, [[maybe_unused]] Notes& notes) {
#ifdef BARRIERFW_READS_MPS
  return parse_mps(input, notes);
#else
  fail(input.name(), "is an MPS file, and this build has no Clp to read it");
#endif
}

using AnyPolytope = std::variant<Polytope, SparsePolytope>;

/// Parts [A b].
template <class Storage, class Matrix>
AnyPolytope split(const Origin& origin, const Matrix& table, std::vector<Eigen::Index> equalities) {
  const Eigen::Index variables = table.cols() - 1;
  if (variables == 0)
    fail(origin.source, "has one column, but the rows [A b] of Ax <= b need two or more");
  return PolytopeOf<Storage>{origin, table.leftCols(variables), table.col(variables),
                             std::move(equalities)};
}

/// The summary is that of the list, unless the set has one.
AnyPolytope from_entries(Inequalities set, const TableOptions& options) {
  const auto described_by = [&](const Origin& made) -> const Origin& {
    if (set.summary.empty()) set.summary = made.summary;
    set.file_columns = made.file_columns;
    return set;
  };
  if (set.table.stays_sparse()) {
    SparseTable table;
    fill_from(table, std::move(set.table), set.source, options);
    return split<Eigen::SparseMatrix<double>>(described_by(table), table.matrix, set.equalities);
  }
  const Table table{to_grid(std::move(set.table), set.source, options)};
  return split<RowMatrix>(described_by(table), table.values(), set.equalities);
}

AnyPolytope parse_polytope(Input& input, const TableOptions& options) {
  Notes notes;
  const TableFormat format = prepare_table(input, options, notes);
  const bool mps = input.extension() == ".mps" || is_mps(input.bytes());
  const bool ine = is_one_of(input.extension(), {".ine", ".ext"}) || is_ine(input.bytes());
  if (format == TableFormat::text && (mps || ine)) {
    if (options.selects_columns())
      fail(input.name(), "is no table, so --columns and --drop do not apply");
    Inequalities set = mps ? parse_linear_program(input, notes) : parse_ine(input, notes);
    if (!set.equalities.empty())
      notes.push_back(count_of(set.equalities.size(), "row") + " declared equal");
    set.summary = summarize(
        input.name(),
        count_of(set.table.rows, "row") + ", " + count_of(set.table.columns - 1, "variable"),
        notes);
    return from_entries(std::move(set), options);
  }
  notes.emplace_back("read as [A b] for Ax <= b");
  if (format == TableFormat::matrix_market) {
    Inequalities set;
    set.source = input.name();
    set.table = parse_matrix_market<double>(input, options, notes);
    return from_entries(std::move(set), options);
  }
  Table table{parse_table<double>(input, format, options, notes)};
  if (!table.column_names.empty()) table.column_names.pop_back();
  return split<RowMatrix>(table, table.values(), {});
}

}  // namespace

AnyPolytope read_polytope_as_stored(const std::string& path, const TableOptions& options) {
  return read_input(path, [&](Input& input) { return parse_polytope(input, options); });
}

Polytope read_polytope(const std::string& path, const TableOptions& options) {
  return read_input(path, [&](Input& input) {
    AnyPolytope read = parse_polytope(input, options);
    const auto* const set = std::get_if<SparsePolytope>(&read);
    if (set == nullptr) return std::get<Polytope>(std::move(read));
    const auto rows = static_cast<std::size_t>(set->A.rows());
    checked_size(set->source, {rows, static_cast<std::size_t>(set->A.cols())}, limits::unpacked,
                 "dense cells");
    return Polytope{*set, set->A, set->b, set->equalities};
  });
}

}  // namespace files
