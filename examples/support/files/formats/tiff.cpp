// Reads a TIFF: finds its planes, takes the light from each, and puts them in order.

#include <algorithm>
#include <array>
#include <cstdint>
#include <set>

#include "support/files/base/limits.hpp"
#include "support/files/formats/tiff_description.hpp"
#include "support/files/formats/tiff_page.hpp"

namespace files {
namespace {

using std::uint16_t;
using std::uint32_t;

/// Renumbers each axis from 0, as a file may hold a part of a stack, and returns the lengths.
PlanePlace close_ranks(std::vector<PlanePlace>& places) {
  PlanePlace lengths{};
  for (std::size_t axis = 0; axis < lengths.size(); ++axis) {
    std::set<std::size_t> seen;
    for (const PlanePlace& place : places) seen.insert(place[axis]);
    const std::vector<std::size_t> used(seen.begin(), seen.end());
    for (PlanePlace& place : places)
      place[axis] =
          static_cast<std::size_t>(std::ranges::lower_bound(used, place[axis]) - used.begin());
    lengths[axis] = used.size();
  }
  return lengths;
}

class TiffReader {
 public:
  TiffReader(const Input& input, Notes& notes)
      : input_(input), notes_(notes), tiff_(input.name(), input.bytes()) {}

  Raster read() {
    const std::vector<toff_t> pages = find_pages();
    turn_to(pages.front());
    const TiffPage first(input_, tiff_, notes_);
    StackPlan plan = read_plan(first.shape(), pages.size());
    const std::size_t planes = plan.places.size();
    const bool end_to_end = pages.size() == 1 && planes > 1;
    if (end_to_end ? first.room_for_planes() < planes : pages.size() != planes) {
      refuse("is cut short or altered: its description promises " + count_of(planes, "plane") +
             ", but it has " + count_of(pages.size(), "page"));
    }
    const auto [times, slices, channels] = close_ranks(plan.places);
    if (times * slices * channels != planes ||
        std::set(plan.places.begin(), plan.places.end()).size() != planes) {
      refuse("its planes do not make a whole stack of slices, channels and time points");
    }
    if (tiff_.tag<uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT) != ORIENTATION_TOPLEFT)
      note("its orientation tag is ignored, so the rows are as stored");

