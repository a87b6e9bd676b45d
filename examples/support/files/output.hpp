#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "support/files/metadata.hpp"
#include "support/files/table.hpp"

// Every writer fills a temporary file and renames it, so a failure leaves an earlier result intact.
namespace files {

using Names = std::vector<std::string>;

/// The path's extension, which must be one of `allowed` unless that is empty.
std::string checked_extension(const std::string& path, const Names& allowed);

/// Fails unless `path` can be written and ends in one of `extensions`, given like ".csv". An empty
/// list allows any. Call it before a solve, so that no work is lost to a mistyped path.
void check_output_path(const std::string& path, const Names& extensions);

void write_text(const std::string& path, std::string_view text);

/// Writes .csv or .npy, which `read_table` reads back to the same values. One column becomes a
/// one-dimensional array. Names and labels may be empty; .npy does not keep them.
void write_table(const std::string& path, const RowMatrix& values, const Names& column_names = {},
                 const Names& row_labels = {});
void write_table(const std::string& path, const ComplexRowMatrix& values,
                 const Names& column_names = {}, const Names& row_labels = {});

/// The same for any other Eigen matrix, vector or expression.
template <class Derived>
void write_table(const std::string& path, const Eigen::DenseBase<Derived>& values,
                 const Names& column_names = {}, const Names& row_labels = {}) {
  using Scalar = std::conditional_t<Eigen::NumTraits<typename Derived::Scalar>::IsComplex != 0,
                                    Complex, double>;
  write_table(path, RowMatrixOf<Scalar>(values.derived().template cast<Scalar>()), column_names,
              row_labels);
}

/// The extensions that `write_image` takes.
Names image_extensions();

/// As `check_output_path`, and fails too if the format cannot hold so many frames and channels.
void check_image_path(const std::string& path, Eigen::Index frames, std::size_t channels);

/// Writes an image, and returns how many pixels were clipped. The arguments are as in Image. A
/// `bit_depth` of 1 to 8 gives 8-bit integers and 9 to 16 gives 16-bit ones. Beyond that a PNG has
/// 16 bits, and a TIFF has 32-bit integers for 17 to 32, and floats for 0. FITS and .npy hold
/// doubles. A .csv holds the channels one below the other.
std::size_t write_image(const std::string& path, const std::vector<RowMatrix>& channels,
                        int bit_depth, Eigen::Index frames = 1, const Metadata& metadata = {});

}  // namespace files
