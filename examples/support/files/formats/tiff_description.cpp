#include "support/files/formats/tiff_description.hpp"

#include <cmath>
#include <cstdlib>
#include <sstream>

#include "support/files/base/limits.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/text/encoding.hpp"

namespace files {
namespace {

/// One spelling for each unit, and none for what is no unit or is not fit to print.
std::string plain_unit(const std::string& unit) {
  if (is_one_of(unit, {"um", "micron", "microns", "μm", "\xB5m", "\\u00B5m", "\\u00b5m"}))
    return "µm";
  const bool printable = is_utf8(unit) && std::ranges::none_of(unit, is_control);
  return printable && !is_one_of(unit, {"pixel", "pixels"}) ? unit : "";
}

/// The value of a line "key=value" of ImageJ's.
std::string imagej_value(std::string_view description, const std::string& key) {
  while (!description.empty()) {
    std::string_view line = take_line(description);
    if (consume(line, key + "=")) return std::string(trim(line));
  }
  return "";
}

/// What follows a key of a JSON object.
std::string_view after_json_key(std::string_view object, const std::string& key) {
  const std::string quoted = '"' + key + "\":";
  const std::size_t at = object.find(quoted);
  return at == std::string_view::npos ? "" : trim(object.substr(at + quoted.size()));
}

std::vector<PlanePlace> all_places(const DescribedFile& file, const std::vector<StackAxis>& axes) {
  std::size_t planes = 1;
  for (const StackAxis& axis : axes)
    planes = checked_size(file.input.name(), {planes, axis.length}, limits::planes, "planes");
  std::vector<PlanePlace> places(planes);
  for (std::size_t i = 0; i < planes; ++i) places[i] = place_of_plane(i, axes);
  return places;
}

}  // namespace

PlanePlace place_of_plane(std::size_t index, const std::vector<StackAxis>& axes) {
  PlanePlace place{}, step{1, 1, 1};
  for (const auto& [name, length] : axes) {
    const std::size_t kind = name == 'T' ? 0 : name == 'Z' ? 1 : 2;
    place[kind] += step[kind] * (index % length);
    step[kind] *= length;
    index /= length;
  }
  return place;
}

std::optional<double> metres_in(std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, double>, 7> units{{{"m", 1},
                                                                      {"cm", 1e-2},
                                                                      {"mm", 1e-3},
                                                                      {"µm", 1e-6},
                                                                      {"nm", 1e-9},
                                                                      {"Å", 1e-10},
                                                                      {"pm", 1e-12}}};
  for (const auto& [name, metres] : units) {
    if (name == unit) return metres;
  }
  return std::nullopt;
}

void set_voxel(Metadata& metadata, std::array<double, 3> sizes, std::array<std::string, 3> units) {
  for (std::string& unit : units) unit = plain_unit(unit);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto own = metres_in(units[axis]), common = metres_in(units[2]);
    if (units[axis] != units[2]) sizes[axis] *= own && common ? *own / *common : 0;
    if (!std::isfinite(sizes[axis]) || sizes[axis] < 0) sizes[axis] = 0;
  }
  if (sizes == std::array<double, 3>{}) return;
  metadata.voxel = sizes;
  metadata.unit = units[2];
}

StackPlan parse_imagej_description(const DescribedFile& file, Notes& notes) {
  const auto text = [&](const std::string& key) { return imagej_value(file.description, key); };
  const auto number = [&](const std::string& key) {
    return std::strtod(text(key).c_str(), nullptr);
  };
  const auto count = [&](const std::string& key) { return parse_count(text(key)).value_or(1); };

  StackPlan plan;
  plan.places =
      all_places(file, {{'C', count("channels")}, {'Z', count("slices")}, {'T', count("frames")}});
  const std::size_t images = parse_count(text("images")).value_or(file.pages);
  if (plan.places.size() != images) plan.places = all_places(file, {{'Z', images}});

  // ImageJ has no signed type. It stores such samples 32768 higher, and notes the line that undoes
  // it.
  if (text("cf") == "0" && number("c0") == -32768 && number("c1") == 1) {
    plan.offset = -32768;
    notes.emplace_back("signed values, as ImageJ marks them");
  } else if (!text("cf").empty()) {
    notes.emplace_back("its ImageJ calibration of values is ignored");
  }

  const std::string unit = text("unit");
  const auto unit_of = [&](const std::string& key) { return text(key).empty() ? unit : text(key); };
  if (unit.empty() && text("spacing").empty()) return plan;
  // ImageJ leaves out a spacing of 1.
  const double depth = !text("spacing").empty() ? std::abs(number("spacing"))
                       : count("slices") > 1    ? 1
                                                : 0;
  set_voxel(plan.metadata, {depth, file.spacing[0], file.spacing[1]},
            {unit_of("zunit"), unit_of("yunit"), unit});
  return plan;
}

StackPlan parse_shape_description(const DescribedFile& file) {
  std::vector<std::size_t> shape;
  std::string_view list = after_json_key(file.description, "shape");
  while (consume_any(list, {"[", ", ", ","}))
    shape.push_back(parse_count(take_while(list, is_digit)).value_or(0));
  std::string_view names = after_json_key(file.description, "axes");
  consume(names, "\"");
  names = take_while(names, [](char c) { return c != '"'; });
  const bool named = names.size() == shape.size();

  // The last sizes are those of a page. If they are not, another program has changed the file.
  std::size_t rest = file.page.height * file.page.width * file.page.channels;
  for (; rest > 1; shape.pop_back()) {
    if (shape.empty() || shape.back() == 0 || rest % shape.back() != 0) return {};
    rest /= shape.back();
  }
  // Without names, the last axis that is left is taken for depth, and those before it for time.
  std::vector<StackAxis> axes;
  for (std::size_t i = shape.size(); i-- > 0;) {
    const bool has_depth = std::ranges::count(axes, 'Z', &StackAxis::name) > 0;
    const char name = named && contains("TZC", names[i]) ? names[i] : has_depth ? 'T' : 'Z';
    if (shape[i] != 1) axes.push_back({name, shape[i]});
  }
  StackPlan plan;
  plan.places = all_places(file, axes);
  const bool one_page_for_all = after_json_key(file.description, "truncated").starts_with("true");
  return one_page_for_all || plan.places.size() == file.pages ? plan : StackPlan{};
}

std::string imagej_description(const Raster& raster, std::size_t samples) {
  const Metadata& metadata = raster.metadata;
  const std::size_t channels = raster.channels / samples, slices = raster.frames / metadata.times;
  std::ostringstream text;
  text.precision(15);
  text << "ImageJ=1.11a\nimages=" << channels * raster.frames << '\n';
  if (channels > 1) text << "channels=" << channels << '\n';
  if (slices > 1) text << "slices=" << slices << '\n';
  if (metadata.times > 1) text << "frames=" << metadata.times << '\n';
  if (channels > 1) text << "mode=composite\n";
  if (channels * raster.frames > 1) text << "hyperstack=true\n";
  if (metadata.voxel) {
    const std::string& unit = metadata.unit;
    text << "unit=" << (unit == "µm" ? "micron" : unit.empty() ? "pixel" : unit) << '\n';
    if ((*metadata.voxel)[0] > 0) text << "spacing=" << (*metadata.voxel)[0] << '\n';
  }
  return text.str();
}

}  // namespace files
