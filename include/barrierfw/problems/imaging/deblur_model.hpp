#pragma once

#include <optional>
#include <vector>

#include "barrierfw/core/result.hpp"
#include "barrierfw/core/shape.hpp"
#include "barrierfw/operators/boundary.hpp"
#include "barrierfw/problems/imaging/model.hpp"

namespace barrierfw {

/// The choices in deblurring. With a λ, and nothing else, the model is the paper's (1.5). Without
/// one, the call chooses λ and whatever else is left open, and its result says what it chose.
template <Real Scalar = double>
struct DeblurModel {
  /// λ ≥ 0, the weight of the prior. By default, the one that best predicts held-out counts.
  std::optional<Scalar> lambda{};
  /// M > 0, the greatest value of a pixel. The default is too high to bind.
  std::optional<Scalar> max{};
  /// What lies beyond the border.
  Boundary boundary = Boundary::automatic;
  /// With a λ the default is `tv`. `none` needs no λ, and makes no choices.
  std::optional<Prior> prior{};
  /// γ of a `RelativeDifference`: by default 2 for `smooth`, and 0 for `curvature`.
  std::optional<Scalar> gamma{};
  /// ε of a `RelativeDifference`: by default a thousandth of the image's mean level.
  std::optional<Scalar> epsilon{};
  /// In photons.
  Background<Scalar> background{};
  /// True at the pixels to leave out, or empty. Pixels that are NaN are left out too.
  Matrix<bool> mask{};
  /// The camera's numbers for each photon: the counts are (image − offset) / gain.
  Scalar gain = 1;
  /// The camera's number for no light.
  Scalar offset = 0;
  /// The least value of a pixel, such as the level of the sky. The prior acts on x − floor. With a
  /// λ or a background the default is 0.
  std::optional<Scalar> floor{};
  /// Whether to mask hot pixels and dead lines. The default is to do so if λ is chosen.
  std::optional<bool> mask_defects{};
  /// Whether to scale the kernel to the sum 1. The default is to do so if λ is chosen, and the sum
  /// is above 1.
  std::optional<bool> normalize{};
  /// For a volume: the shape of the image's entries, taken column by column.
  Shape shape{};
  /// The same for the kernel.
  Shape kernel_shape{};
};

/// `x` is the restored image, in photons. The certificate is for the model that the members name.
template <Real Scalar = double>
struct DeblurResult : Result<Scalar, Matrix<Scalar>> {
  Scalar lambda = 0;  ///< The weight of the prior.
  Scalar max = 0;     ///< The bound on a pixel.
  /// The misfit of x to the counts, over the misfit that Poisson noise explains. Below 1, x fits
  /// some of the noise; above 1, it misses some of the signal, or the gain is above that given.
  Scalar discrepancy = 0;
  Prior prior = Prior::tv;                 ///< As given or chosen.
  Scalar gamma = 0;                        ///< Of `smooth` or `curvature`, and otherwise 0.
  Scalar epsilon = 0;                      ///< The same.
  Scalar floor = 0;                        ///< As given or chosen.
  Boundary boundary = Boundary::periodic;  ///< Never `automatic`.
  Scalar kernel_sum = 1;                   ///< Before any normalising.
  bool normalized = false;                 ///< Whether the kernel was divided by its sum.
  std::vector<Index> defects{};            ///< The pixels that were masked as defects, as in x(i).
  Index missing = 0;                       ///< How many pixels were NaN.
  Index clipped = 0;                       ///< How many were below the offset, and count as 0.
  Index clipped_taps = 0;  ///< How many kernel entries were negative, and count as 0.
};

}  // namespace barrierfw
