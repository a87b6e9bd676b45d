#include "support/files/image.hpp"

#include <cmath>
#include <sstream>
#include <utility>

#include "support/files/base/strings.hpp"
#include "support/files/base/values.hpp"
#include "support/files/formats/any_table.hpp"
#include "support/files/formats/raster.hpp"

namespace files {
namespace {

/// "voxels of 0.3 x 0.1 x 0.1 µm", with the sizes that are stated.
std::string voxel_note(const Metadata& metadata) {
  const std::array<double, 3> voxel = metadata.voxel.value_or(std::array<double, 3>{});
  std::ostringstream text;
  const char* before = voxel[0] > 0 ? "voxels of " : "pixels of ";
  for (const double size : voxel) {
    if (size > 0) text << std::exchange(before, " x ") << size;
  }
  return text.str() + (metadata.unit.empty() ? "" : " " + metadata.unit);
}

void check_layout(const Raster& raster, const std::string& source, Layout layout, Notes& notes) {
  const std::size_t times = raster.metadata.times;
  if (layout == Layout::picture && raster.frames > 1) {
    fail(source, "is a stack of " + count_of(raster.frames, "frame") +
                     ", where one is needed; save the one to use as a file of its own");
  }
  if (times == 1) return;
  const std::string series =
      count_of(times, "time point") + " of " + count_of(raster.frames / times, "slice");
  if (layout == Layout::volume && times < raster.frames)
    fail(source, "holds " + series + ", where one volume is needed; save each as its own file");
  notes.push_back(series + (layout == Layout::volume ? ", taken as the slices of a volume" : ""));
}

Image from_raster(Raster raster, const std::string& source, Layout layout, Notes notes) {
  check_layout(raster, source, layout, notes);
  if (raster.metadata.voxel) notes.push_back(voxel_note(raster.metadata));
  Image image;
  image.bit_depth = raster.bit_depth;
  image.source = source;
  image.summary = summarize(source,
                            (raster.frames > 1 ? count_of(raster.frames, "frame") + " of " : "") +
                                shape_of(raster.height, raster.width) + ", " +
                                count_of(raster.channels, "channel"),
                            notes);
  image.frames = static_cast<Eigen::Index>(raster.frames);
  image.metadata = std::move(raster.metadata);

  using Stride = Eigen::InnerStride<Eigen::Dynamic>;
  const auto width = static_cast<Eigen::Index>(raster.width);
  const auto channels = static_cast<Eigen::Index>(raster.channels);
  for (Eigen::Index channel = 0; channel < channels; ++channel) {
    image.channels.emplace_back(Eigen::Map<const RowMatrix, 0, Stride>(
        raster.samples.data() + channel, image.frames * static_cast<Eigen::Index>(raster.height),
        width, Stride(channels)));
  }
  const auto infinite =
      std::ranges::find_if(raster.samples, [](double x) { return std::isinf(x); });
  if (infinite != raster.samples.end()) {
    const Eigen::Index pixel = (infinite - raster.samples.begin()) / channels;
    fail(image.where(pixel / width, pixel % width), why_refused(*infinite));
  }
  return image;
}

Image from_table(Grid<double> grid) {
  const Table table{std::move(grid)};
  Image image;
  image.channels.emplace_back(table.values());
  image.source = table.source;
  image.summary = table.summary;
  return image;
}

/// An array does not name its channels. The last of two or four is opacity if it is everywhere at
/// the value that image libraries give to opaque pixels of that type.
void drop_array_opacity(Raster& raster, std::string_view type, Notes& notes) {
  if (raster.channels != 2 && raster.channels != 4) return;
  const double opaque = type.ends_with("u1") ? 255 : type.ends_with("u2") ? 65535 : 1;
  bool is_opacity = type.ends_with("u1") || type.ends_with("u2") || type.ends_with("f4");
  for (std::size_t i = raster.channels - 1; i < raster.samples.size(); i += raster.channels)
    is_opacity = is_opacity && raster.samples[i] == opaque;
  notes.emplace_back(is_opacity ? alpha_note : "its last channel is taken for light, not opacity");
  if (!is_opacity) return;
  raster.keep_channels(raster.channels == 2 ? Shape{0} : Shape{0, 1, 2});
}

Raster raster_of_array(NpyArray<double> array, Layout layout, Notes& notes) {
  constexpr std::size_t most_channels = 4;
  Shape& shape = array.shape;  // becomes frames x height x width x channels
  shape.resize(std::max<std::size_t>(shape.size(), 2), 1);
  if (shape.size() == 2 ||
      (shape.size() == 3 && (layout == Layout::volume || shape[2] > most_channels))) {
    shape.push_back(1);
  }
  if (shape.size() == 3) shape.insert(shape.begin(), 1);
  Raster raster{shape[1], shape[2], shape[3], 0, std::move(array.cells), shape[0], {}};
  notes.push_back("NumPy type " + array.type);
  drop_array_opacity(raster, array.type, notes);
  return raster;
}

}  // namespace

std::function<std::string(Eigen::Index, Eigen::Index)> Image::locator() const {
  return
      [name = source, rows = height(), stack = frames > 1](Eigen::Index row, Eigen::Index column) {
        std::string place = name;
        if (row >= 0 && stack) place += ", frame " + std::to_string(row / rows + 1);
        if (row >= 0) place += ", row " + std::to_string((stack ? row % rows : row) + 1);
        return column < 0 ? place : place + ", column " + std::to_string(column + 1);
      };
}

Image read_image(const std::string& path, const TableOptions& options, Layout layout) {
  return read_input(path, [&](Input& input) {
    const std::string_view bytes = input.bytes();
    const auto parse = is_png(bytes)    ? parse_png
                       : is_tiff(bytes) ? parse_tiff
                       : is_fits(bytes) ? parse_fits
                                        : nullptr;
    if (parse != nullptr || is_npy(bytes)) {
      if (options.selects_columns())
        fail(input.name(), "is no table, so --columns and --drop do not apply");
      Notes notes;
      Raster raster = parse != nullptr ? parse(input, notes)
                                       : raster_of_array(parse_npy<double>(input), layout, notes);
      return from_raster(std::move(raster), input.name(), layout, std::move(notes));
    }
    if (is_one_of(input.extension(), {".png", ".tif", ".tiff", ".fits", ".fit", ".fts", ".jpg",
                                      ".jpeg", ".gif", ".bmp", ".webp"})) {
      fail(path,
           bytes.empty() ? "is empty" : "is not a PNG, TIFF or FITS image; convert it to one");
    }
    TableOptions with_nan = options;
    with_nan.allow_missing = true;
    return from_table(parse_table<double>(input, with_nan));
  });
}

}  // namespace files
