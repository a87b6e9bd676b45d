#include "support/files/formats/tiff_page.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>

#include "support/files/base/limits.hpp"

namespace files {
namespace {

using std::uint16_t;
using std::uint32_t;

/// Unpacks samples that do not fill whole bytes, such as a camera's 12 bits. High bits come first.
void unpack_bits(const char* from, std::size_t count, std::size_t bits, double* to) {
  for (std::size_t sample = 0; sample < count; ++sample) {
    unsigned value = 0;
    for (std::size_t bit = sample * bits; bit < (sample + 1) * bits; ++bit) {
      value = value << 1 | (static_cast<unsigned char>(from[bit / 8]) >> (7 - bit % 8) & 1U);
    }
    to[sample] = value;
  }
}

/// The most that a compression can shrink data, where that is known.
double best_ratio(uint16_t compression) {
  if (compression == COMPRESSION_NONE) return 1;
  if (compression == COMPRESSION_PACKBITS) return 64;
  if (compression == COMPRESSION_DEFLATE || compression == COMPRESSION_ADOBE_DEFLATE) return 1032;
  return compression == COMPRESSION_LZW ? 4096 : HUGE_VAL;
}

/// Whether a LERC block's header shows that it is exact. The header states the greatest error after
/// some 32-bit fields, whose number depends on the version. A second compression hides it.
bool is_exact_lerc(std::string_view block, bool whole_numbers) {
  if (block.size() < 64 || !block.starts_with("Lerc2 ") || block[6] < 2 || block[6] > 6)
    return false;
  const std::size_t fields = block[6] == 2 ? 7 : block[6] == 3 ? 8 : block[6] < 6 ? 9 : 11;
  double error = 0;
  decoder_for({SampleType::Kind::floating, 8, std::endian::native != std::endian::little})(
      &block[6 + 4 * fields], 1, &error, 1);
  return error <= (whole_numbers ? 0.5 : 0);
}

/// What a compression has done to the counts in a block, or null if it has kept them.
const char* loss_note(uint16_t compression, std::string_view block, bool whole_numbers) {
  if (compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG)
    return "JPEG compression has altered its counts";
  if (compression == COMPRESSION_PIXARLOG) return "PixarLog compression has altered its counts";
  if (compression == COMPRESSION_WEBP && block.substr(0, 16).find("WEBPVP8L") != 8)
    return "lossy WebP compression has altered its counts";
  if (compression == COMPRESSION_LERC && !is_exact_lerc(block, whole_numbers))
    return "LERC compression may have altered its counts";
  return nullptr;
}

}  // namespace

TiffPage::TiffPage(const Input& input, const TiffSession& tiff, Notes& notes)
    : input_(input), tiff_(tiff) {
  if (tiff.tag<uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1)
    fail(input.name(), "holds a volume within one page; save it with a page for each slice");
  shape_.height = tiff.tag<uint32_t>(TIFFTAG_IMAGELENGTH);
  shape_.width = tiff.tag<uint32_t>(TIFFTAG_IMAGEWIDTH);
  shape_.channels = tiff.tag<uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1);
  if (tiff.tag<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE) layers_ = shape_.channels;
  compression_ = tiff.tag<uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  read_colour_space();
  read_sample_type();
  read_block_layout();

  const auto note = [&](const std::string& text) {  // once, however many pages it holds for
    if (std::ranges::count(notes, text) == 0) notes.push_back(text);
  };
  note(std::to_string(bits_) + (shape_.bit_depth == 0 ? "-bit float TIFF" : "-bit TIFF"));
  const uint32_t blocks = (tiled_ ? TIFFNumberOfTiles : TIFFNumberOfStrips)(tiff.get());
  for (uint32_t block = 0; block < blocks; ++block) {
    const std::size_t offset = TIFFGetStrileOffset(tiff.get(), block);
    if (!is_stored(block)) {
      ++absent_blocks_;
    } else if (offset < input.bytes().size()) {
      const char* loss =
          loss_note(compression_, input.bytes().substr(offset), shape_.bit_depth > 0);
      if (loss != nullptr) note(loss);
    }
  }
  if (absent_blocks_ > 0) note("it is sparse, and the blocks that it leaves out are read as empty");
  check_claims();
}

void TiffPage::read_colour_space() {
  colours_ = tiff_.tag<uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  if (compression_ == COMPRESSION_JPEG && colours_ == PHOTOMETRIC_YCBCR && layers_ == 1) {
    tiff_.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    colours_ = PHOTOMETRIC_RGB;
  }
  if (colours_ > PHOTOMETRIC_PALETTE) {
    fail(input_.name(),
         "is in CMYK, Lab or another colour space that holds no counts; save it as grey or RGB");
  }
}

void TiffPage::read_sample_type() {
  using Kind = SampleType::Kind;
  bits_ = tiff_.tag<uint16_t>(TIFFTAG_BITSPERSAMPLE, 1);
  const auto format = tiff_.tag<uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
  const Kind kind = format == SAMPLEFORMAT_IEEEFP ? Kind::floating
                    : format == SAMPLEFORMAT_INT  ? Kind::signed_integer
                                                  : Kind::unsigned_integer;
  type_ = {kind, bits_ % 8 == 0 ? bits_ / 8 : 0};
  const bool packed = kind == Kind::unsigned_integer && bits_ > 0 && bits_ < 16;
  if (format > SAMPLEFORMAT_VOID || (decoder_for(type_) == nullptr && !packed)) {
    fail(input_.name(), "has complex or " + std::to_string(bits_) +
                            "-bit samples of a kind that cannot be read; save it with 16-bit "
                            "integers or 32-bit floats");
  }
  shape_.bit_depth = kind == Kind::floating ? 0 : static_cast<int>(bits_);
}

