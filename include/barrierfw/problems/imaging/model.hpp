#pragma once

#include <string_view>

#include "barrierfw/core/types.hpp"

// What the models of deblurring and of PET have in common.

namespace barrierfw {

/// The R in  Σ (uⱼ − yⱼ ln uⱼ) + λ R(x).
enum class Prior {
  tv,         ///< `TotalVariation`, as in the paper. It suits flat regions with edges.
  smooth,     ///< `RelativeDifference` of order 1. It suits photographs, cells and PET.
  curvature,  ///< `RelativeDifference` of order 2. It suits stars and filaments.
  none,       ///< R = 0: the most likely image, noise and all.
};

/// The enumerator's name.
constexpr std::string_view to_string(Prior prior) {
  switch (prior) {
    case Prior::tv:
      return "tv";
    case Prior::smooth:
      return "smooth";
    case Prior::curvature:
      return "curvature";
    case Prior::none:
      break;
  }
  return "none";
}

/// The b ≥ 0 in u = Ax + b: the mean counts that do not come from the image, such as stray light or
/// a scanner's randoms. It is made from one number, or from a matrix of the size of the counts.
template <Real Scalar = double>
class Background {
 public:
  /// The same everywhere.
  Background(Scalar level = 0) : values_(Matrix<Scalar>::Constant(1, 1, level)) {}

  /// One for each count. They are copied.
  template <DenseMatrix M>
  Background(const M& values) : values_(values.template cast<Scalar>()) {}

  /// The values as given. A single number is a 1 × 1 matrix.
  [[nodiscard]] const Matrix<Scalar>& values() const { return values_; }

 private:
  Matrix<Scalar> values_;
};

}  // namespace barrierfw
