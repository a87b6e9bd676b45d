#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "barrierfw/problems/imaging/blurred_image.hpp"
#include "barrierfw/problems/imaging/defects.hpp"
#include "barrierfw/problems/imaging/prior_search.hpp"
#include "barrierfw/problems/imaging/survey.hpp"

namespace barrierfw::detail {

/// The priors that are tried when none is named, and the λ at which each usually does best.
///
/// On a star field they predict about equally well, and `curvature` keeps the stars sharpest, so it
/// comes first. Total variation is slow and makes steps of slopes, so it must win clearly, the more
/// so on a large image. It is not tried on a volume, where it also needs half as much memory again.
template <Real Scalar>
std::vector<Candidate<Scalar>> deblur_candidates(const DeblurModel<Scalar>& model,
                                                 std::optional<Prior> named,
                                                 const PoissonImage<Scalar>& data) {
  const auto candidate = [&](Prior prior, std::optional<Scalar> gamma, double handicap) {
    Regulariser<Scalar> r = regulariser_of(model, prior, data.level());
    r.gamma = gamma.value_or(r.gamma);
    r.lambda = prior == Prior::tv ? Scalar(0.14) : Scalar(0.3) + r.gamma / 40;
    r.floor = model.floor.value_or(0);
    return Candidate<Scalar>{r, handicap};
  };
  if (named) return {candidate(*named, {}, 0)};
  if (model.gamma || model.epsilon) {
    throw Error({model.gamma ? "gamma" : "epsilon"}, "it needs the prior smooth or curvature");
  }
  // At γ = 6, `smooth` keeps edges as total variation does, and is better on photographs.
  std::vector all{candidate(Prior::curvature, {}, 0), candidate(Prior::smooth, 6, 0)};
  const Index pixels = data.shape.pixels();
  if (data.shape[0] * data.shape[1] == pixels) {
    all.push_back(candidate(Prior::tv, {}, pixels > Index{512} * 512 ? 0.05 : 0.015));
  }
  return all;
}

/// Where the blurred counts still change under the blur: the image's structure, with little noise.
template <Real Scalar>
Vector<Scalar> structure_in(const PoissonImage<Scalar>& data, Scalar gain) {
  const Index pixels = data.counts.size();
  const Scalar mean = data.level() * gain;
  Vector<Scalar> once(pixels), twice = data.counts.array().isNaN().select(1, data.counts / mean);
  data.system.apply(twice / gain, once);
  data.system.apply(once / gain, twice);
  // The brightness decides only for a kernel that does not blur.
  return (once - twice).cwiseAbs2() + epsilon<Scalar> * once;
}

/// Chooses what the model leaves open of the prior, λ and the floor. Of a large image, one window
/// is searched.
template <Real Scalar>
Regulariser<Scalar> choose_regulariser(const PoissonImage<Scalar>& data,
                                       const Kernel<Scalar>& kernel,
                                       const DeblurModel<Scalar>& model, std::optional<Prior> named,
                                       const Interrupt& interrupted) {
  // Pixels. More would choose a little more steadily, and take that much longer.
  constexpr Index effort = 1 << 15;
  const std::vector<Candidate<Scalar>> candidates = deblur_candidates(model, named, data);
  const Scalar gain = kernel.taps.sum(), mean = data.level() * gain;
  if (mean == 0) {
    Regulariser<Scalar> any = candidates[0].regulariser;
    any.lambda = 0;
    return any;
  }
  const double deviation = root_noise(data.counts, data.shape);
  const double noise = std::clamp(2 * deviation / std::sqrt(static_cast<double>(mean)), 1e-4, 1.0);
  Scalar floor = 0;
  if (!model.floor && data.background.size() == 0) {
    const double sky = likely_floor(data.counts, data.shape, deviation) / static_cast<double>(gain);
    floor = static_cast<Scalar>(rounded(sky, 3));
  }
  const auto search = [&](PoissonImage<Scalar> sample) {
    const Scalar tried = floor < sample.max ? floor : 0;
    return PriorSearch<Scalar>({std::move(sample), effort, noise, interrupted})
        .choose(candidates, tried);
  };

  Indices least;
  for (Index axis = 0; axis < data.shape.axes(); ++axis) least.push_back(2 * kernel.shape[axis]);
  const Shape size = shrunk(data.shape, Shape(least), data.shape[2] > 1 ? 4 * effort : 2 * effort);
  if (size == data.shape) return search(data);
  const Window window = typical_window(structure_in(data, gain), data.shape, size);
  const Convolution<Scalar> blur(size, kernel.taps, kernel.shape, Boundary::reflect);
  return search(blurred_image(blur, kernel, Boundary::reflect, size, window.of(data.counts),
                              window.of(data.background), model.max));
}

}  // namespace barrierfw::detail
