// Restores an image, a stack or a volume of photon counts that a known kernel has blurred.

#include "instances/imaging.hpp"
#include "support/imaging/picture.hpp"
#include "support/imaging/restoration.hpp"

namespace {

using barrierfw::DeblurModel, barrierfw::DeblurResult, barrierfw::Error, barrierfw::Index;

struct DeblurFlags : support::ModelFlags {
  std::string kernel, lambda, floor, boundary, defects, picture;
  std::optional<double> max, gain, offset;
  bool normalize = false;

  [[nodiscard]] bool automatic() const { return lambda.empty() && prior_name != "none"; }
};

/// What a flag such as --lambda gives a channel: one number for all, or one for each.
std::optional<double> for_channel(const std::string& flag, const std::string& text,
                                  std::size_t channel, std::size_t channels) {
  if (text.empty()) return std::nullopt;
  const std::vector<double> numbers = support::numbers_in(text);
  if (numbers.size() == 1 || numbers.size() == channels) return numbers[channel % numbers.size()];
  throw Error({flag}, "it must be a number, or one for each channel with commas between them");
}

/// What is the same for every plane.
DeblurModel<> common_model(const DeblurFlags& flags) {
  DeblurModel<> model{.max = flags.max,
                      .prior = flags.prior(),
                      .gamma = flags.gamma,
                      .epsilon = flags.epsilon,
                      .background = flags.background_level().value_or(0),
                      .gain = flags.gain.value_or(1),
                      .offset = flags.offset.value_or(0)};
  if (flags.boundary == "periodic") model.boundary = barrierfw::Boundary::periodic;
  if (flags.boundary == "reflect") model.boundary = barrierfw::Boundary::reflect;
  if (flags.normalize) model.normalize = true;
  model.mask_defects = flags.defects.empty() ? flags.automatic() : flags.defects == "mask";
  return model;
}

/// The first plane with any light chooses the prior and the border for all. Each channel has a λ of
/// its own, which its frames share.
void adopt_choices(DeblurModel<>& model, const DeblurResult<>& chosen) {
  model.lambda = chosen.lambda;
  model.floor = chosen.floor;
  model.prior = chosen.prior;
  if (chosen.gamma > 0) model.gamma = chosen.gamma;
  model.boundary = chosen.boundary;
}

/// The flags that fix what `given` left open.
std::string flags_to_repeat(const DeblurFlags& given, const DeblurResult<>& chosen,
                            const std::vector<double>& lambdas, const std::vector<double>& floors) {
  std::string flags = "--lambda " + support::text_of(lambdas);
  if (!given.prior()) flags += " --prior " + std::string(to_string(chosen.prior));
  if (!given.prior() && chosen.gamma > 0) flags += " --gamma " + support::text_of({chosen.gamma});
  if (given.floor.empty() && std::ranges::max(floors) > 0)
    flags += " --floor " + support::text_of(floors);
  if (given.boundary.empty())
    flags += " --boundary " + support::Restoration::name_of(chosen.boundary);
  if (given.defects.empty()) flags += " --defects mask";
  if (!given.normalize && chosen.normalized) flags += " --normalize";
  return flags;
}

/// Restores every plane, and returns the flags that repeat the choices.
std::string restore_planes(support::Program& program, const DeblurFlags& flags,
                           const support::KernelFile& kernel, support::Planes& planes,
                           support::Restoration& restored) {
  const auto& image = planes.image().channels;
  const auto start = planes.read_alike("start", program.start_path());
  const auto mask = planes.read_alike("mask", flags.mask);
  const auto background =
      planes.read_alike("background", flags.background_level() ? "" : flags.background);
  const barrierfw::Options<> common = program.options_without_start();
  DeblurModel<> model = common_model(flags);
  model.shape = planes.shape();
  model.kernel_shape = kernel.shape;

  std::vector<double> lambdas, floors;
  DeblurResult<> chosen;
  for (std::size_t c = 0; c < image.size(); ++c) {
    model.lambda = for_channel("lambda", flags.lambda, c, image.size());
    model.floor = for_channel("floor", flags.floor, c, image.size());
    if (planes.count() > 1 && !model.floor) model.floor = 0;  // One frame's sky is not another's.
    for (Index k = 0; k < planes.count(); ++k) {
      const Index plane = (planes.count() / 2 + k) % planes.count();  // The middle one chooses.
      planes.turn_to(plane);
      if (!mask.empty()) model.mask = planes.of(mask, c, plane).array() != 0;
      if (!background.empty()) model.background = planes.of(background, c, plane);
      barrierfw::Options<> options = restored.next_options(common);
      if (!start.empty()) options.start = planes.of(start, c, plane).reshaped();

      const DeblurResult<>& result =
          restored.add(c, plane,
                       barrierfw::poisson_deblur(planes.of(image, c, plane), kernel.taps, model,
                                                 std::move(options)));

      model.normalize = result.normalized;
      if (result.theta > 0 || chosen.theta == 0) chosen = result;
      if (result.theta > 0 && flags.automatic()) adopt_choices(model, result);
    }
    lambdas.push_back(model.lambda.value_or(0));
    floors.push_back(model.floor.value_or(0));
  }
  if (!flags.automatic() && !chosen.normalized && std::abs(std::log(chosen.kernel_sum)) > 0.1) {
    program.warn("the kernel sums to " + barrierfw::detail::show(chosen.kernel_sum) +
                 ", and the image is divided by that; --normalize scales the kernel to the sum 1");
  }
  restored.note_repairs(program);
  return flags.automatic() ? flags_to_repeat(flags, chosen, lambdas, floors) : "";
}

/// The input beside the result, at the same mean brightness. A volume is seen from above, and a
/// stack by its middle frame.
void draw_both(const std::string& path, const support::Planes& planes,
               const std::vector<files::RowMatrix>& restored, double offset) {
  std::vector<files::RowMatrix> both;
  for (std::size_t c = 0; c < restored.size(); ++c) {
    const auto before =
        planes.of(planes.image().channels, c, planes.count() / 2).transpose().array();
    const auto after = planes.of(restored, c, planes.count() / 2).transpose();
    const files::RowMatrix light = (before > offset).select(before - offset, 0.0);
    const double scale = light.sum() > 0 ? after.sum() / light.sum() : 0;
    const Index height = planes.image().height();
    both.emplace_back(height, 2 * after.cols()) << scale * support::projection(light, height),
        support::projection(after, height);
  }
  support::write_picture(path, std::move(both));
}

}  // namespace

