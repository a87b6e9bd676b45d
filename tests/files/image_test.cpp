#include "support/files/image.hpp"

#include <png.h>

#include <array>
#include <cstdint>
#include <cstdio>

#include "scratch.hpp"
#include "support/files/output.hpp"
#include "tiff_maker.hpp"

namespace files::test {
namespace {

/// A PNG of two equal rows, made by libpng, with a gamma that must be ignored.
Image png_image(int depth, int colours, unsigned width, std::vector<png_byte> row,
                std::vector<png_color> palette = {}) {
  const Folder folder;
  std::FILE* file = std::fopen(folder.path("a.PNG").c_str(), "wb");
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_init_io(png, file);
  png_set_IHDR(png, info, width, 2, depth, colours, PNG_INTERLACE_ADAM7, 0, 0);
  png_set_gAMA(png, info, 0.45);
  if (!palette.empty()) png_set_PLTE(png, info, palette.data(), static_cast<int>(palette.size()));
  std::array rows{row.data(), row.data()};
  png_set_rows(png, info, rows.data());
  png_write_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
  png_destroy_write_struct(&png, &info);
  std::fclose(file);
  return read_image(folder.path("a.PNG"));
}

Rows first_rows(const Image& image) {
  Rows rows;
  for (const RowMatrix& channel : image.channels) rows.push_back(rows_of(channel).front());
  return rows;
}

}  // namespace

TEST_CASE("PNG values are the stored counts", "[files]") {
  CHECK(first_rows(png_image(1, PNG_COLOR_TYPE_GRAY, 3, {0b1010'0000})) == Rows{{1, 0, 1}});
  CHECK(first_rows(png_image(4, PNG_COLOR_TYPE_GRAY, 2, {0x3F})) == Rows{{3, 15}});
  CHECK(first_rows(png_image(16, PNG_COLOR_TYPE_GRAY, 2, {1, 2, 255, 255})) == Rows{{258, 65535}});
  CHECK(first_rows(png_image(8, PNG_COLOR_TYPE_GRAY_ALPHA, 2, {7, 0, 9, 255})) == Rows{{7, 9}});
  CHECK(first_rows(png_image(8, PNG_COLOR_TYPE_PALETTE, 2, {1, 0}, {{1, 2, 3}, {4, 5, 6}})) ==
        Rows{{4, 1}, {5, 2}, {6, 3}});
  CHECK(first_rows(png_image(1, PNG_COLOR_TYPE_PALETTE, 2, {0x80}, {{9, 9, 9}, {4, 4, 4}})) ==
        Rows{{4, 9}});

  const Image colour = png_image(8, PNG_COLOR_TYPE_RGB_ALPHA, 1, {1, 2, 3, 4});
  CHECK(first_rows(colour) == Rows{{1}, {2}, {3}});
  CHECK(colour.bit_depth == 8);
  check_mentions(colour.summary, {"2 rows, 1 column, 3 channels", "alpha"});
}

TEST_CASE("TIFF tiles that overhang the image, compressed", "[files]") {
  const Image image = tiff_image(17, 18, 16, [](TIFF* tiff, auto /*start_page*/) {
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, 16);
    TIFFSetField(tiff, TIFFTAG_TILELENGTH, 16);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_LZW);
    TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    for (unsigned tile = 0; tile < 4; ++tile) {
      std::array<std::uint16_t, 256> samples{};
      for (unsigned i = 0; i < samples.size(); ++i) {
        samples[i] =
            static_cast<std::uint16_t>((tile / 2 * 16 + i / 16) * 100 + tile % 2 * 16 + i % 16);
      }
      TIFFWriteEncodedTile(tiff, tile, samples.data(), sizeof samples);
    }
  });
  const auto expected = [](Eigen::Index row, Eigen::Index column) {
    return static_cast<double>(100 * row + column);
  };
  CHECK(rows_of(image.channels.at(0)) ==
        rows_of(RowMatrix(RowMatrix::NullaryExpr(17, 18, expected))));
}

TEST_CASE("TIFF planes, floats, packed bits and colour tables", "[files]") {
  CHECK(first_rows(tiff_image(1, 2, 32, [](TIFF* tiff, auto /*start_page*/) {
          TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 3);
          TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB);
          TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_SEPARATE);
          TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
          for (unsigned plane = 0; plane < 3; ++plane)
            write_strip<float>(tiff, plane, {static_cast<float>(plane), -0.5F});
        })) == Rows{{0, -0.5}, {1, -0.5}, {2, -0.5}});
  CHECK(first_rows(tiff_image(1, 2, 12, [](TIFF* tiff, auto /*start_page*/) {
          write_strip<std::uint8_t>(tiff, 0, {0x12, 0x3A, 0xBC});
        })) == Rows{{0x123, 0xABC}});

