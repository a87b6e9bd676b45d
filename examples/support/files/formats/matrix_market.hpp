#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "support/files/base/input.hpp"
#include "support/files/base/messages.hpp"
#include "support/files/grid.hpp"
#include "support/files/options.hpp"

// NIST's Matrix Market exchange format.
namespace files {

bool is_matrix_market(std::string_view text);

/// One stored value.
template <class Scalar>
struct Entry {
  int row_index, column_index;
  Scalar number;
};

/// A matrix as its nonzero entries, with symmetry spelled out. Entries at the same place add up.
template <class Scalar>
struct EntryList {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<Entry<Scalar>> entries;
  Notes notes;
  std::vector<std::size_t> file_columns;  ///< as in an Origin
  /// The entries are logarithms. One that is absent stands for −∞, and a 0 is kept.
  bool absent_is_impossible = false;
  bool is_array = false;  ///< the file lists every cell, zeros too

  /// Whether a dense matrix would be wrong, or would take more memory than this list.
  [[nodiscard]] bool stays_sparse() const {
    return absent_is_impossible || (!is_array && 2 * entries.size() < rows * columns);
  }
};

/// Reads an input that `decode_text` has been through. Scalar is double or Complex.
template <class Scalar>
EntryList<Scalar> parse_matrix_market(Input& input, const TableOptions& options, Notes notes);

template <class Scalar>
Grid<Scalar> to_grid(EntryList<Scalar> list, const std::string& source,
                     const TableOptions& options);

inline constexpr const char* repeated_entries_note = "entries given twice were added up";
inline constexpr const char* overflowing_entries = "entries given twice add up to infinity";

}  // namespace files
