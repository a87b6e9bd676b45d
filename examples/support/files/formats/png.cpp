#include <png.h>

#include <algorithm>
#include <bit>
#include <csetjmp>
#include <string>

#include "support/files/base/limits.hpp"
#include "support/files/formats/raster.hpp"
#include "support/files/formats/samples.hpp"

namespace files {
namespace {

/// libpng's state for one file, with its errors turned into exceptions.
class PngSession {
 public:
  enum class Direction { read, write };

  PngSession(std::string name, Direction direction)
      : name_(std::move(name)), direction_(direction) {
    const auto create =
        direction == Direction::read ? png_create_read_struct : png_create_write_struct;
    png = create(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {});
    if (png == nullptr) throw std::bad_alloc();
    info = png_create_info_struct(png);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // the project's own limit applies
  }
  ~PngSession() {
    if (direction_ == Direction::read) png_destroy_read_struct(&png, &info, nullptr);
    if (direction_ == Direction::write) png_destroy_write_struct(&png, &info);
  }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;

  /// libpng reports an error by longjmp, so `calls` must own nothing that has a destructor.
  template <class Calls>
  void run(Calls calls) {
    if (setjmp(png_jmpbuf(png)) != 0) {
      fail(name_,
           (direction_ == Direction::read ? "is a damaged PNG file: " : "cannot be written: ") +
               error_);
    }
    calls();
  }

  png_structp png = nullptr;
  png_infop info = nullptr;

 private:
  static void on_error(png_structp failed, png_const_charp message) {
    static_cast<PngSession*>(png_get_error_ptr(failed))->error_ = message;
    png_longjmp(failed, 1);
  }

  std::string name_;
  Direction direction_;
  std::string error_;
};

void read_from_memory(png_structp png, png_bytep to, std::size_t length) {
  std::string_view& rest = *static_cast<std::string_view*>(png_get_io_ptr(png));
  if (length > rest.size()) png_error(png, "it is cut short");
  std::copy_n(rest.data(), length, reinterpret_cast<char*>(to));
  rest.remove_prefix(length);
}

std::vector<png_bytep> row_starts(std::vector<png_byte>& bytes, std::size_t height) {
  std::vector<png_bytep> rows(height);
  for (std::size_t row = 0; row < height; ++row) rows[row] = &bytes[row * (bytes.size() / height)];
  return rows;
}

/// Optimizers store grey images with a palette.
bool has_grey_palette(png_structp png, png_infop info) {
  png_colorp colours = nullptr;
  int count = 0;
  png_get_PLTE(png, info, &colours, &count);
  return std::all_of(colours, colours + count,
                     [](png_color c) { return c.red == c.green && c.red == c.blue; });
}

/// Whether there are frames beyond the one that libpng reads. A chunk is its length, its name, its
/// data and a checksum, and the further frames are in chunks named fdAT.
bool is_animated(std::string_view bytes) {
  for (std::size_t at = 8; at + 8 <= bytes.size() && bytes.substr(at + 4, 4) != "IEND";) {
    if (bytes.substr(at + 4, 4) == "fdAT") return true;
    at += 12 + std::size_t{png_get_uint_32(reinterpret_cast<png_const_bytep>(&bytes[at]))};
  }
  return false;
}

}  // namespace

Raster parse_png(const Input& input, Notes& notes) {
  if (is_animated(input.bytes()))
    fail(input.name(),
         "is an animated PNG; save its frames as a TIFF stack, or one as a plain PNG");
  PngSession session(input.name(), PngSession::Direction::read);
  png_structp png = session.png;
  png_infop info = session.info;
  std::string_view rest = input.bytes();
  session.run([&] {
    png_set_read_fn(png, &rest, read_from_memory);
    png_read_info(png, info);
  });

  Raster raster;
  raster.height = png_get_image_height(png, info);
  raster.width = png_get_image_width(png, info);
  const bool palette = png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE;
  raster.bit_depth = palette ? 8 : png_get_bit_depth(png, info);
  notes.push_back(std::to_string(raster.bit_depth) + "-bit PNG" +
                  (palette ? " with a palette" : ""));
  checked_size(input.name(),
               {raster.height, raster.width, palette ? 3U : png_get_channels(png, info)},
               limits::unpacked, "samples");
  constexpr std::size_t best_compression = 1032;  // of deflate
  if (raster.height * png_get_rowbytes(png, info) > best_compression * input.bytes().size()) {
    fail(input.name(), "is cut short: it cannot hold the " + shape_of(raster.height, raster.width) +
                           " that its header promises");
  }

  session.run([&] {
    if (palette) png_set_palette_to_rgb(png);
    png_set_packing(png);  // a byte for each small sample, with its value kept
    png_set_interlace_handling(png);
    png_read_update_info(png, info);
  });
  raster.channels = png_get_channels(png, info);
  const bool colour = (png_get_color_type(png, info) & PNG_COLOR_MASK_COLOR) != 0;
  const bool grey = !colour || (palette && has_grey_palette(png, info));
  if (raster.channels % 2 == 0) notes.emplace_back(alpha_note);

  std::vector<png_byte> bytes(raster.height * png_get_rowbytes(png, info));
  std::vector<png_bytep> rows = row_starts(bytes, raster.height);
  session.run([&] {
    png_read_image(png, rows.data());
    png_read_end(png, nullptr);
  });

  raster.samples.resize(raster.height * raster.width * raster.channels);
  const Decoder decode =
      decoder_for({SampleType::Kind::unsigned_integer, raster.bit_depth == 16 ? 2U : 1U,
                   std::endian::native != std::endian::big});
  decode(reinterpret_cast<const char*>(bytes.data()), raster.samples.size(), raster.samples.data(),
         1);
  raster.keep_channels(grey ? std::vector<std::size_t>{0} : std::vector<std::size_t>{0, 1, 2});
  return raster;
}

void write_png(OutputFile& file, const Raster& raster) {
  std::vector<png_byte> bytes;
  for (const double sample : raster.samples) {
    const auto count = static_cast<unsigned>(sample);
    if (raster.bit_depth == 16) bytes.push_back(static_cast<png_byte>(count >> 8));
    bytes.push_back(static_cast<png_byte>(count));
  }
  std::vector<png_bytep> rows = row_starts(bytes, raster.height);

  PngSession session(file.path(), PngSession::Direction::write);
  session.run([&] {
    png_init_io(session.png, file.stream());
    png_set_IHDR(session.png, session.info, static_cast<png_uint_32>(raster.width),
                 static_cast<png_uint_32>(raster.height), raster.bit_depth,
                 raster.channels == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_rows(session.png, session.info, rows.data());
    png_write_png(session.png, session.info, PNG_TRANSFORM_IDENTITY, nullptr);
  });
}

}  // namespace files
