#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace files {

/// What an image file says beside its pixels. A writer keeps as much of it as its format can hold.
struct Metadata {
  std::optional<std::array<double, 3>> voxel;  ///< its size along z, y and x; 0 where not stated
  std::string unit;                            ///< of that size, such as "µm"; may be empty
  std::size_t times = 1;                       ///< the frames are this many time points in a row
  bool channels_are_pages = false;             ///< as in a microscope's stack, and unlike RGB
  bool ome = false;                            ///< the file was an OME-TIFF
  std::vector<std::size_t> fits_axes;          ///< NAXIS1, NAXIS2, ..., with those of length 1
  std::vector<std::string> fits_cards;         ///< the header, without the cards on storage
};

}  // namespace files