int main(int argc, char** argv) {
  std::string image_file;
  DeblurFlags flags;
  support::Program program("deblur",
                           "Restores a blurred image of photon counts. Without --lambda it chooses "
                           "whatever is not given.",
                           support::image_types);
  program.input("IMAGE", image_file, "The counts: PNG, TIFF, FITS, .npy or a table");
  program.option("--kernel", flags.kernel,
                 "The blur: a file, gaussian:SIGMA, or gaussian:SZ,SY,SX for a volume");
  program.option("--lambda", flags.lambda,
                 "The weight of the prior, or one for each channel (chosen)");
  flags.add_to(program, "chosen, or tv with --lambda");
  program.option("--gain", flags.gain, "The camera's numbers for each photon (1)");
  program.option("--offset", flags.offset, "The camera's number for no light (0)");
  program.option("--floor", flags.floor, "The least value of a restored pixel, such as the sky's");
  program.option("--max", flags.max, "The greatest value of a restored pixel (no limit)");
  program.choice("--boundary", flags.boundary, {"periodic", "reflect"},
                 "What lies beyond the border (chosen, or periodic with --lambda)");
  program.choice("--defects", flags.defects, {"mask", "keep"},
                 "What to do with hot pixels and dead lines (mask, or keep with --lambda)");
  program.flag("--normalize", flags.normalize, "Scale the kernel to the sum 1");
  program.option("--picture", flags.picture, "Draw the image before and after to this .png file");
  program.sample({"@blurred.png", "--kernel", "gaussian:1.5"});

  return program.run(argc, argv, [&] {
    if (!flags.picture.empty()) files::check_output_path(flags.picture, {".png"});
    const support::KernelFile kernel = support::read_kernel(program, flags.kernel);
    support::Planes planes(program, image_file, kernel.shape.axes() > 2);
    const files::Image& image = planes.image();
    if (!program.output_path().empty()) {
      files::check_image_path(program.output_path(), image.frames, image.channels.size());
    }
    if (planes.count() > 1) {
      program.note(
          "each frame is restored by itself; a kernel with three axes makes them a volume");
    }

    support::Restoration restored(planes);
    const std::string choices = restore_planes(program, flags, kernel, planes, restored);

    support::Answer answer = restored.answer(choices);
    if (!flags.picture.empty())
      draw_both(flags.picture, planes, restored.channels(), flags.offset.value_or(0));
    answer.write_x = [&program, x = std::move(restored.channels()), depth = image.bit_depth,
                      frames = image.frames, metadata = image.metadata](const std::string& path) {
      support::write_image(program, path, x, depth, frames, metadata);
    };
    return answer;
  });
}
