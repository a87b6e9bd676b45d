#pragma once

#include <tiffio.h>

#include "scratch.hpp"
#include "support/files/image.hpp"

namespace files::test {

/// A big-endian TIFF made by libtiff: `fill` sets any further tags and writes the data.
template <class Fill>
Image tiff_image(int height, int width, int bits, Fill fill, Layout layout = Layout::picture) {
  const Folder folder;
  TIFF* tiff = TIFFOpen(folder.path("a.tif").c_str(), "wb");
  const auto start_page = [&] {
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, height);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, width);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, bits);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  };
  start_page();
  fill(tiff, start_page);
  TIFFClose(tiff);
  return read_image(folder.path("a.tif"), {}, layout);
}

template <class Sample>
void write_strip(TIFF* tiff, unsigned index, std::vector<Sample> samples) {
  TIFFWriteEncodedStrip(tiff, index, samples.data(),
                        static_cast<tmsize_t>(samples.size() * sizeof(Sample)));
}

}  // namespace files::test
