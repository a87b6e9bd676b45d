#pragma once

#include <cmath>
#include <utility>
#include <variant>

#include "barrierfw/core/concepts.hpp"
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

/// The convolution of an image with a kernel of any size, centred on the kernel's entry
/// (p, q) = (rows / 2, cols / 2):  (Ax)ᵢⱼ = Σ kernel(a, b) x(i + p − a, j + q − b).
///
/// Images lie in their vectors column by column, as `reshaped()` puts them.
template <Real S = double>
class Convolution {
 public:
  using Scalar = S;

  template <DenseMatrix M>
  Convolution(Index height, Index width, const M& kernel, Boundary boundary = Boundary::periodic,
              ConvolutionMethod method = ConvolutionMethod::fastest)
      : kernel_(checked(height, width, kernel.template cast<S>())),
        down_(height, kernel.rows(), boundary),
        across_(width, kernel.cols(), boundary),
        engine_(std::in_place_type<Strips>, down_, across_, kernel_) {
    if (method == ConvolutionMethod::fourier ||
        (method == ConvolutionMethod::fastest && cost() > Fourier::cost(down_, across_))) {
      engine_.template emplace<Fourier>(down_, across_, kernel_);
    }
  }

  [[nodiscard]] Index rows() const { return down_.size() * across_.size(); }
  [[nodiscard]] Index cols() const { return rows(); }
  /// The method in use: `direct` or `fourier`.
  [[nodiscard]] ConvolutionMethod method() const {
    return std::holds_alternative<Strips>(engine_) ? ConvolutionMethod::direct
                                                   : ConvolutionMethod::fourier;
  }

  /// An estimate of the time of a product, in multiplications for each pixel.
  [[nodiscard]] double cost() const {
    const Strips* strips = std::get_if<Strips>(&engine_);
    return strips != nullptr ? static_cast<double>(strips->cost()) : Fourier::cost(down_, across_);
  }

  void apply(const Vector<S>& x, Vector<S>& u) const {
    std::visit([&](auto& engine) { engine.apply(x, u); }, engine_);
  }

  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    std::visit([&](auto& engine) { engine.adjoint(y, g); }, engine_);
  }

  /// A*1, free of a transform's rounding. Beside a reflecting border it varies, and may be 0.
  [[nodiscard]] Vector<S> column_sums() const {
    const Matrix<S> sums = down_.readers<S>() * kernel_ * across_.readers<S>().transpose();
    return sums.reshaped();
  }

 private:
  using Strips = detail::StripConvolution<S>;
  using Fourier = detail::FourierConvolution<S>;

  static Matrix<S> checked(Index height, Index width, Matrix<S> kernel) {
    detail::require_nonempty(height, width, "image");
    detail::require_nonempty(kernel.rows(), kernel.cols(), "kernel");
    detail::require_entries(kernel, detail::Sign::any, "kernel");
    if (kernel.isZero(0)) throw Error({"kernel"}, "every entry is 0");
    return kernel;
  }

  Matrix<S> kernel_;
  detail::ExtendedAxis down_, across_;
  mutable std::variant<Strips, Fourier> engine_;
};

template <DenseMatrix M, class... Choices>
Convolution(Index, Index, const M&, Choices...) -> Convolution<ScalarOf<M>>;

static_assert(LinearOperator<Convolution<>>);

/// A Gaussian of standard deviation `sigma` pixels, cut off at the radius ⌈4σ⌉, with the sum 1.
template <Real Scalar = double>
Matrix<Scalar> gaussian_kernel(std::type_identity_t<Scalar> sigma) {
  detail::require_entry(sigma, detail::Sign::positive, "sigma");
  if (sigma > 500) throw Error({"sigma"}, "it is above the limit of 500 pixels");
  const auto radius = static_cast<Index>(std::ceil(4 * sigma));
  Vector<Scalar> profile(2 * radius + 1);
  for (Index a = -radius; a <= radius; ++a) {
    const Scalar distance = static_cast<Scalar>(a) / sigma;
    profile[radius + a] = std::exp(-distance * distance / 2);
  }
  profile /= profile.sum();
  return profile * profile.transpose();
}

}  // namespace barrierfw
