#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "barrierfw/detail/convolution/extended_axis.hpp"
#include "barrierfw/detail/convolution/line_transform.hpp"

// Where an image and a kernel lie on the larger grid of a Fourier transform.

namespace barrierfw::detail {

/// Which of the `size` pixels of a line each of the transform's first positions shows. The other
/// positions hold 0. Writing by it is the adjoint of reading by it.
struct LineMap {
  Index size;
  Indices sources{};
};
using LineMaps = std::vector<LineMap>;  ///< For each axis.

inline LineMap in_order(Index size) {
  LineMap pixels{size, Indices(static_cast<std::size_t>(size))};
  std::iota(pixels.sources.begin(), pixels.sources.end(), 0);
  return pixels;
}

/// The transform wraps around by itself, so a periodic axis of a good length needs no margins.
inline Index transform_length(const ExtendedAxis& axis) {
  const bool wraps = axis.periodic() && fourier_length(axis.size()) == axis.size();
  return wraps ? axis.size() : fourier_length(axis.length());
}

/// The kernel on the transform's grid, flipped, and with the scale of the inverse transform.
template <Real Scalar>
Vector<Scalar> flipped_on_grid(const std::vector<ExtendedAxis>& axes,
                               const Vector<Scalar>& kernel) {
  Indices places{0};
  Index area = 1;
  for (const ExtendedAxis& axis : axes) {
    const Index length = transform_length(axis);
    const Indices inner = std::exchange(places, {});
    for (Index tap = 0; tap < axis.taps(); ++tap) {
      for (const Index place : inner) places.push_back(place + axis.offset(tap) % length * area);
    }
    area *= length;
  }
  Vector<Scalar> grid = Vector<Scalar>::Zero(area);
  for (Index k = 0; k < kernel.size(); ++k) grid[at(places, k)] += kernel[k] / Scalar(area);
  return grid;
}

}  // namespace barrierfw::detail
