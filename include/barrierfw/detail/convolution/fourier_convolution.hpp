#pragma once

#include <cmath>
#include <complex>
#include <unsupported/Eigen/FFT>
#include <utility>
#include <vector>

#include "barrierfw/detail/convolution/extended_axis.hpp"
#include "barrierfw/detail/kernels/blocks.hpp"

namespace barrierfw::detail {

/// The least multiple of 4 that is at least `length` and has no prime factor above 5.
inline Index fourier_length(Index length) {
  for (Index candidate = (length + 3) / 4 * 4;; candidate += 4) {
    Index rest = candidate;
    for (const Index prime : {2, 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return candidate;
  }
}

/// Convolution by the FFT. The image is extended by its margins and then padded, so neither its
/// size nor its boundary matters to the transform.
template <Real Scalar>
class FourierConvolution {
 public:
  FourierConvolution(ExtendedAxis down, ExtendedAxis across, const Matrix<Scalar>& kernel)
      : down_(std::move(down)),
        across_(std::move(across)),
        height_(fourier_length(down_.length())),
        width_(fourier_length(across_.length())),
        gain_(kernel.cwiseAbs().sum()),
        spectrum_(height_ / 2 + 1, width_),
        response_(width_, spectrum_.rows()) {
    const Scalar area = static_cast<Scalar>(height_ * width_);
    transform_columns(kernel.cols(), [&](Index b, Vector<Scalar>& line) {
      line.head(kernel.rows()) = kernel.col(b).reverse() / area;
      return across_.offset(b);
    });
    for_each(spectrum_.rows(), [&](Index k, Worker& worker) {
      worker.row = spectrum_.row(k);
      worker.fft.fwd(&response_(0, k), worker.row.data(), width_);
    });
  }

  /// The time for each pixel, in the multiplications of a `StripConvolution`.
  static double cost(const ExtendedAxis& down, const ExtendedAxis& across) {
    constexpr double for_each_level = 6 + EIGEN_MAX_ALIGN_BYTES / 2.0;  // Only strips vectorise.
    const auto area =
        static_cast<double>(fourier_length(down.length()) * fourier_length(across.length()));
    return for_each_level * area * std::log2(area) /
           static_cast<double>(down.size() * across.size());
  }

  void apply(const Vector<Scalar>& x, Vector<Scalar>& u) {
    const Index rows = down_.size();
    transform_columns(across_.size(), [&](Index j, Vector<Scalar>& line) {
      line.segment(down_.margin(), rows) = x.segment(j * rows, rows);
      down_.extend(line.data());
      return across_.margin() + j;
    });
    across_.for_margins(
        [&](Index position, Index twin) { spectrum_.col(position) = spectrum_.col(twin); });
    filter_rows(/*correlate=*/true);
    for_each(across_.size(), [&](Index j, Worker& worker) {
      worker.fft.inv(worker.line.data(), &spectrum_(0, j), height_);
      u.segment(j * rows, rows) = worker.line.head(rows);
    });
    flush_noise(x, u);
  }

  void adjoint(const Vector<Scalar>& y, Vector<Scalar>& g) {
    const Index rows = down_.size();
    transform_columns(across_.size(), [&](Index j, Vector<Scalar>& line) {
      line.head(rows) = y.segment(j * rows, rows);
      return j;
    });
    filter_rows(/*correlate=*/false);
    across_.for_margins(
        [&](Index position, Index twin) { spectrum_.col(twin) += spectrum_.col(position); });
    for_each(across_.size(), [&](Index j, Worker& worker) {
      worker.fft.inv(worker.line.data(), &spectrum_(0, across_.margin() + j), height_);
      down_.fold(worker.line.data());
      g.segment(j * rows, rows) = worker.line.segment(down_.margin(), rows);
    });
    flush_noise(y, g);
  }

 private:
  using Complex = std::complex<Scalar>;
  using Fft = Eigen::FFT<Scalar>;

  /// What one thread needs.
  struct Worker {
    Worker() { fft.SetFlag(Fft::Unscaled); }

    Fft fft{{}, Fft::HalfSpectrum};
    Vector<Scalar> line;
    Vector<Complex> row, transformed;
  };

  template <std::invocable<Index, Worker&> Visit>
  void for_each(Index lines, Visit visit) {
    const Blocks blocks(lines, 20 * height_, 8);
    if (std::ssize(workers_) < blocks.parts()) {
      workers_.resize(static_cast<std::size_t>(blocks.parts()));
    }
    blocks.for_each([&](Block b) {
      for (Index j = b.first; j < b.first + b.count; ++j) visit(j, at(workers_, b.part));
    });
  }

  /// `fill(j, line)` writes column j over zeros, and returns where its transform goes.
  template <std::invocable<Index, Vector<Scalar>&> Fill>
  void transform_columns(Index count, Fill fill) {
    spectrum_.setZero();
    for_each(count, [&](Index j, Worker& worker) {
      const Index position = fill(j, worker.line.setZero(height_));
      worker.fft.fwd(&spectrum_(0, position), worker.line.data(), height_);
    });
  }

  /// `response_` is that of the flipped kernel, so A correlates with it and A* convolves.
  void filter_rows(bool correlate) {
    for_each(spectrum_.rows(), [&](Index k, Worker& worker) {
      worker.row = spectrum_.row(k);
      worker.transformed.resize(width_);
      worker.fft.fwd(worker.transformed.data(), worker.row.data(), width_);
      if (correlate) {
        worker.transformed.array() *= response_.col(k).array().conjugate();
      } else {
        worker.transformed.array() *= response_.col(k).array();
      }
      worker.fft.inv(worker.row.data(), worker.transformed.data(), width_);
      spectrum_.row(k) = worker.row;
    });
  }

  /// A transform leaves rounding of either sign where the answer is 0, and a logarithm minds.
  void flush_noise(const Vector<Scalar>& in, Vector<Scalar>& out) const {
    const Scalar noise = 4 * epsilon<Scalar> * gain_ * in.cwiseAbs().maxCoeff();
    out = (out.array().abs() <= noise).select(Scalar{0}, out);
  }

  ExtendedAxis down_, across_;
  Index height_, width_;
  Scalar gain_;
  Matrix<Complex> spectrum_;  ///< Of each column: the half that a real transform needs.
  Matrix<Complex> response_;  ///< Transposed, so that the rows of the spectrum read it in order.
  std::vector<Worker> workers_;
};

}  // namespace barrierfw::detail
