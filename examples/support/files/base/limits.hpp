#pragma once

#include <cstddef>

/// The largest inputs that the readers take. The manual states the same figures.
namespace files::limits {

/// Numbers stored in one file: 16 GB as doubles, and within the reach of Eigen's sparse indices.
inline constexpr std::size_t numbers = 2'000'000'000;

/// Cells on one line of text.
inline constexpr std::size_t columns = 20'000'000;

/// Rows or columns of a sparse matrix.
inline constexpr std::size_t side = 100'000'000;

/// Numbers that a small file can rightly stand for, so that its length is no check: the samples of
/// a compressed image, and the cells of a sparse matrix made dense.
inline constexpr std::size_t unpacked = 500'000'000;

/// Planes of an image stack, over all its slices, channels and time points.
inline constexpr std::size_t planes = 1'000'000;

/// Bytes that a gzip file may unpack to. They are all held in memory.
inline constexpr std::size_t unzipped = 8'000'000'000;

}  // namespace files::limits
