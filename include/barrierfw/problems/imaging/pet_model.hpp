#pragma once

#include <optional>

#include "barrierfw/core/result.hpp"
#include "barrierfw/core/shape.hpp"
#include "barrierfw/problems/imaging/model.hpp"

namespace barrierfw {

/// The choices in PET. The defaults give the paper's (1.8).
template <Real Scalar = double>
struct PetModel {
  /// Any prior but `none` needs the `shape`. `smooth` is the usual one.
  Prior prior = Prior::none;
  /// λ ≥ 0, the weight of the prior. By default, the one that best predicts held-out counts.
  std::optional<Scalar> lambda{};
  /// γ of a `RelativeDifference`: by default 2 for `smooth`, and 0 for `curvature`.
  std::optional<Scalar> gamma{};
  /// ε of a `RelativeDifference`: by default a thousandth of the image's mean level.
  std::optional<Scalar> epsilon{};
  /// The mean counts of randoms and scatter in each bin.
  Background<Scalar> background{};
  /// True at the bins to leave out, or empty. Counts that are NaN are left out too.
  Matrix<bool> mask{};
  /// The image or volume that the voxels form.
  Shape shape{};
};

/// `x` has the mean emissions of each voxel. The certificate is for the model that the members
/// name.
template <Real Scalar = double>
struct PetResult : Result<Scalar> {
  /// The sum of each column of the system, over the bins that are not masked. Where it is 0 the
  /// data says nothing: a prior fills the voxel in from its neighbours, and without one it is 0.
  Vector<Scalar> sensitivity{};
  Scalar lambda = 0;   ///< The weight of the prior.
  Scalar gamma = 0;    ///< Of `smooth` or `curvature`, and otherwise 0.
  Scalar epsilon = 0;  ///< The same.
  Scalar max = 0;  ///< The bound on a voxel that the certificate assumes. It is too high to bind.
  Index missing = 0;  ///< How many counts were NaN.
  Index clipped = 0;  ///< How many were slightly negative, and count as 0.
};

}  // namespace barrierfw
