#pragma once

#include <vector>

#include "barrierfw/core/types.hpp"
#include "barrierfw/operators/boundary.hpp"

namespace barrierfw::detail {

/// One axis of an image, with the margins that a kernel reaches into. Positions count from the
/// start of the first margin, and output i takes tap a from position i + offset(a).
class ExtendedAxis {
 public:
  ExtendedAxis(Index size, Index taps, Boundary boundary)
      : size_(size), taps_(taps), periodic_(boundary != Boundary::reflect) {
    const Index period = periodic_ ? size : 2 * size;
    for (Index position = 0; position < length(); ++position) {
      const Index phase = ((position - margin()) % period + period) % period;
      sources_.push_back(phase < size ? phase : period - 1 - phase);
    }
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index taps() const { return taps_; }
  [[nodiscard]] bool periodic() const { return periodic_; }
  [[nodiscard]] Index length() const { return size_ + taps_ - 1; }
  [[nodiscard]] Index offset(Index tap) const { return taps_ - 1 - tap; }
  /// The position of pixel 0, which centres the kernel on tap taps / 2.
  [[nodiscard]] Index margin() const { return offset(taps_ / 2); }
  /// The pixel that a position shows.
  [[nodiscard]] Index source(Index position) const { return at(sources_, position); }

  /// Calls visit(position, twin) for each position in a margin, with that of the pixel it shows.
  template <std::invocable<Index, Index> Visit>
  void for_margins(Visit visit) const {
    const Index first = margin();
    for (Index k = 0; k < first; ++k) visit(k, first + source(k));
    for (Index k = first + size_; k < length(); ++k) visit(k, first + source(k));
  }

  /// Fills the margins of a line from the pixels between them.
  template <Real Scalar>
  void extend(Scalar* line) const {
    for_margins([&](Index position, Index twin) { line[position] = line[twin]; });
  }

  /// The adjoint of `extend`: adds the margins to the pixels that they show.
  template <Real Scalar>
  void fold(Scalar* line) const {
    for_margins([&](Index position, Index twin) { line[twin] += line[position]; });
  }

  /// How many outputs read each pixel (a row) through each tap (a column).
  template <Real Scalar>
  [[nodiscard]] Matrix<Scalar> readers() const {
    Matrix<Scalar> counts = Matrix<Scalar>::Zero(size_, taps_);
    for (Index tap = 0; tap < taps_; ++tap) {
      for (Index i = 0; i < size_; ++i) ++counts(source(i + offset(tap)), tap);
    }
    return counts;
  }

 private:
  Index size_, taps_;
  bool periodic_;
  Indices sources_;
};

}  // namespace barrierfw::detail
