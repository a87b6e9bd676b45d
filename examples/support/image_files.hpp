#pragma once

#include <string>
#include <vector>

#include "support/files/image.hpp"
#include "support/files/output.hpp"
#include "support/program.hpp"

// How the two imaging programs read and write images.

namespace support {

inline const Words image_types = files::image_extensions();

/// Reads an image that the library knows as `argument`, so that its errors name the pixel.
inline files::Image read_image(Program& program, const std::string& argument,
                               const std::string& path,
                               files::Layout layout = files::Layout::picture) {
  files::TableOptions reading = program.reading;
  if (argument != "image" && argument != "counts")
    reading.columns = reading.drop = {};  // not the main file
  files::Image image = files::read_image(path, reading, layout);
  program.register_input(argument, image.summary, image.locator());
  return image;
}

/// Writes pixel values as they are, and says so if the format has no room for some.
inline void write_image(Program& program, const std::string& path,
                        const std::vector<files::RowMatrix>& channels, int bit_depth,
                        Eigen::Index frames = 1, const files::Metadata& metadata = {}) {
  const std::size_t clipped = files::write_image(path, channels, bit_depth, frames, metadata);
  if (clipped == 0) return;
  program.warn(std::to_string(clipped) + (clipped == 1 ? " pixel was" : " pixels were") +
               " too bright for " + path + ", and clipped; .npy keeps every value");
}

/// Writes an 8-bit picture for the eye, in which the brightest pixel is white. A small image is
/// enlarged by repeating its pixels.
inline void write_picture(const std::string& path, std::vector<files::RowMatrix> channels) {
  double peak = 0;
  for (const files::RowMatrix& channel : channels) peak = std::max(peak, channel.maxCoeff());
  for (files::RowMatrix& channel : channels) {
    const Eigen::Index zoom =
        std::max<Eigen::Index>(1, 600 / std::max(2 * channel.rows(), channel.cols()));
    files::RowMatrix large(zoom * channel.rows(), zoom * channel.cols());
    for (Eigen::Index i = 0; i < large.rows(); ++i) {
      for (Eigen::Index j = 0; j < large.cols(); ++j) large(i, j) = channel(i / zoom, j / zoom);
    }
    channel = peak > 0 ? files::RowMatrix(large / peak * 255) : large;
  }
  files::write_image(path, channels, 8);
}

}  // namespace support
