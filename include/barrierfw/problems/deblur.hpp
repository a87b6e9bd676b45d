#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "barrierfw/detail/storage/dense_view.hpp"
#include "barrierfw/problems/imaging/deblur_choice.hpp"
#include "barrierfw/problems/imaging/discrepancy.hpp"

namespace barrierfw {
namespace detail {

/// The counts of an image, column by column, and NaN where masked. They are computed anew when they
/// are needed again, which saves a volume of memory during the solve.
template <Real Scalar>
std::pair<Vector<Scalar>, Repairs> counts_of(const DenseView<Scalar>& image,
                                             const DeblurModel<Scalar>& model) {
  Vector<Scalar> counts(image.rows() * image.cols());
  auto grid = Matrix<Scalar>::Map(counts.data(), image.rows(), image.cols());
  image.visit([&](const auto& values) { grid = values; });
  const Repairs repairs = to_photon_counts(grid, model.mask, "image", model.gain, model.offset);
  return {std::move(counts), repairs};
}

template <Real Scalar>
DeblurResult<Scalar> solve_deblur(DenseView<Scalar> image, const Matrix<Scalar>& given_kernel,
                                  const DeblurModel<Scalar>& model, Options<Scalar> options) {
  const Watch watch(options);
  if (!options.tolerance) options.tolerance = std::max(1e-6, default_tolerance<Scalar>);
  const bool automatic = !model.lambda && model.prior != Prior::none;
  const Index rows = image.rows(), cols = image.cols();
  const Shape shape = shape_for(model.shape, rows, cols, "image");
  const Kernel<Scalar> kernel(given_kernel, model, automatic);

  auto [counts, repairs] = counts_of(image, model);
  Indices defects;
  if (model.mask_defects.value_or(automatic)) {
    defects = DefectFinder(counts, shape).find(kernel.taps, kernel.shape);
    for (const Index i : defects) counts[i] = masked<Scalar>;
  }
  Boundary boundary = model.boundary;
  if (boundary == Boundary::automatic) {
    boundary = automatic ? likely_boundary(counts, shape, kernel.shape) : Boundary::periodic;
  }
  const Convolution<Scalar> blur(shape, kernel.taps, kernel.shape, boundary);
  PoissonImage<Scalar> data =
      blurred_image(blur, kernel, boundary, shape, std::move(counts),
                    background_for(model.background, rows, cols), model.max);
  const Scalar max = data.max, floor = model.floor.value_or(0);
  require_start(options.start, rows, cols, model.max.value_or(infinity<Scalar>));
  require_entry(floor, Sign::nonnegative, "floor");
  if (floor >= max && max > 0) throw Error({"floor"}, "it is not below the maximum, " + show(max));

  // The paper's plain methods go with the paper's prior.
  std::optional<Prior> named = model.prior;
  if (!named && !(automatic && options.is_fast())) named = Prior::tv;
  Regulariser<Scalar> r;
  std::optional<Status> cut_short;
  if (automatic) {
    SearchWatch search(options, rows * cols, rows * cols);
    r = choose_regulariser(data, kernel, model, named, search);
    cut_short = search.cause();
  } else {
    r = regulariser_of(model, *named, data.level());
    r.floor = floor;
  }
  if (options.start.size() == 0 && !options.is_fast()) options.start = observed(data.counts);
  Result<Scalar> flat = restore(std::move(data), r, std::move(options));

  Vector<Scalar> fitted = counts_of(image, model).first, means(fitted.size());
  for (const Index i : defects) fitted[i] = masked<Scalar>;
  blur.apply(flat.x, means);
  if (const auto b = background_for(model.background, rows, cols); b.size() > 0) means += b;
  Matrix<Scalar> x = Matrix<Scalar>::Map(flat.x.data(), rows, cols);
  DeblurResult<Scalar> result{{std::move(flat), std::move(x)},
                              r.lambda,
                              max,
                              static_cast<Scalar>(discrepancy(fitted, means)),
                              r.prior,
                              r.gamma,
                              r.epsilon,
                              r.floor,
                              boundary,
                              kernel.sum,
                              kernel.normalized,
                              std::move(defects),
                              repairs.missing,
                              repairs.clipped,
                              kernel.clipped};
  result.status = cut_short.value_or(result.status);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace detail

/// Restores an image or a volume of photon counts y that a known kernel has blurred: the x in
/// [floor, M] that minimises  Σ (uⱼ − yⱼ ln uⱼ) + λ R(x − floor)  with u = Ax + b, where A is the
/// `Convolution` with the kernel, and j runs over the pixels that are not masked.
///
/// The default tolerance is 1e-6. A start, and the x and y that an observer sees, are images laid
/// out column by column, as by `reshaped()`; the x of an interim report lacks the floor. While λ is
/// being chosen, the observer gets interim reports only. That search may take half of the time
/// limit, and the status says if it was cut.
template <DenseMatrix Image, DenseMatrix Kernel>
DeblurResult<ScalarOf<Image>> poisson_deblur(const Image& image, const Kernel& kernel,
                                             const DeblurModel<ScalarOf<Image>>& model,
                                             Options<ScalarOf<Image>> options = {}) {
  using Scalar = ScalarOf<Image>;
  return detail::solve_deblur(detail::DenseView<Scalar>(image),
                              Matrix<Scalar>(kernel.template cast<Scalar>()), model,
                              std::move(options));
}

/// The same with every choice left to the call.
template <DenseMatrix Image, DenseMatrix Kernel>
DeblurResult<ScalarOf<Image>> poisson_deblur(const Image& image, const Kernel& kernel,
                                             Options<ScalarOf<Image>> options = {}) {
  return poisson_deblur(image, kernel, DeblurModel<ScalarOf<Image>>{}, std::move(options));
}

}  // namespace barrierfw
