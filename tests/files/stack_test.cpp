// Stacks, and what TIFF and FITS files say beside their pixels.

#include <cstdint>

#include "support/files/output.hpp"
#include "tiff_maker.hpp"

namespace files::test {
namespace {

/// Pages of one pixel, which holds the page's number, under a description.
Image described_pages(const std::string& description, std::uint16_t pages,
                      Layout layout = Layout::stack) {
  const auto fill = [&](TIFF* tiff, auto start_page) {
    TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, description.c_str());
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 8.0);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 4.0);
    for (std::uint16_t page = 0; page < pages; ++page) {
      if (page > 0) start_page();
      write_strip<std::uint16_t>(tiff, 0, {page});
      TIFFWriteDirectory(tiff);
    }
  };
  return tiff_image(1, 1, 16, fill, layout);
}

/// A row for each channel.
Rows all_samples(const Image& image) {
  Rows rows;
  for (const RowMatrix& c : image.channels) rows.emplace_back(c.data(), c.data() + c.size());
  return rows;
}

std::string ome_with(const std::string& attributes, const std::string& content = "") {
  return "<OME UUID='here'><Image><Pixels " + attributes + ">" + content +
         "</Pixels></Image></OME>";
}

/// One header and its data, each padded to whole blocks.
std::string fits_part(const Texts& cards, std::string data) {
  std::string header;
  for (const std::string& card : cards) header += card + std::string(80 - card.size(), ' ');
  header += "END";
  header.resize(2880, ' ');
  if (!data.empty()) data.resize(2880);
  return header + data;
}

}  // namespace

TEST_CASE("An ImageJ hyperstack is sorted into channels and frames", "[files]") {
  const std::string text =
      "ImageJ=1.54f\nimages=8\nchannels=2\nslices=2\nframes=2\nunit=micron\nspacing=0.5\n";
  const Image image = described_pages(text, 8);
  CHECK(all_samples(image) == Rows{{0, 2, 4, 6}, {1, 3, 5, 7}});
  CHECK(image.frames == 4);
  CHECK(image.metadata.voxel == std::array{0.5, 0.25, 0.125});
  check_mentions(image.summary, {"2 time points of 2 slices", "0.5 x 0.25 x 0.125 µm"});
  check_mentions(error_of([&] { described_pages(text, 8, Layout::volume); }), {"2 time points"});
  check_mentions(error_of([&] { described_pages(text, 7); }), {"8 planes", "7 pages"});
  CHECK(all_samples(described_pages("ImageJ=1.54f\ncf=0\nc0=-32768.0\nc1=1.0\n", 2)) ==
        Rows{{-32768, -32767}});
}

TEST_CASE("A stack with one page for all its planes is read whole", "[files]") {
  const auto read = [](const char* description) {
    const auto fill = [&](TIFF* tiff, auto /*start_page*/) {
      TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, description);
      std::array<std::uint8_t, 12> big_endian{0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 1, 0};
      TIFFWriteRawStrip(tiff, 0, big_endian.data(), big_endian.size());
    };
    return all_samples(tiff_image(1, 2, 16, fill, Layout::stack));
  };
  CHECK(read("ImageJ=1.54f\nimages=3\n") == Rows{{1, 2, 3, 4, 5, 256}});
  CHECK(read(R"({"shape": [3, 1, 2], "truncated": true})") == Rows{{1, 2, 3, 4, 5, 256}});
  check_mentions(error_of([&] { read("ImageJ=1.54f\nimages=3000\n"); }), {"cut short"});
}

TEST_CASE("An OME-TIFF is read in the order that it states", "[files]") {
  const Image image =
      described_pages(ome_with("DimensionOrder='XYZCT' SizeZ='3' SizeC='2' PhysicalSizeX='0.25' "
                               "PhysicalSizeY='0.25' PhysicalSizeZ='500' PhysicalSizeZUnit='nm'"),
                      6);
  CHECK(all_samples(image) == Rows{{0, 1, 2}, {3, 4, 5}});
  check_mentions(image.summary, {"0.5 x 0.25 x 0.25 µm"});

  const Image part = described_pages(
      ome_with("SizeZ='2' SizeC='2'",
               "<TiffData PlaneCount='2'><UUID>elsewhere</UUID></TiffData>"
               "<TiffData IFD='1' FirstC='1'/><TiffData IFD='0' FirstC='1' FirstZ='1'/>"),
      2);
  CHECK(all_samples(part) == Rows{{1, 0}});
  check_mentions(part.summary, {"only some planes"});

  check_mentions(error_of([] { described_pages(ome_with("SizeZ='2'"), 3); }), {"3 pages"});
  const std::string one = "<Image><Pixels><TiffData IFD='0'/></Pixels></Image>";
  check_mentions(error_of([&] { described_pages("<OME>" + one + one + "</OME>", 2); }),
                 {"several"});
}

