#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/files/formats/raster.hpp"

// TIFF itself knows only pages. Microscopy programs say in the first page's description which page
// is which slice, channel and time point, and how large a voxel is.
namespace files {

/// A plane's time point, slice and channel.
using PlanePlace = std::array<std::size_t, 3>;

/// The planes of a stack, as a description gives them.
struct StackPlan {
  std::vector<PlanePlace> places;  ///< in the order of the file; empty if it does not say
  double offset = 0;               ///< what to add to each stored sample
  Metadata metadata;
};

/// An axis of a stack: 'T', 'Z' or 'C', and its length.
struct StackAxis {
  char name;
  std::size_t length;
};

/// The place of the plane with some index, in a stack whose first axis runs fastest.
PlanePlace place_of_plane(std::size_t index, const std::vector<StackAxis>& axes);

/// A length in metres, if the unit is a metric one such as "nm".
std::optional<double> metres_in(std::string_view unit);

/// Sets the voxel's size from a size and a unit for each of z, y and x. A size of 0 is not stated.
void set_voxel(Metadata& metadata, std::array<double, 3> sizes, std::array<std::string, 3> units);

/// What the reader of a description is told of the file.
struct DescribedFile {
  const Input& input;
  std::string_view description;
  const Raster& page;             ///< the sizes of the first page
  std::size_t pages;              ///< without thumbnails and masks
  std::array<double, 2> spacing;  ///< of the rows and of the columns, from the resolution tags
};

StackPlan parse_imagej_description(const DescribedFile& file, Notes& notes);
StackPlan parse_ome_description(const DescribedFile& file, Notes& notes);

/// The JSON in which Python's tifffile keeps an array's shape.
StackPlan parse_shape_description(const DescribedFile& file);

/// These describe a file in which channels run fastest, then slices. `samples` is how many channels
/// share a page: all of them, or one.
std::string imagej_description(const Raster& raster, std::size_t samples);
std::string ome_description(const Raster& raster, std::size_t samples);

}  // namespace files
