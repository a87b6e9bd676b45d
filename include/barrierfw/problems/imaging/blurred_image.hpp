#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/operators/convolution.hpp"
#include "barrierfw/problems/imaging/deblur_model.hpp"
#include "barrierfw/problems/imaging/poisson_image.hpp"

namespace barrierfw::detail {

/// The shape that a model gives for a matrix's entries, or else the matrix's own.
inline Shape shape_for(const Shape& given, Index rows, Index cols, const char* argument) {
  if (given.axes() == 0) return shape_of(rows, cols, argument);
  require_size(rows * cols, given.pixels(), argument, "place in its shape");
  return given;
}

/// A checked kernel: nonnegative, and normalised if the model asks for that.
template <Real Scalar>
struct Kernel {
  Kernel(Matrix<Scalar> given, const DeblurModel<Scalar>& model, bool automatic)
      : shape(shape_for(model.kernel_shape, given.rows(), given.cols(), "kernel")) {
    require_entries(given, Sign::any, "kernel");
    // A kernel that was measured has noise around 0, but no real negative lobe.
    clipped = clip_negatives(given, Scalar(0.1), "kernel");
    sum = given.sum();
    if (sum == 0) throw Error({"kernel"}, "every entry is 0");
    // A sum that is 1 but for the digits of a file is left alone.
    normalized = model.normalize.value_or(automatic && sum > Scalar(1.0001));
    taps = given.reshaped() / (normalized ? sum : 1);
  }

  Shape shape;
  Vector<Scalar> taps;
  Index clipped = 0;
  Scalar sum = 0;
  bool normalized = false;
};

/// The model's data for a blurred image. It borrows `blur`, the convolution with `kernel`.
template <Real Scalar>
PoissonImage<Scalar> blurred_image(const Convolution<Scalar>& blur, const Kernel<Scalar>& kernel,
                                   Boundary boundary, Shape shape, Vector<Scalar> counts,
                                   Vector<Scalar> background, std::optional<Scalar> max) {
  if (max) require_entry(*max, Sign::positive, "max");
  PoissonImage<Scalar> data{products_of(blur),
                            std::move(shape),
                            std::move(counts),
                            std::move(background),
                            blur.column_sums(),
                            0,
                            0};
  const auto sums = data.sensitivity.array();
  const Scalar theta = data.theta(), least = (sums > 0).select(sums, infinity<Scalar>).minCoeff();
  // Dimming the brightest pixels together cannot raise TV. So at an optimum one of them explains no
  // more counts than it reaches, and a reflecting border lets it reach each tap twice on each axis.
  auto reach = static_cast<Scalar>((kernel.taps.array() > 0).count());
  if (boundary == Boundary::reflect) reach *= std::exp2(static_cast<Scalar>(kernel.shape.axes()));
  const Scalar brightest = std::min(theta, reach * observed(data.counts).maxCoeff()) / least;
  // Beside a mask no such argument holds, so there the bound is part of the model.
  const bool has_mask = data.counts.hasNaN();
  data.max = max.value_or(has_mask ? brightest : theta / least);
  data.brightest = has_mask ? data.max : std::min(data.max, brightest);
  if (theta > 0 && !(std::isnormal(std::min(data.max, data.level())) && std::isfinite(data.max))) {
    throw Error({"kernel"}, "at its scale, the restored image is out of range");
  }
  if (has_mask) data.update_sensitivity();
  return data;
}

/// Throws unless `start` is empty, or an image in the box. It names a pixel by row and column.
template <Real Scalar>
void require_start(const Vector<Scalar>& start, Index rows, Index cols, Scalar max) {
  if (start.size() == 0) return;
  require_size(start.size(), rows * cols, "start", "pixel");
  const auto x = Matrix<Scalar>::Map(start.data(), rows, cols);
  require_entries(x, Sign::nonnegative, "start");
  if (Index i = 0, j = 0; x.maxCoeff(&i, &j) > max) {
    throw Error({"start", i, j}, show(x(i, j)) + " is above the maximum, " + show(max));
  }
}

}  // namespace barrierfw::detail