    stack_.frames = times * slices;
    stack_.metadata = std::move(plan.metadata);
    stack_.metadata.times = times;
    stack_.metadata.channels_are_pages = channels > 1;
    for (std::size_t index = 0; index < planes; ++index) {
      if (!end_to_end) turn_to(pages[index]);
      const TiffPage page = end_to_end ? first : TiffPage(input_, tiff_, notes_);
      Raster plane = end_to_end ? page.read_plane(index) : page.read();
      keep_light(plane, page.colours());
      if (index == 0) take_shape(plane, channels);
      if (plane.height != stack_.height || plane.width != stack_.width ||
          plane.channels * channels != stack_.channels || plane.bit_depth != stack_.bit_depth) {
        refuse("page " + std::to_string(index + 1) + " differs from the first in size or type, " +
               "so the pages are no stack; save the one to use as a file of its own");
      }
      const auto [time, slice, channel] = plan.places[index];
      insert(plane, time * slices + slice, channel * plane.channels, plan.offset);
    }
    return std::move(stack_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { fail(input_.name(), cause); }

  void note(const std::string& text) {
    if (std::ranges::count(notes_, text) == 0) notes_.push_back(text);
  }

  void turn_to(toff_t page) const { tiff_.check(TIFFSetSubDirectory(tiff_.get(), page) == 1); }

  /// Where each page starts. Thumbnails and masks are skipped, unless there is nothing else.
  [[nodiscard]] std::vector<toff_t> find_pages() const {
    const toff_t first = TIFFCurrentDirOffset(tiff_.get());
    std::vector<toff_t> pages;
    while (true) {
      const auto role = tiff_.tag<uint32_t>(TIFFTAG_SUBFILETYPE);
      if ((role & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0)
        pages.push_back(TIFFCurrentDirOffset(tiff_.get()));
      if (TIFFLastDirectory(tiff_.get()) != 0) break;
      tiff_.check(TIFFReadDirectory(tiff_.get()) == 1);
    }
    return pages.empty() ? std::vector{first} : pages;
  }

  StackPlan read_plan(const Raster& page, std::size_t pages) {
    const auto spacing = [&](ttag_t resolution) {
      return 1 / double{tiff_.tag<float>(resolution)};
    };
    const DescribedFile file{input_,
                             tiff_.text(TIFFTAG_IMAGEDESCRIPTION),
                             page,
                             pages,
                             {spacing(TIFFTAG_YRESOLUTION), spacing(TIFFTAG_XRESOLUTION)}};
    from_imagej_ = file.description.starts_with("ImageJ=");
    StackPlan plan;
    if (from_imagej_) {
      plan = parse_imagej_description(file, notes_);
    } else if (file.description.starts_with('<') &&
               file.description.find("OME>") != std::string_view::npos) {
      plan = parse_ome_description(file, notes_);
    } else if (file.description.starts_with('{')) {
      plan = parse_shape_description(file);
    }
    // A resolution in inches is nearly always a printer's, and says nothing of the specimen.
    if (!plan.metadata.voxel && tiff_.tag<uint16_t>(TIFFTAG_RESOLUTIONUNIT) == RESUNIT_CENTIMETER)
      set_voxel(plan.metadata, {0, file.spacing[0], file.spacing[1]}, {"cm", "cm", "cm"});
    if (plan.places.empty()) {
      constexpr ttag_t metamorph_planes = 33629;  // its stacks have one page, and this list
      const std::size_t listed = pages == 1 ? tiff_.private_list(metamorph_planes).count : 0;
      for (std::size_t slice = 0; slice < std::max(pages, listed); ++slice)
        plan.places.push_back({0, slice, 0});
    }
    return plan;
  }

  /// Beside red, green and blue, a further sample is opacity or padding. Beside grey, one of no
  /// stated role is another channel of light, as microscopes write them.
  void keep_light(Raster& plane, uint16_t colours) {
    uint16_t extras = 0;
    const uint16_t* roles = nullptr;
    TIFFGetField(tiff_.get(), TIFFTAG_EXTRASAMPLES, &extras, &roles);
    const std::size_t own = colours == PHOTOMETRIC_RGB ? 3 : 1;
    std::vector<std::size_t> light;
    for (std::size_t channel = 0; channel < plane.channels; ++channel) {
      const std::size_t from_end = plane.channels - channel;
      if (channel > 0 && from_end <= extras &&
          roles[extras - from_end] != EXTRASAMPLE_UNSPECIFIED) {
        note(alpha_note);
      } else if (channel >= own && colours >= PHOTOMETRIC_RGB) {
        note("skipped the samples beyond its colours, as padding");
      } else {
        light.push_back(channel);
      }
    }
    plane.keep_channels(light);
    if (colours == PHOTOMETRIC_MINISWHITE)
      note("marked to show 0 as white, but its values are taken as stored");
    if (colours == PHOTOMETRIC_PALETTE) apply_palette_unless_ramp(plane);
  }

  /// A palette in which no colour ever darkens only tints counts. Any other holds the picture.
  void apply_palette_unless_ramp(Raster& plane) {
    std::array<const uint16_t*, 3> maps{};
    tiff_.check(plane.bit_depth > 0 && plane.bit_depth <= 16 &&
                tiff_.tag<uint16_t>(TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_INT &&
                TIFFGetField(tiff_.get(), TIFFTAG_COLORMAP, &maps[0], &maps[1], &maps[2]) == 1);
    const std::size_t entries = std::size_t{1} << plane.bit_depth;
    if (from_imagej_ || stack_.metadata.ome ||
        std::ranges::all_of(maps, [&](auto map) { return std::is_sorted(map, map + entries); })) {
      note("its colour table is for display, and is ignored");
      return;
    }
    std::vector<double> colours;
    colours.reserve(3 * plane.samples.size());
    for (const double index : plane.samples) {
      tiff_.check(index >= 0 &&
                  index < static_cast<double>(entries));  // an empty block's may not be
      for (const uint16_t* map : maps) colours.push_back(map[static_cast<std::size_t>(index)] >> 8);
    }
    plane.samples = std::move(colours);
    plane.channels = 3;
    plane.bit_depth = 8;
    note("colours taken from its palette");
  }

  void take_shape(const Raster& plane, std::size_t pages_in_frame) {
    stack_.height = plane.height;
    stack_.width = plane.width;
    stack_.channels = plane.channels * pages_in_frame;
    stack_.bit_depth = plane.bit_depth;
    stack_.samples.reserve(
        checked_size(input_.name(), {stack_.frames, stack_.height, stack_.width, stack_.channels},
                     limits::unpacked, "samples"));
  }

  void insert(const Raster& plane, std::size_t frame, std::size_t first_channel, double offset) {
    const std::size_t in_frame = stack_.height * stack_.width * stack_.channels;
    stack_.samples.resize(std::max(stack_.samples.size(), (frame + 1) * in_frame));
    std::size_t to = frame * in_frame + first_channel;
    for (std::size_t from = 0; from < plane.samples.size(); from += plane.channels) {
      for (std::size_t channel = 0; channel < plane.channels; ++channel)
        stack_.samples[to + channel] = plane.samples[from + channel] + offset;
      to += stack_.channels;
    }
  }

  const Input& input_;
  Notes& notes_;
  TiffSession tiff_;
  bool from_imagej_ = false;
  Raster stack_;
};

}  // namespace

Raster parse_tiff(const Input& input, Notes& notes) { return TiffReader(input, notes).read(); }

}  // namespace files
