#pragma once

#include <cmath>
#include <utility>
#include <variant>
#include <vector>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/shape.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/convolution/fourier_convolution.hpp"
#include "barrierfw/detail/convolution/strip_convolution.hpp"

namespace barrierfw {

/// How a `Convolution` is computed.
enum class ConvolutionMethod {
  fastest,  ///< Whichever of the others should be.
  direct,   ///< Sums of products, which exploit a separable, symmetric or sparse kernel.
  fourier,  ///< The FFT. Its rounding is relative to the brightest pixel, not to each.
};

/// The convolution of an image or a volume with a kernel of any size, centred on the kernel's entry
/// (p, q) = (rows / 2, cols / 2):  (Ax)ᵢⱼ = Σ kernel(a, b) x(i + p − a, j + q − b), and likewise
/// along further axes.
///
/// Images lie in their vectors column by column, as `reshaped()` puts them.
template <Real S = double>
class Convolution {
 public:
  using Scalar = S;

  /// For an image of two axes.
  template <DenseMatrix M>
  Convolution(Index height, Index width, const M& kernel, Boundary boundary = Boundary::periodic,
              ConvolutionMethod method = ConvolutionMethod::fastest)
      : Convolution(detail::shape_of(height, width, "image"), kernel,
                    detail::shape_of(kernel.rows(), kernel.cols(), "kernel"), boundary, method) {}

  /// For any number of axes. The entries of `kernel`, column by column, have the shape `taps`.
  template <DenseMatrix M>
  Convolution(const Shape& image, const M& kernel, const Shape& taps,
              Boundary boundary = Boundary::periodic,
              ConvolutionMethod method = ConvolutionMethod::fastest)
      : pixels_(image.pixels()),
        kernel_(checked(image, kernel.template cast<S>(), taps)),
        axes_(extended(image, taps, boundary)),
        engine_(std::in_place_type<Strips>, axes_, kernel_) {
    if (method == ConvolutionMethod::fourier ||
        (method == ConvolutionMethod::fastest && cost() > Fourier::cost(axes_))) {
      engine_.template emplace<Fourier>(axes_, kernel_);
    }
  }

  /// The number of pixels.
  [[nodiscard]] Index rows() const { return pixels_; }
  /// The number of pixels.
  [[nodiscard]] Index cols() const { return pixels_; }
  /// The method in use: `direct` or `fourier`.
  [[nodiscard]] ConvolutionMethod method() const {
    return std::holds_alternative<Strips>(engine_) ? ConvolutionMethod::direct
                                                   : ConvolutionMethod::fourier;
  }

  /// An estimate of the time of a product, in multiplications for each pixel.
  [[nodiscard]] double cost() const {
    const Strips* strips = std::get_if<Strips>(&engine_);
    return strips != nullptr ? static_cast<double>(strips->cost()) : Fourier::cost(axes_);
  }

  /// u = Ax.
  void apply(const Vector<S>& x, Vector<S>& u) const {
    std::visit([&](auto& engine) { engine.apply(x, u); }, engine_);
  }

  /// g = A*y.
  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    std::visit([&](auto& engine) { engine.adjoint(y, g); }, engine_);
  }

  /// A*1, free of a transform's rounding. Beside a reflecting border it varies, and may be 0.
  [[nodiscard]] Vector<S> column_sums() const {
    // Each product turns the taps of the first axis into pixels, and makes that axis the last.
    Vector<S> sums = kernel_;
    for (const detail::ExtendedAxis& axis : axes_) {
      const Index rest = sums.size() / axis.taps();
      Vector<S> next(rest * axis.size());
      Matrix<S>::Map(next.data(), rest, axis.size()).noalias() =
          Matrix<S>::Map(sums.data(), axis.taps(), rest).transpose() *
          axis.readers<S>().transpose();
      sums.swap(next);
    }
    return sums;
  }

 private:
  using Strips = detail::StripConvolution<S>;
  using Fourier = detail::FourierConvolution<S>;

  static Vector<S> checked(const Shape& image, const Matrix<S>& kernel, const Shape& taps) {
    if (image.axes() == 0) throw Error({"image"}, "its shape has no axes");
    detail::require_nonempty(kernel.rows(), kernel.cols(), "kernel");
    detail::require_size(kernel.size(), taps.pixels(), "kernel", "place in its shape");
    detail::require_entries(kernel, detail::Sign::any, "kernel");
    if (kernel.isZero(0)) throw Error({"kernel"}, "every entry is 0");
    return kernel.reshaped();
  }

  static std::vector<detail::ExtendedAxis> extended(const Shape& image, const Shape& taps,
                                                    Boundary boundary) {
    std::vector<detail::ExtendedAxis> axes;
    for (Index axis = 0; axis < std::max({Index{2}, image.axes(), taps.axes()}); ++axis) {
      axes.emplace_back(image[axis], taps[axis], boundary);
    }
    return axes;
  }

  Index pixels_;
  Vector<S> kernel_;
  std::vector<detail::ExtendedAxis> axes_;
  mutable std::variant<Strips, Fourier> engine_;
};

/// The scalar is the kernel's.
template <DenseMatrix M, class... Choices>
Convolution(Index, Index, const M&, Choices...) -> Convolution<ScalarOf<M>>;

/// The scalar is the kernel's.
template <DenseMatrix M>
Convolution(const Shape&, const M&, const Shape&, Boundary = {}, ConvolutionMethod = {})
    -> Convolution<ScalarOf<M>>;

static_assert(LinearOperator<Convolution<>>);

/// A Gaussian along one axis, of standard deviation `sigma` pixels, cut off at the radius ⌈4σ⌉,
/// with the sum 1. The kernel of a volume is the outer product of one for each axis.
template <Real Scalar = double>
Vector<Scalar> gaussian_profile(std::type_identity_t<Scalar> sigma) {
  detail::require_entry(sigma, detail::Sign::positive, "sigma");
  if (sigma > 500) throw Error({"sigma"}, "it is above the limit of 500 pixels");
  const auto radius = static_cast<Index>(std::ceil(4 * sigma));
  Vector<Scalar> profile(2 * radius + 1);
  for (Index a = -radius; a <= radius; ++a) {
    const Scalar distance = static_cast<Scalar>(a) / sigma;
    profile[radius + a] = std::exp(-distance * distance / 2);
  }
  return profile / profile.sum();
}

/// The `gaussian_profile` along both axes of an image.
template <Real Scalar = double>
Matrix<Scalar> gaussian_kernel(std::type_identity_t<Scalar> sigma) {
  const Vector<Scalar> profile = gaussian_profile<Scalar>(sigma);
  return profile * profile.transpose();
}

}  // namespace barrierfw
