#include <algorithm>
#include <cmath>
#include <limits>

#include "support/files/base/strings.hpp"
#include "support/files/formats/npy.hpp"
#include "support/files/formats/raster.hpp"
#include "support/files/output.hpp"

namespace files {
namespace {

bool names_fits(std::string_view extension) {
  return is_one_of(extension, {".fits", ".fit", ".fts"});
}

void check_image_format(const std::string& path, Eigen::Index frames, std::size_t channels) {
  const std::string extension = checked_extension(path, image_extensions());
  if (extension == ".png" && frames > 1)
    fail(path, "a PNG holds one frame, not " + std::to_string(frames) + "; use .tif");
  if (extension == ".png" && channels != 1 && channels != 3)
    fail(path,
         "a PNG holds 1 or 3 channels of light, not " + std::to_string(channels) + "; use .tif");
  if (names_fits(extension) && channels != 1)
    fail(path, "a FITS image holds one channel, not " + std::to_string(channels) + "; use .tif");
}

Raster interleave(const std::vector<RowMatrix>& channels, Eigen::Index frames,
                  const Metadata& metadata) {
  const RowMatrix& first = channels.front();
  Raster raster;
  raster.height = static_cast<std::size_t>(first.rows() / frames);
  raster.width = static_cast<std::size_t>(first.cols());
  raster.channels = channels.size();
  raster.frames = static_cast<std::size_t>(frames);
  raster.metadata = metadata;
  if (raster.frames % metadata.times != 0) raster.metadata.times = 1;
  raster.samples.reserve(static_cast<std::size_t>(first.size()) * raster.channels);
  for (Eigen::Index pixel = 0; pixel < first.size(); ++pixel) {
    for (const RowMatrix& channel : channels) raster.samples.push_back(channel.data()[pixel]);
  }
  return raster;
}

RowMatrix one_below_another(const std::vector<RowMatrix>& channels) {
  const Eigen::Index height = channels.front().rows();
  RowMatrix all(height * std::ssize(channels), channels.front().cols());
  double* to = all.data();
  for (const RowMatrix& channel : channels) to = std::copy_n(channel.data(), channel.size(), to);
  return all;
}

int stored_depth(int preferred, bool png) {
  if (preferred > 0 && preferred <= 16) return preferred <= 8 ? 8 : 16;
  if (png) return 16;
  return preferred > 16 && preferred <= 32 ? 32 : 0;
}

/// Brings the samples into the range of the bit depth. Returns how many pixels lay outside it.
std::size_t quantize(Raster& raster) {
  const bool floating = raster.bit_depth == 0;
  const double highest =
      floating ? std::numeric_limits<float>::max() : std::ldexp(1, raster.bit_depth) - 1;
  const double lowest = floating ? -highest : 0;
  std::size_t clipped = 0;
  for (std::size_t first = 0; first < raster.samples.size(); first += raster.channels) {
    bool outside = false;
    for (double& sample : std::span(&raster.samples[first], raster.channels)) {
      if (floating && std::isnan(sample)) continue;
      const double rounded = floating ? sample : std::round(sample);
      sample = std::isnan(rounded) ? 0 : std::clamp(rounded, lowest, highest);
      outside = outside || sample != rounded;
    }
    if (outside) ++clipped;
  }
  return clipped;
}

}  // namespace

Names image_extensions() {
  return {".png", ".tif", ".tiff", ".fits", ".fit", ".fts", ".npy", ".csv"};
}

void check_image_path(const std::string& path, Eigen::Index frames, std::size_t channels) {
  check_output_path(path, image_extensions());
  check_image_format(path, frames, channels);
}

std::size_t write_image(const std::string& path, const std::vector<RowMatrix>& channels,
                        int bit_depth, Eigen::Index frames, const Metadata& metadata) {
  const auto differs = [&](const RowMatrix& c) {
    return c.rows() != channels[0].rows() || c.cols() != channels[0].cols();
  };
  if (channels.empty() || channels[0].size() == 0 || std::ranges::any_of(channels, differs) ||
      frames < 1 || channels[0].rows() % frames != 0) {
    fail(path, "an image needs channels and frames of one size, with at least one pixel");
  }
  check_image_format(path, frames, channels.size());
  const std::string extension = extension_of(path);
  if (extension == ".csv") {
    write_table(path, one_below_another(channels));
    return 0;
  }
  OutputFile file(path);
  Raster raster = interleave(channels, frames, metadata);
  std::size_t clipped = 0;
  if (extension == ".npy") {
    Shape shape{raster.height, raster.width};
    if (frames > 1) shape.insert(shape.begin(), raster.frames);
    if (raster.channels > 1) shape.push_back(raster.channels);
    write_npy<double>(file, shape, raster.samples);
  } else if (names_fits(extension)) {
    write_fits(file, raster);
  } else {
    raster.bit_depth = stored_depth(bit_depth, extension == ".png");
    clipped = quantize(raster);
    (extension == ".png" ? write_png : write_tiff)(file, raster);
  }
  file.commit();
  return clipped;
}

}  // namespace files
