#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/files/base/input.hpp"
#include "support/files/base/output_file.hpp"
#include "support/files/grid.hpp"
#include "support/files/options.hpp"

// NumPy's array files, versions 1.0 to 3.0, as numpy.lib.format specifies them.
namespace files {

using Shape = std::vector<std::size_t>;

inline bool is_npy(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }

template <class Scalar>
struct NpyArray {
  Shape shape;                 ///< four sizes or fewer
  std::vector<Scalar> cells;   ///< the last index runs fastest
  std::string type;            ///< such as "<f8"
  std::optional<Part> part{};  ///< if only some rows were read; `shape` is then theirs
};

/// Scalar is double or Complex. Of a large table it reads only the rows of `share`.
template <class Scalar>
NpyArray<Scalar> parse_npy(Input& input, Share share = {});

/// An array of two dimensions or fewer, with its values checked. A vector becomes one column.
template <class Scalar>
Grid<Scalar> to_grid(NpyArray<Scalar> array, const std::string& source,
                     const TableOptions& options);

template <class Scalar>
void write_npy(OutputFile& file, const Shape& shape, std::span<const Scalar> cells);

}  // namespace files
