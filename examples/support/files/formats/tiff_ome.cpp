// The XML description of an OME-TIFF, through pugixml.

#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "support/files/base/limits.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/formats/tiff_description.hpp"

namespace files {
namespace {

/// The children of a name, with or without a namespace's prefix.
std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    const std::string_view full = child.name();
    if (full.substr(full.find(':') + 1) == name) found.push_back(child);
  }
  return found;
}

[[noreturn]] void refuse_ome(const DescribedFile& file) {
  fail(file.input.name(),
       "its OME description is damaged, or does not fit its " + count_of(file.pages, "page"));
}

std::vector<StackAxis> ome_axes(const DescribedFile& file, pugi::xml_node pixels) {
  const std::string_view order = pixels.attribute("DimensionOrder").as_string("XYZCT");
  if (!is_one_of(order, {"XYZCT", "XYZTC", "XYCZT", "XYCTZ", "XYTZC", "XYTCZ"})) refuse_ome(file);
  std::vector<StackAxis> axes;
  for (const char name : order.substr(2)) {
    std::size_t length = pixels.attribute((std::string("Size") + name).c_str()).as_uint(1);
    if (name == 'C') length /= file.page.channels;  // SizeC counts each sample of an RGB page
    axes.push_back({name, std::max<std::size_t>(length, 1)});
  }
  return axes;
}

/// The place of each page of this file that belongs to one image. A TiffData element gives a run of
/// pages, and names the file that they are in if the image is spread over several.
std::map<std::size_t, PlanePlace> ome_pages(const DescribedFile& file, pugi::xml_node pixels,
                                            std::string_view own_uuid) {
  const std::vector<StackAxis> axes = ome_axes(file, pixels);
  const std::size_t planes =
      checked_size(file.input.name(), {axes[0].length, axes[1].length, axes[2].length},
                   limits::planes, "planes");
  std::vector<pugi::xml_node> runs = children_named(pixels, "TiffData");
  if (runs.empty()) runs.emplace_back();  // every attribute at its default: all the pages
  std::map<std::size_t, PlanePlace> places;
  for (const pugi::xml_node run : runs) {
    const auto uuid = children_named(run, "UUID");
    if (!uuid.empty() && !own_uuid.empty() && trim(uuid[0].child_value()) != own_uuid) continue;
    std::size_t first = 0, step = 1;
    for (const auto& [name, length] : axes) {
      first += step * run.attribute((std::string("First") + name).c_str()).as_uint();
      step *= length;
    }
    const pugi::xml_attribute page = run.attribute("IFD");
    const std::size_t count =
        run.attribute("PlaneCount").as_ullong(page.empty() ? std::min(planes, file.pages) : 1);
    if (count > planes || first > planes - count) refuse_ome(file);
    for (std::size_t i = 0; i < count; ++i) {
      if (!places.emplace(page.as_uint() + i, place_of_plane(first + i, axes)).second)
        refuse_ome(file);
    }
  }
  return places;
}

}  // namespace

StackPlan parse_ome_description(const DescribedFile& file, Notes& notes) {
  pugi::xml_document document;
  if (!document.load_buffer(file.description.data(), file.description.size())) refuse_ome(file);
  const pugi::xml_node root = document.document_element();

  StackPlan plan;
  plan.metadata.ome = true;
  for (const pugi::xml_node image : children_named(root, "Image")) {
    for (const pugi::xml_node pixels : children_named(image, "Pixels")) {
      const auto places = ome_pages(file, pixels, root.attribute("UUID").as_string());
      if (places.empty()) continue;
      if (!plan.places.empty())
        fail(file.input.name(),
             "holds several OME images; save the one to use as a file of its own");
      for (const auto& [page, place] : places) plan.places.push_back(place);

      std::array<double, 3> sizes{};
      std::array<std::string, 3> units;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const std::string name = std::string("PhysicalSize") + "ZYX"[axis];
        sizes[axis] = pixels.attribute(name.c_str()).as_double();
        units[axis] = pixels.attribute((name + "Unit").c_str()).as_string("µm");
      }
      set_voxel(plan.metadata, sizes, units);
      const std::vector<StackAxis> axes = ome_axes(file, pixels);
      if (places.size() < axes[0].length * axes[1].length * axes[2].length)
        notes.emplace_back("it holds only some planes of its OME image, and no other file is read");
    }
  }
  if (plan.places.empty() && file.pages > 1)
    notes.emplace_back("its OME description is in another file, so its pages are taken for slices");
  if (!plan.places.empty() && plan.places.size() != file.pages) refuse_ome(file);
  return plan;
}

std::string ome_description(const Raster& raster, std::size_t samples) {
  const Metadata& metadata = raster.metadata;
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("OME");
  root.append_attribute("xmlns") = "http://www.openmicroscopy.org/Schemas/OME/2016-06";
  pugi::xml_node image = root.append_child("Image");
  image.append_attribute("ID") = "Image:0";
  pugi::xml_node pixels = image.append_child("Pixels");
  const auto set = [&](const std::string& name, auto value) {
    std::ostringstream text;
    text.precision(15);
    text << value;
    pixels.append_attribute(name.c_str()) = text.str().c_str();
  };
  set("ID", "Pixels:0");
  set("DimensionOrder", "XYCZT");
  set("Type", raster.bit_depth == 0 ? "float" : "uint" + std::to_string(raster.bit_depth));
  set("SizeX", raster.width);
  set("SizeY", raster.height);
  set("SizeC", raster.channels);
  set("SizeZ", raster.frames / metadata.times);
  set("SizeT", metadata.times);
  // Sizes go in micrometres, the default, because a TIFF tag is meant to be ASCII.
  const std::optional<double> metres = metres_in(metadata.unit);
  for (std::size_t axis = 0; axis < 3 && metadata.voxel && metres; ++axis) {
    const double size = (*metadata.voxel)[axis] * (*metres / 1e-6);
    if (size > 0) set(std::string("PhysicalSize") + "ZYX"[axis], size);
  }
  for (std::size_t index = 0; index < raster.channels / samples; ++index) {
    pugi::xml_node channel = pixels.append_child("Channel");
    channel.append_attribute("ID") = ("Channel:0:" + std::to_string(index)).c_str();
    channel.append_attribute("SamplesPerPixel") = samples;
  }
  pugi::xml_node run = pixels.append_child("TiffData");
  run.append_attribute("IFD") = 0;
  run.append_attribute("PlaneCount") = raster.channels / samples * raster.frames;

  std::ostringstream text;
  document.save(text, "", pugi::format_raw);
  return text.str();
}

}  // namespace files
