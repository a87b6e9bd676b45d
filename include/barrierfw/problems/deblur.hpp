#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "barrierfw/problems/imaging/blurred_image.hpp"
#include "barrierfw/problems/imaging/discrepancy.hpp"

namespace barrierfw {

/// The choices in (1.5).
template <Real Scalar = double>
struct DeblurModel {
  /// λ ≥ 0, the weight of total variation. By default it is chosen so that the result's
  /// `discrepancy` is 1. The observer then sees several rough solves before the last one.
  std::optional<Scalar> lambda{};
  /// M > 0, the greatest value of a pixel. By default Σy / least column sum, which cannot bind.
  std::optional<Scalar> max{};
  Boundary boundary = Boundary::periodic;
};

/// `x` is the restored image, and the objective is (1.5) with the λ and M here.
template <Real Scalar = double>
struct DeblurResult : Result<Scalar, Matrix<Scalar>> {
  Scalar lambda = 0;
  Scalar max = 0;
  /// The misfit of x to the counts, over the misfit that Poisson noise explains. Below 1, x fits
  /// some of the noise; above 1, it misses some of the signal.
  Scalar discrepancy = 0;
};

namespace detail {

template <Real Scalar>
DeblurResult<Scalar> solve_deblur(DenseView<Scalar> image, const Matrix<Scalar>& kernel,
                                  const DeblurModel<Scalar>& model, Options<Scalar> options) {
  const Watch watch(options);
  const BlurredImage<Scalar> data(image, kernel, model.boundary, model.max);
  if (model.lambda) require_entry(*model.lambda, Sign::nonnegative, "lambda");
  data.require_start(options.start);
  if (!options.tolerance) options.tolerance = std::max(1e-6, default_tolerance<Scalar>);

  auto [lambda, flat] =
      model.lambda
          ? Restoration<Scalar>{*model.lambda, data.restore(*model.lambda, std::move(options))}
          : restore_by_discrepancy(data, std::move(options));
  const auto ratio = static_cast<Scalar>(discrepancy(data, flat.x));
  Matrix<Scalar> x = Matrix<Scalar>::Map(flat.x.data(), image.rows(), image.cols());
  flat.seconds = watch.seconds();
  return {{std::move(flat), std::move(x)}, lambda, data.max(), ratio};
}

}  // namespace detail

/// Restores an image of photon counts that a known kernel has blurred: the x in [0, M] that
/// minimises  Σ (Ax)ⱼ − Σ yⱼ ln (Ax)ⱼ + λ TV(x),  (1.5), where A is the `Convolution` with the
/// kernel as given. The default tolerance is 1e-6. A start, and the x and y that an observer sees,
/// are images laid out column by column, as by `reshaped()`.
template <DenseMatrix Image, DenseMatrix Kernel>
DeblurResult<ScalarOf<Image>> poisson_deblur(const Image& image, const Kernel& kernel,
                                             const DeblurModel<ScalarOf<Image>>& model,
                                             Options<ScalarOf<Image>> options = {}) {
  using Scalar = ScalarOf<Image>;
  return detail::solve_deblur(detail::DenseView<Scalar>(image),
                              Matrix<Scalar>(kernel.template cast<Scalar>()), model,
                              std::move(options));
}

template <DenseMatrix Image, DenseMatrix Kernel>
DeblurResult<ScalarOf<Image>> poisson_deblur(const Image& image, const Kernel& kernel,
                                             Options<ScalarOf<Image>> options = {}) {
  return poisson_deblur(image, kernel, DeblurModel<ScalarOf<Image>>{}, std::move(options));
}

}  // namespace barrierfw
