#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "barrierfw/detail/convolution/transform_grid.hpp"

namespace barrierfw::detail {

/// Convolution by the FFT, one axis after another. Each line is extended by its margins and padded
/// as it is transformed, so neither the image's size nor its boundary matters.
///
/// The image is real, so the first axis keeps half of its frequencies. They lie across the lanes of
/// the spectrum's entries, and the other axes transform that many lines at once.
template <Real Scalar>
class FourierConvolution {
 public:
  /// There are at least two axes.
  FourierConvolution(const std::vector<ExtendedAxis>& axes, const Vector<Scalar>& kernel)
      : gain_(kernel.cwiseAbs().sum()) {
    LineMaps whole;
    for (const ExtendedAxis& axis : axes) {
      const Index length = transforms_.emplace_back(transform_length(axis)).length();
      strides_.push_back(strides_.empty() ? (length / 2 + lanes) / lanes
                                          : strides_.back() * length);
      whole.push_back(in_order(length));
      padded_.push_back(in_order(axis.size()));
      LineMap& shown = extended_.emplace_back(LineMap{axis.size()});
      for (Index position = 0; position < std::min(axis.length(), length); ++position) {
        shown.sources.push_back(axis.source(position));
      }
    }
    spectrum_.resize(static_cast<std::size_t>(strides_.back()));
    transform(whole, flipped_on_grid(axes, kernel), last_axis());
    response_.swap(spectrum_);
    spectrum_.resize(static_cast<std::size_t>(stride(last_axis()) * axes.back().size()));
  }

  /// The time for each pixel, in the multiplications of a `StripConvolution`.
  static double cost(const std::vector<ExtendedAxis>& axes) {
    constexpr double for_each_level = 6, for_each_pixel = 15 * lanes;  // Transposing is scalar.
    double area = 1, pixels = 1;
    for (const ExtendedAxis& axis : axes) {
      area *= static_cast<double>(transform_length(axis));
      pixels *= static_cast<double>(axis.size());
    }
    return for_each_pixel + for_each_level * area * std::log2(area) / pixels;
  }

  /// `response_` is that of the flipped kernel, so A correlates with it and A* convolves.
  void apply(const Vector<Scalar>& x, Vector<Scalar>& u) { filter(extended_, x, true, padded_, u); }
  void adjoint(const Vector<Scalar>& y, Vector<Scalar>& g) {
    filter(padded_, y, false, extended_, g);
  }

 private:
  using Entry = ComplexLanes<Scalar>;
  using Line = std::vector<Entry>;
  static constexpr Index lanes = lane_count<Scalar>;

  [[nodiscard]] Index last_axis() const { return std::ssize(transforms_) - 1; }
  /// In the spectrum, for an axis after the first.
  [[nodiscard]] Index stride(Index axis) const { return at(strides_, axis - 1); }

  void filter(const LineMaps& reads, const Vector<Scalar>& in, bool conjugate,
              const LineMaps& writes, Vector<Scalar>& out) {
    const Index last = last_axis();
    transform(reads, in, last - 1);
    for_lines(last, at(reads, last), at(writes, last), [&](Index first, Line& line, Line& spare) {
      transforms_.back().forward(line, spare);
      for (Index k = 0; k < std::ssize(line); ++k) {
        const Entry& response = at(response_, first + k * stride(last));
        at(line, k) = at(line, k) * (conjugate ? response.conjugate() : response);
      }
      transforms_.back().backward(line, spare);
    });
    for (Index axis = last - 1; axis > 0; --axis) {
      const LineTransform<Scalar>& fft = at(transforms_, axis);
      for_lines(axis, in_order(fft.length()), at(writes, axis),
                [&](Index, Line& line, Line& spare) { fft.backward(line, spare); });
    }
    write_real(writes, out);
    // A transform leaves rounding of either sign where the answer is 0, and a logarithm minds.
    const Scalar noise = 4 * epsilon<Scalar> * gain_ * in.cwiseAbs().maxCoeff();
    out = (out.array().abs() <= noise).select(Scalar{0}, out);
  }

  /// Transforms an image along the axes up to `last`.
  void transform(const LineMaps& reads, const Vector<Scalar>& image, Index last) {
    read_real(reads, image);
    for (Index axis = 1; axis <= last; ++axis) {
      const LineTransform<Scalar>& fft = at(transforms_, axis);
      for_lines(axis, at(reads, axis), in_order(fft.length()),
                [&](Index, Line& line, Line& spare) { fft.forward(line, spare); });
    }
  }

  /// Reads each line of the spectrum along an axis, lets `change` work on it, and writes it back.
  template <std::invocable<Index, Line&, Line&> Change>
  void for_lines(Index axis, const LineMap& reads, const LineMap& writes, Change change) {
    const Index step = stride(axis), span = at(strides_, axis);
    const Index lines = step * (axis == last_axis() ? 1 : std::ssize(spectrum_) / span);
    Blocks(lines, 20 * span / step, 64).for_each([&](Block b) {
      Line line, spare;
      for (Index j = b.first; j < b.first + b.count; ++j) {
        const Index first = j / step * span + j % step;
        Entry* entries = &at(spectrum_, first);
        line.clear();
        for (const Index source : reads.sources) line.push_back(entries[source * step]);
        line.resize(static_cast<std::size_t>(span / step));
        change(first, line, spare);
        for (Index i = 0; i < writes.size; ++i) entries[i * step] = {};
        for (Index k = 0; k < std::ssize(writes.sources); ++k) {
          Entry& entry = entries[at(writes.sources, k) * step];
          entry = entry + at(line, k);
        }
      }
    });
  }