  const auto with_palette = [](std::array<std::uint16_t, 2> green) {
    return first_rows(tiff_image(1, 2, 1, [&](TIFF* tiff, auto /*start_page*/) {
      std::array<std::uint16_t, 2> dark{};
      TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE);
      TIFFSetField(tiff, TIFFTAG_COLORMAP, dark.data(), green.data(), dark.data());
      write_strip<std::uint8_t>(tiff, 0, {0x40});
    }));
  };
  CHECK(with_palette({0, 65535}) == Rows{{0, 1}});
  CHECK(with_palette({65535, 0}) == Rows{{0, 0}, {255, 0}, {0, 0}});
}

TEST_CASE("A TIFF's thumbnail is skipped, and a stack is refused where one frame is needed",
          "[files]") {
  const auto two_pages = [](int role_of_first) {
    return tiff_image(1, 1, 8, [&](TIFF* tiff, auto start_page) {
      TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, role_of_first);
      write_strip<std::uint8_t>(tiff, 0, {1});
      TIFFWriteDirectory(tiff);
      start_page();
      write_strip<std::uint8_t>(tiff, 0, {2});
    });
  };
  CHECK(first_rows(two_pages(FILETYPE_REDUCEDIMAGE)) == Rows{{2}});
  check_mentions(error_of([&] { two_pages(0); }), {"2 frames"});
}

TEST_CASE("Images that hold less than they claim are refused", "[files]") {
  const auto one_byte = [](TIFF* tiff, auto /*start_page*/) {
    write_strip<std::uint8_t>(tiff, 0, {1});
  };
  check_mentions(error_of([&] { tiff_image(20'000, 20'000, 8, one_byte); }), {"cut short"});
  check_mentions(error_of([&] { tiff_image(90'000, 90'000, 8, one_byte); }), {"limit"});

  const Folder folder;
  for (const char* name : {"a.png", "a.tif"}) {
    write_image(folder.path(name), {RowMatrix::Constant(20, 20, 7)}, 8);
    const std::string bytes = bytes_of(folder.path(name));
    folder.add(name, bytes.substr(0, bytes.size() / 2));
    check_mentions(error_of([&] { read_image(folder.path(name)); }), {name, "cut short"});
  }
}

TEST_CASE("NaN and negative pixels are passed on, and infinite ones are refused", "[files]") {
  const Folder folder;
  for (const char* name : {"a.npy", "a.tif", "a.fits", "a.csv"}) {
    CHECK(write_image(folder.path(name), {RowMatrix{{-2, std::nan("")}, {1, 2}}}, 0) == 0);
    const RowMatrix pixels = read_image(folder.path(name)).channels.at(0);
    CHECK(pixels(0, 0) == -2);
    CHECK(std::isnan(pixels(0, 1)));
  }
  check_mentions(error_of([&] { read_image(folder.add("short.csv", "1,2,3\n4,5,6\n7,8\n")); }),
                 {"line 3"});
  write_image(folder.path("a.npy"), {RowMatrix{{1}, {2}, {HUGE_VAL}, {4}}}, 0, 2);
  check_mentions(error_of([&] { read_image(folder.path("a.npy"), {}, Layout::volume); }),
                 {"frame 2, row 1, column 1", "infinite"});
}

TEST_CASE("An animated PNG is refused", "[files]") {
  using namespace std::string_literals;
  const Folder folder;
  write_image(folder.path("a.png"), {RowMatrix{{1}}}, 8);
  std::string bytes = bytes_of(folder.path("a.png"));
  bytes.insert(bytes.find("IEND") - 4, "\0\0\0\4fdAT\0\0\0\1sum!"s);
  check_mentions(error_of([&] { read_image(folder.add("a.png", bytes), {}, Layout::stack); }),
                 {"animated"});
}

TEST_CASE("Opacity and padding are not taken for light", "[files]") {
  const auto light = [](int colours, std::vector<std::uint16_t> roles) {
    return first_rows(tiff_image(1, 1, 8, [&](TIFF* tiff, auto /*start_page*/) {
      TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 4);
      TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
      TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, colours);
      TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, static_cast<int>(roles.size()), roles.data());
      write_strip<std::uint8_t>(tiff, 0, {1, 2, 3, 4});
    }));
  };
  constexpr std::uint16_t unnamed = EXTRASAMPLE_UNSPECIFIED, alpha = EXTRASAMPLE_UNASSALPHA;
  CHECK(light(PHOTOMETRIC_RGB, {unnamed}) == Rows{{1}, {2}, {3}});
  CHECK(light(PHOTOMETRIC_MINISBLACK, {alpha, unnamed, alpha}) == Rows{{1}, {3}});
  CHECK(light(PHOTOMETRIC_MINISBLACK, {unnamed, unnamed, unnamed}).size() == 4);

  using namespace std::string_literals;
  const std::string header =
      "\x93NUMPY\1\0\x39\0{'descr':'|u1','fortran_order':False,'shape':(1, 1, 4,)}\n"s;
  CHECK(first_rows(read_image(Folder().add("a.npy", header + "\1\2\3\xFF"))) ==
        Rows{{1}, {2}, {3}});
  check_mentions(read_image(Folder().add("a.npy", header + "\1\2\3\4")).summary,
                 {"4 channels", "not opacity"});
}

