#include <cstdint>

#include "support/files/base/strings.hpp"
#include "support/files/formats/tiff_description.hpp"
#include "support/files/formats/tiff_session.hpp"

namespace files {
namespace {

/// The tags of a page of one strip, with `samples` of the raster's channels.
void describe_page(const TiffSession& tiff, const Raster& raster, std::size_t samples) {
  const bool floating = raster.bit_depth == 0;
  tiff.set(TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(raster.width));
  tiff.set(TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(raster.height));
  tiff.set(TIFFTAG_ROWSPERSTRIP, static_cast<std::uint32_t>(raster.height));
  tiff.set(TIFFTAG_SAMPLESPERPIXEL, static_cast<int>(samples));
  tiff.set(TIFFTAG_BITSPERSAMPLE, floating ? 32 : raster.bit_depth);
  tiff.set(TIFFTAG_SAMPLEFORMAT, floating ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
  tiff.set(TIFFTAG_PHOTOMETRIC, samples == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  tiff.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  if (samples != 3 && samples > 1) {
    const std::vector<std::uint16_t> roles(samples - 1, EXTRASAMPLE_UNSPECIFIED);
    tiff.set(TIFFTAG_EXTRASAMPLES, static_cast<int>(roles.size()), roles.data());
  }
  if (const auto& voxel = raster.metadata.voxel; voxel && (*voxel)[1] > 0 && (*voxel)[2] > 0) {
    tiff.set(TIFFTAG_RESOLUTIONUNIT,
             raster.metadata.unit == "cm" ? RESUNIT_CENTIMETER : RESUNIT_NONE);
    tiff.set(TIFFTAG_YRESOLUTION, 1 / (*voxel)[1]);
    tiff.set(TIFFTAG_XRESOLUTION, 1 / (*voxel)[2]);
  }
}

template <class Stored>
void fill_page(const TiffSession& tiff, const Raster& raster, std::size_t samples,
               std::size_t page) {
  const std::size_t pixels = raster.height * raster.width, in_frame = raster.channels / samples;
  const std::size_t first = page / in_frame * pixels * raster.channels + page % in_frame;
  std::vector<Stored> strip(pixels * samples);
  for (std::size_t i = 0; i < strip.size(); ++i)
    strip[i] = static_cast<Stored>(raster.samples[first + i * in_frame]);
  const auto size = static_cast<tmsize_t>(strip.size() * sizeof(Stored));
  tiff.check(TIFFWriteEncodedStrip(tiff.get(), 0, strip.data(), size) == size);
}

}  // namespace

void write_tiff(OutputFile& file, const Raster& raster) {
  const Metadata& metadata = raster.metadata;
  const std::string path = lowercase(file.path());
  const bool ome = metadata.ome || path.ends_with(".ome.tif") || path.ends_with(".ome.tiff");
  const bool described = ome || raster.frames > 1 || metadata.voxel || metadata.channels_are_pages;
  const bool rgb = raster.channels == 3 && !metadata.channels_are_pages &&
                   (ome || raster.bit_depth == 8);  // ImageJ has no other kind of RGB stack
  const std::size_t samples = !described || rgb ? raster.channels : 1;
  const std::size_t pages = raster.frames * raster.channels / samples;

  // ImageJ looks at the first page alone, and expects the planes end to end from there. So the tags
  // of all pages are written first, and the samples after them.
  TiffSession tiff(file.path());
  if (described) {
    tiff.set(TIFFTAG_IMAGEDESCRIPTION,
             (ome ? ome_description : imagej_description)(raster, samples).c_str());
  }
  for (std::size_t page = 0; page < pages; ++page) {
    describe_page(tiff, raster, samples);
    tiff.check(TIFFWriteCheck(tiff.get(), 0, "") == 1 && TIFFWriteDirectory(tiff.get()) == 1);
  }
  const auto fill = raster.bit_depth == 0    ? fill_page<float>
                    : raster.bit_depth == 8  ? fill_page<std::uint8_t>
                    : raster.bit_depth == 16 ? fill_page<std::uint16_t>
                                             : fill_page<std::uint32_t>;
  for (std::size_t page = 0; page < pages; ++page) {
    tiff.check((page == 0 ? TIFFSetDirectory(tiff.get(), 0) : TIFFReadDirectory(tiff.get())) == 1);
    fill(tiff, raster, samples, page);
    tiff.check(TIFFForceStrileArrayWriting(tiff.get()) == 1);
  }
  file.write(tiff.finish());
}

}  // namespace files
