#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/files/metadata.hpp"
#include "support/files/table.hpp"

namespace files {

/// Pixel values as stored: no gamma, no rescaling. They may be negative or NaN, but not infinite.
struct Image {
  /// One for grey, three for colour; opacity is left out. Each has its frames one below the other.
  std::vector<RowMatrix> channels;
  int bit_depth = 0;  ///< of integer samples; 0 for floating point and for tables
  std::string source;
  std::string summary;
  Eigen::Index frames = 1;
  Metadata metadata;

  [[nodiscard]] Eigen::Index height() const { return channels.front().rows() / frames; }
  [[nodiscard]] Eigen::Index width() const { return channels.front().cols(); }

  /// "cell.tif, frame 3, row 2, column 5", for an entry of a channel; -1 leaves a part out.
  [[nodiscard]] std::string where(Eigen::Index row, Eigen::Index column) const {
    return locator()(row, column);
  }

  /// The same as a function that outlives the image.
  [[nodiscard]] std::function<std::string(Eigen::Index, Eigen::Index)> locator() const;
};

/// What the caller can take. It also settles what the three axes of a .npy array are.
enum class Layout {
  picture,  ///< one frame; three axes are height x width x channels
  stack,    ///< any frames; three axes are frames x height x width, unless the last is 4 or less
  volume,   ///< the slices of one volume; three axes are depth x height x width
};

/// Reads PNG, TIFF, FITS, a .npy array or a table.
Image read_image(const std::string& path, const TableOptions& options = {},
                 Layout layout = Layout::picture);

}  // namespace files