TEST_CASE("Written stacks read back, with their voxel size", "[files]") {
  const Folder folder;
  Metadata metadata;
  metadata.voxel = {0.5, 0.25, 0.125};
  metadata.unit = "µm";
  metadata.times = 2;
  for (const std::string name : {"a.tif", "a.ome.tif", "a.npy", "a.fits"}) {
    for (std::size_t count = 1; count <= (name == "a.fits" ? 1 : 3); ++count) {
      INFO(name << ", " << count << " channels");
      std::vector<RowMatrix> channels(count, RowMatrix(6 * 2, 5));
      double next = 0;
      for (RowMatrix& channel : channels)
        std::generate_n(channel.data(), 60, [&] { return next++; });
      write_image(folder.path(name), channels, 8, 6, metadata);
      const Image image = read_image(folder.path(name), {}, Layout::stack);
      REQUIRE(image.frames == 6);
      CHECK(image.channels == channels);
      CHECK(image.metadata.times == (name == "a.npy" ? 1 : 2));
      CHECK(image.metadata.ome == (name == "a.ome.tif"));
      if (name.ends_with(".tif")) CHECK(image.metadata.voxel == metadata.voxel);
      check_mentions(error_of([&] { read_image(folder.path(name)); }), {"6 frames"});
    }
  }
  check_mentions(error_of([&] { check_image_path(folder.path("a.png"), 2, 1); }), {"one frame"});
  check_mentions(error_of([&] { check_image_path(folder.path("a.fits"), 1, 3); }), {"one channel"});
}

TEST_CASE("A written stack has its planes end to end, where ImageJ looks for them", "[files]") {
  const Folder folder;
  write_image(folder.path("a.tif"), {RowMatrix{{'s', 't'}, {'a', 'c'}, {'k', 's'}}}, 8, 3);
  CHECK(bytes_of(folder.path("a.tif")).ends_with("stacks"));
}

TEST_CASE("The caller's layout says what three axes of an array are", "[files]") {
  const Folder folder;
  write_image(folder.path("a.npy"), {RowMatrix::Ones(9, 3)}, 0, 3);
  CHECK(read_image(folder.path("a.npy"), {}, Layout::stack).channels.size() == 3);
  CHECK(read_image(folder.path("a.npy"), {}, Layout::volume).frames == 3);
}

TEST_CASE("A FITS image is scaled, and keeps its coordinates", "[files]") {
  using namespace std::string_literals;
  const Folder folder;
  const std::string primary =
      fits_part({"SIMPLE  =                    T", "BITPIX  = 8", "NAXIS   = 0"}, "");
  const auto extension = [](const std::string& name) {
    return fits_part(
        {"XTENSION= 'IMAGE   '", "BITPIX  = 16", "NAXIS   = 3", "NAXIS1  = 3", "NAXIS2  = 1",
         "NAXIS3  = 1", "PCOUNT  = 0", "GCOUNT  = 1", "BZERO   = 100", "BSCALE  = 0.5",
         "BLANK   = 9", "CRVAL1  = 266.4", "EXTNAME = '" + name + "'"},
        name == "SCI" ? "\0\3\xFF\xFE\0\x09"s : "\0"s);
  };
  Image image = read_image(folder.add("a.fits", primary + extension("ERR") + extension("SCI")));
  check_mentions(image.summary, {"HDU 2 (SCI)", "1 other image"});
  write_image(folder.path("b.fits"), image.channels, 16, 1, image.metadata);
  check_mentions(bytes_of(folder.path("b.fits")), {"CRVAL1  = 266.4"});
  image = read_image(folder.path("b.fits"));
  CHECK(rows_of(image.channels.at(0).leftCols(2)) == Rows{{101.5, 99}});
  CHECK(std::isnan(image.channels[0](0, 2)));
  CHECK(image.metadata.fits_axes == std::vector<std::size_t>{3, 1, 1});

  const auto refusal = [&](const std::string& bytes) {
    return error_of([&] { read_image(folder.add("c.fits", bytes)); });
  };
  check_mentions(refusal(primary), {"no image"});
  check_mentions(refusal(primary + extension("SCI") + extension("SCI")), {"2 images"});
  check_mentions(refusal(primary + extension("SCI").substr(0, 2882)), {"cut short"});
}

}  // namespace files::test