TEST_CASE("The tiles that a sparse TIFF leaves out are empty", "[files]") {
  const Image image = tiff_image(160, 160, 8, [](TIFF* tiff, auto /*start_page*/) {
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, 16);
    TIFFSetField(tiff, TIFFTAG_TILELENGTH, 16);
    std::vector<std::uint8_t> tile(256, 7);
    TIFFWriteEncodedTile(tiff, 12, tile.data(), 256);
  });
  RowMatrix expected = RowMatrix::Zero(160, 160);
  expected.block(16, 32, 16, 16).setConstant(7);
  CHECK(image.channels.at(0) == expected);
  check_mentions(image.summary, {"sparse"});
}

TEST_CASE("A TIFF's compression gets a note if, and only if, it alters counts", "[files]") {
  std::vector<std::uint8_t> samples(std::size_t{16} * 16 * 3);
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] = static_cast<std::uint8_t>(i * i % 251);
  const auto check = [&](std::uint16_t compression, ttag_t setting, auto value, bool lossy) {
    if (TIFFIsCODECConfigured(compression) == 0) return;
    const Image image = tiff_image(16, 16, 8, [&](TIFF* tiff, auto /*start_page*/) {
      TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 3);
      TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
      TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB);
      TIFFSetField(tiff, TIFFTAG_COMPRESSION, compression);
      TIFFSetField(tiff, setting, value);
      write_strip(tiff, 0, samples);
    });
    bool altered = false;
    for (std::size_t i = 0; i < samples.size(); ++i)
      altered = altered || image.channels.at(i % 3).data()[i / 3] != samples[i];
    INFO(image.summary);
    CHECK(altered == lossy);
    CHECK((image.summary.find("altered its counts") != std::string::npos) == lossy);
  };
  check(COMPRESSION_JPEG, TIFFTAG_JPEGQUALITY, 50, true);
  check(COMPRESSION_WEBP, TIFFTAG_WEBP_LOSSLESS, 0, true);
  check(COMPRESSION_WEBP, TIFFTAG_WEBP_LOSSLESS, 1, false);
  check(COMPRESSION_LERC, TIFFTAG_LERC_MAXZERROR, 4.0, true);
  check(COMPRESSION_LERC, TIFFTAG_LERC_MAXZERROR, 0.0, false);
}

TEST_CASE("Written images read back, and clipping is counted", "[files]") {
  struct Case {
    const char* name;
    int asked_depth, stored_depth;
    std::size_t clipped;
    Rows values;
  };
  const RowMatrix pixels{{-0.25, 1.5, 255.25}, {-3, 300, 70000}};
  const Folder folder;
  for (const auto& [name, asked_depth, stored_depth, clipped, values] : std::vector<Case>{
           {"a.png", 8, 8, 3, {{0, 2, 255}, {0, 255, 255}}},
           {"a.png", 0, 16, 2, {{0, 2, 255}, {0, 300, 65535}}},
           {"a.tif", 1, 8, 3, {{0, 2, 255}, {0, 255, 255}}},
           {"a.tiff", 12, 16, 2, {{0, 2, 255}, {0, 300, 65535}}},
           {"a.tif", 32, 32, 1, {{0, 2, 255}, {0, 300, 70000}}},
           {"a.tif", 0, 0, 0, rows_of(pixels)},
           {"a.npy", 8, 0, 0, rows_of(pixels)},
       }) {
    for (const std::size_t count : {1U, 3U}) {
      INFO(name << ", " << asked_depth << " bits, " << count << " channels");
      std::vector<RowMatrix> channels(count, RowMatrix::Zero(2, 3));
      channels.back() = pixels;
      CHECK(write_image(folder.path(name), channels, asked_depth) == clipped);
      const Image image = read_image(folder.path(name));
      CHECK(image.bit_depth == stored_depth);
      CHECK(rows_of(image.channels.at(count - 1)) == values);
    }
  }
  write_image(folder.path("a.csv"), {RowMatrix{{1, 2}}, RowMatrix{{3, 4}}}, 8);
  CHECK(rows_of(read_image(folder.path("a.csv")).channels.at(0)) == Rows{{1, 2}, {3, 4}});
}

}  // namespace files::test