void TiffPage::read_block_layout() {
  tiled_ = TIFFIsTiled(tiff_.get()) != 0;
  block_width_ = tiled_ ? tiff_.tag<uint32_t>(TIFFTAG_TILEWIDTH) : shape_.width;
  block_height_ = tiled_
                      ? tiff_.tag<uint32_t>(TIFFTAG_TILELENGTH)
                      : std::min<std::size_t>(tiff_.tag<uint32_t>(TIFFTAG_ROWSPERSTRIP, UINT32_MAX),
                                              shape_.height);
  const std::size_t most =
      std::max<std::size_t>(colours_ == PHOTOMETRIC_PALETTE ? 3 : 0, shape_.channels);
  const std::size_t in_image =
      checked_size(input_.name(), {shape_.height, shape_.width, most}, limits::unpacked, "samples");
  const std::size_t in_block = checked_size(input_.name(), {block_height_, block_width_, most},
                                            limits::unpacked, "samples in a tile");
  tiff_.check(in_image > 0 && in_block > 0 && shape_.channels > 0);
  row_bytes_ = (block_width_ * (shape_.channels / layers_) * bits_ + 7) / 8;
}

void TiffPage::check_claims() const {
  const std::size_t block_bytes = row_bytes_ * block_height_;
  const std::size_t all = shape_.height * shape_.width * shape_.channels * bits_ / 8;
  const std::size_t absent = absent_blocks_ * block_bytes;
  const std::size_t stored = absent > 0 ? all - std::min(all, absent) : std::max(all, block_bytes);
  const auto size = static_cast<double>(input_.bytes().size());
  if (static_cast<double>(stored) > best_ratio(compression_) * size) {
    fail(input_.name(), "is cut short: it cannot hold the " +
                            shape_of(shape_.height, shape_.width) + " that its header promises");
  }
}

bool TiffPage::is_stored(uint32_t block) const {
  return TIFFGetStrileOffset(tiff_.get(), block) != 0 ||
         TIFFGetStrileByteCount(tiff_.get(), block) != 0;
}

void TiffPage::place(const char* block, Decoder decode, std::size_t rows, std::size_t columns,
                     double* first) const {
  std::vector<double> values(columns * (shape_.channels / layers_));
  for (std::size_t row = 0; row < rows; ++row) {
    const char* const from = block + row * row_bytes_;
    if (decode != nullptr) {
      decode(from, values.size(), values.data(), 1);
    } else {
      unpack_bits(from, values.size(), bits_, values.data());
    }
    double* const to = first + row * shape_.width * shape_.channels;
    for (std::size_t i = 0; i < values.size(); ++i) to[i * layers_] = values[i];
  }
}

Raster TiffPage::read() const {
  // GDAL, which writes most sparse files, has a tag for the value of an empty block.
  const double empty = std::strtod(std::string(tiff_.text(TIFFTAG_GDAL_NODATA)).c_str(), nullptr);
  const auto read_encoded = tiled_ ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  // Some compressions bound no claim, so memory is touched only as blocks turn out to be real.
  Raster page = shape_;
  page.samples.reserve(page.height * page.width * page.channels);
  const std::unique_ptr<char[]> block(new char[row_bytes_ * block_height_]);
  uint32_t index = 0;  // blocks are numbered by layer, then by row, then by column
  for (std::size_t layer = 0; layer < layers_; ++layer) {
    for (std::size_t top = 0; top < page.height; top += block_height_) {
      const std::size_t rows = std::min(block_height_, page.height - top);
      const auto size = static_cast<tmsize_t>(row_bytes_ * (tiled_ ? block_height_ : rows));
      for (std::size_t left = 0; left < page.width; left += block_width_, ++index) {
        const bool stored = is_stored(index);
        tiff_.check(!stored || (TIFFGetStrileOffset(tiff_.get(), index) != 0 &&
                                read_encoded(tiff_.get(), index, block.get(), size) == size));
        if (layer == 0) page.samples.resize((top + rows) * page.width * page.channels, empty);
        if (!stored) continue;
        place(block.get(), decoder_for(type_), rows, std::min(block_width_, page.width - left),
              &page.samples[(top * page.width + left) * page.channels + layer]);
      }
    }
  }
  return page;
}

std::size_t TiffPage::plane_bytes() const { return layers_ * shape_.height * row_bytes_; }

std::size_t TiffPage::room_for_planes() const {
  const std::size_t start = TIFFGetStrileOffset(tiff_.get(), 0), size = input_.bytes().size();
  if (compression_ != COMPRESSION_NONE || tiled_ || start == 0 || start > size) return 0;
  return (size - start) / plane_bytes();
}

Raster TiffPage::read_plane(std::size_t index) const {
  const Decoder decode =
      decoder_for({type_.kind, type_.bytes, TIFFIsByteSwapped(tiff_.get()) != 0});
  const char* from = &input_.bytes()[TIFFGetStrileOffset(tiff_.get(), 0) + index * plane_bytes()];
  Raster plane = shape_;
  plane.samples.resize(plane.height * plane.width * plane.channels);
  for (std::size_t layer = 0; layer < layers_; ++layer, from += plane.height * row_bytes_)
    place(from, decode, plane.height, plane.width, &plane.samples[layer]);
  return plane;
}

}  // namespace files
