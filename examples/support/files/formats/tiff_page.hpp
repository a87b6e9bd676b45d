#pragma once

#include <cstddef>
#include <cstdint>

#include "support/files/formats/raster.hpp"
#include "support/files/formats/samples.hpp"
#include "support/files/formats/tiff_session.hpp"

namespace files {

/// The samples of the page at which a TIFF session stands, as they are stored.
class TiffPage {
 public:
  /// Reads the tags. It refuses a page that holds no counts, or claims more than its file can hold.
  TiffPage(const Input& input, const TiffSession& tiff, Notes& notes);

  /// The page's sizes and bit depth, with no samples.
  [[nodiscard]] const Raster& shape() const { return shape_; }

  /// The TIFF's photometric interpretation of the samples that `read` gives.
  [[nodiscard]] std::uint16_t colours() const { return colours_; }

  [[nodiscard]] Raster read() const;

  /// How many planes the file can hold from this page's first sample on, for a stack that has one
  /// page and stores its planes end to end. It is 0 if the page is compressed or in tiles.
  [[nodiscard]] std::size_t room_for_planes() const;

  /// One of those planes.
  [[nodiscard]] Raster read_plane(std::size_t index) const;

 private:
  void read_colour_space();
  void read_sample_type();
  void read_block_layout();
  void check_claims() const;
  [[nodiscard]] bool is_stored(std::uint32_t block) const;
  [[nodiscard]] std::size_t plane_bytes() const;

  /// Decodes the rows of a block into the raster, from a sample of it on.
  void place(const char* block, Decoder decode, std::size_t rows, std::size_t columns,
             double* first) const;

  const Input& input_;
  const TiffSession& tiff_;
  Raster shape_;
  std::size_t bits_ = 0;
  SampleType type_{};
  std::uint16_t compression_ = 0;
  std::uint16_t colours_ = 0;
  std::size_t layers_ = 1;  // more than 1 if each channel has its own blocks
  bool tiled_ = false;
  std::size_t block_width_ = 0;  // a strip is handled as a tile of the image's width
  std::size_t block_height_ = 0;
  std::size_t row_bytes_ = 0;  // of a block
  std::size_t absent_blocks_ = 0;
};

}  // namespace files
