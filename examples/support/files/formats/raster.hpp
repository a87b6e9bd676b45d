#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "support/files/base/input.hpp"
#include "support/files/base/messages.hpp"
#include "support/files/base/output_file.hpp"
#include "support/files/metadata.hpp"

// PNG, TIFF and FITS, through libpng, libtiff and CFITSIO.
namespace files {

/// An image without Eigen: the samples of each pixel together, row after row, frame after frame.
struct Raster {
  std::size_t height = 0;
  std::size_t width = 0;
  std::size_t channels = 0;
  int bit_depth = 0;  ///< of integer samples; 0 for floating point
  std::vector<double> samples;
  std::size_t frames = 1;
  Metadata metadata;

  /// Drops the channels that are not `kept`, which is ascending.
  void keep_channels(const std::vector<std::size_t>& kept) {
    if (kept.size() == channels) return;
    std::size_t count = 0;
    for (std::size_t first = 0; first < samples.size(); first += channels) {
      for (const std::size_t channel : kept) samples[count++] = samples[first + channel];
    }
    samples.resize(count);
    channels = kept.size();
  }
};

inline constexpr const char* alpha_note = "skipped its alpha channel";

inline bool is_png(std::string_view bytes) { return bytes.starts_with("\x89PNG"); }

inline bool is_tiff(std::string_view bytes) {
  using namespace std::string_view_literals;
  const std::string_view start = bytes.substr(0, 4);
  return start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv;
}

inline bool is_fits(std::string_view bytes) { return bytes.starts_with("SIMPLE  ="); }

Raster parse_png(const Input& input, Notes& notes);
Raster parse_tiff(const Input& input, Notes& notes);
Raster parse_fits(const Input& input, Notes& notes);

/// One frame of 1 or 3 channels. The samples must be whole numbers that fit the bit depth, 8 or 16.
void write_png(OutputFile& file, const Raster& raster);

/// Any frames and channels. The bit depth may also be 32, or 0 for 32-bit floats.
void write_tiff(OutputFile& file, const Raster& raster);

/// One channel, as doubles.
void write_fits(OutputFile& file, const Raster& raster);

}  // namespace files