  /// Calls visit(first, count, line, spare) for each batch of lines along the first axis. A batch
  /// fills the lanes of the real parts and then those of the imaginary parts.
  template <std::invocable<Index, Index, Line&, Line&> Visit>
  void for_batches(Index lines, Visit visit) const {
    const Index length = transforms_[0].length();
    Blocks((lines - 1) / (2 * lanes) + 1, 40 * length, 8).for_each([&](Block b) {
      Line line, spare;
      for (Index first = 2 * lanes * b.first; first < 2 * lanes * (b.first + b.count);
           first += 2 * lanes) {
        line.assign(static_cast<std::size_t>(length), {});
        visit(first, std::min(2 * lanes, lines - first), line, spare);
      }
    });
  }

  /// The part of an entry that holds line `member` of a batch.
  static Scalar& lane_of(Entry& z, Index member) {
    return member < lanes ? z.re[member] : z.im[member - lanes];
  }

  /// The frequencies of an image's line along the first axis.
  Entry* frequencies(const LineMaps& reading, Index line) {
    Index first = 0;
    for (Index axis = 1; axis <= last_axis(); line /= at(reading, axis++).size) {
      first += line % at(reading, axis).size * stride(axis);
    }
    return &at(spectrum_, first);
  }

  /// Calls copy(in_spectrum, in_batch) for each part of each frequency of a batch's lines. `halves`
  /// has the frequencies of the batch's first lines, and then those of the rest.
  template <std::invocable<Scalar&, Scalar&> Copy>
  void transpose(const LineMaps& reading, Index first, Index count, Line& halves, Copy copy) {
    const Index half = std::ssize(halves) / 2;
    for (Index m = 0; m < count; ++m) {
      Entry *stored = frequencies(reading, first + m), *own = &at(halves, m / lanes * half);
      for (Index k = 0; k < half; ++k) {
        copy(stored[k / lanes].re[k % lanes], own[k].re[m % lanes]);
        copy(stored[k / lanes].im[k % lanes], own[k].im[m % lanes]);
      }
    }
  }

  /// For real lines a and b, the transform z of a + ib holds both: that of a is (zₖ + conj z₋ₖ)
  /// / 2.
  void read_real(const LineMaps& reads, const Vector<Scalar>& image) {
    const Index length = transforms_[0].length(), half = length / 2 + 1, size = reads[0].size;
    for_batches(image.size() / size, [&](Index first, Index count, Line& line, Line& halves) {
      for (Index k = 0; k < std::ssize(reads[0].sources); ++k) {
        const Scalar* pixel = &image[first * size + at(reads[0].sources, k)];
        for (Index m = 0; m < count; ++m) lane_of(at(line, k), m) = pixel[m * size];
      }
      transforms_[0].forward(line, halves);
      halves.resize(static_cast<std::size_t>(2 * half));
      for (Index k = 0; k < half; ++k) {
        const Entry z = at(line, k), mirror = at(line, k == 0 ? 0 : length - k).conjugate();
        at(halves, k) = (z + mirror) * Scalar{0.5};
        at(halves, half + k) = (mirror - z).times_i() * Scalar{0.5};
      }
      transpose(reads, first, count, halves, [](Scalar& stored, Scalar& own) { stored = own; });
    });
  }

  void write_real(const LineMaps& writes, Vector<Scalar>& image) {
    const Index length = transforms_[0].length(), half = length / 2 + 1, size = writes[0].size;
    for_batches(image.size() / size, [&](Index first, Index count, Line& line, Line& halves) {
      halves.assign(static_cast<std::size_t>(2 * half), {});
      transpose(writes, first, count, halves, [](Scalar& stored, Scalar& own) { own = stored; });
      for (Index k = 0; k < half; ++k) {
        const Entry a = at(halves, k), ib = at(halves, half + k).times_i();
        at(line, k == 0 ? 0 : length - k) = (a - ib).conjugate();
        at(line, k) = a + ib;
      }
      transforms_[0].backward(line, halves);
      image.segment(first * size, count * size).setZero();
      for (Index k = 0; k < std::ssize(writes[0].sources); ++k) {
        Scalar* pixel = &image[first * size + at(writes[0].sources, k)];
        for (Index m = 0; m < count; ++m) pixel[m * size] += lane_of(at(line, k), m);
      }
    });
  }

  Scalar gain_;
  std::vector<LineTransform<Scalar>> transforms_;
  Indices strides_;  ///< In the spectrum, of the axis after each.
  LineMaps extended_, padded_;
  Line spectrum_, response_;
};

}  // namespace barrierfw::detail
