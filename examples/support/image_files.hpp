#pragma once

#include <string>
#include <vector>

#include "support/files/image.hpp"
#include "support/files/output.hpp"
#include "support/program.hpp"

// How the two imaging programs write images.

namespace support {

inline const Words image_types = files::image_extensions();

/// Writes pixel values as they are, and says so if the format has no room for some, or if the
/// image is so dim that whole numbers lose a twentieth of it.
inline void write_image(Program& program, const std::string& path,
                        const std::vector<files::RowMatrix>& channels, int bit_depth,
                        Eigen::Index frames = 1, const files::Metadata& metadata = {}) {
  const std::size_t clipped = files::write_image(path, channels, bit_depth, frames, metadata);
  double lost = 0, whole = 0;
  for (const files::RowMatrix& channel : channels) {
    lost += (channel.array() - channel.array().round()).square().sum();
    whole += channel.squaredNorm();
  }
  const bool is_tiff = path.ends_with(".tif") || path.ends_with(".tiff");
  if ((path.ends_with(".png") || (is_tiff && bit_depth > 0)) && lost > whole / 400) {
    program.warn("the image is so dim that rounding it for " + path +
                 " shows; .npy keeps every value");
  }
  if (clipped == 0) return;
  program.warn(std::to_string(clipped) + (clipped == 1 ? " pixel was" : " pixels were") +
               " too bright for " + path + ", and clipped; .npy keeps every value");
}

}  // namespace support
