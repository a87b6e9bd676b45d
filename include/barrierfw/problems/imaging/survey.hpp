#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "barrierfw/core/shape.hpp"
#include "barrierfw/operators/boundary.hpp"

// What a look at a blurred image says before any solve: its border, its floor, and which part of it
// can stand for the whole. A masked count is NaN.

namespace barrierfw::detail {

/// A box of pixels within an image.
class Window {
 public:
  /// The windows of one size that cover an image, evenly spaced. The last may overlap the others.
  static std::vector<Window> covering(const Shape& image, const Shape& size) {
    Indices corners{0};
    for (Index axis = 0; axis < image.axes(); ++axis) {
      const Index count = (image[axis] - 1) / size[axis] + 1, room = image[axis] - size[axis];
      const Indices inner = corners;
      for (Index k = 1; k < count; ++k) {
        const Index shift = room * k / (count - 1) * image.stride(axis);
        for (const Index corner : inner) corners.push_back(corner + shift);
      }
    }
    auto lines = std::make_shared<Indices>();
    for (Index first = 0; first < size.pixels(); first += size[0]) {
      Index& offset = lines->emplace_back(0);
      for (Index axis = 1; axis < image.axes(); ++axis) {
        offset += size.coordinate(first, axis) * image.stride(axis);
      }
    }
    std::vector<Window> windows;
    for (const Index corner : corners) windows.push_back(Window(corner, size[0], lines));
    return windows;
  }

  /// Its pixels, as an image of their own. An empty image gives an empty one.
  template <Real Scalar>
  [[nodiscard]] Vector<Scalar> of(const Vector<Scalar>& image) const {
    if (image.size() == 0) return {};
    Vector<Scalar> part(length_ * std::ssize(*lines_));
    for (Index k = 0; k < std::ssize(*lines_); ++k) {
      part.segment(k * length_, length_) = image.segment(corner_ + at(*lines_, k), length_);
    }
    return part;
  }

 private:
  Window(Index corner, Index length, std::shared_ptr<const Indices> lines)
      : corner_(corner), length_(length), lines_(std::move(lines)) {}

  Index corner_, length_;
  std::shared_ptr<const Indices> lines_;  ///< Where each line begins, counted from the corner.
};

/// The image's shape cut down to about `pixels`, longest axis first, but along no axis below
/// `least`.
inline Shape shrunk(const Shape& image, const Shape& least, Index pixels) {
  Indices sizes;
  for (Index axis = 0; axis < image.axes(); ++axis) sizes.push_back(image[axis]);
  while (Shape(sizes).pixels() > pixels) {
    Index* longest = nullptr;
    for (Index axis = 0; axis < image.axes(); ++axis) {
      Index& size = at(sizes, axis);
      if (size > least[axis] && (longest == nullptr || size > *longest)) longest = &size;
    }
    if (longest == nullptr) break;
    *longest -= 1 + *longest / 64;
  }
  return Shape(sizes);
}

/// The window that has the least `detail` among those with at least the mean. It stands for the
/// image better than the richest, and is never empty sky.
template <Real Scalar>
Window typical_window(const Vector<Scalar>& detail, const Shape& image, const Shape& size) {
  const std::vector<Window> windows = Window::covering(image, size);
  Vector<Scalar> amounts(std::ssize(windows));
  for (Index k = 0; k < amounts.size(); ++k) amounts[k] = at(windows, k).of(detail).sum();
  const Scalar mean = std::min(amounts.mean(), amounts.maxCoeff());
  Index chosen = 0;
  (amounts.array() >= mean).select(amounts, infinity<Scalar>).minCoeff(&chosen);
  return at(windows, chosen);
}

/// Holds out the outermost counts, and predicts each from its inner neighbour and one more pixel:
/// that on the far side of the image, or the next one inwards. The border is periodic only if the
/// far side clearly does better, as it does where the blur has wrapped around.
template <Real Scalar>
Boundary likely_boundary(const Vector<Scalar>& counts, const Shape& shape, const Shape& taps) {
  double lead = 0, variance = 0;
  for (Index axis = 0; axis < shape.axes(); ++axis) {
    if (taps[axis] == 1 || shape[axis] < 4) continue;
    const Index step = shape.stride(axis), span = step * (shape[axis] - 1);
    const auto compare = [&](Index edge, Index inwards, Index far) {
      const auto root = [&](Index i) { return std::sqrt(static_cast<double>(counts[i])); };
      const double wanted = 2 * root(edge) - root(edge + inwards);
      const double gain =
          std::pow(wanted - root(edge + 2 * inwards), 2) - std::pow(wanted - root(far), 2);
      if (std::isnan(gain)) return;
      lead += gain;
      variance += gain * gain;
    };
    for (Index first = 0; first < counts.size(); first += span + step) {
      for (Index i = first; i < first + step; ++i) {
        compare(i, step, i + span);
        compare(i + span, -step, i);
      }
    }
  }
  return lead > 2 * std::sqrt(variance) ? Boundary::periodic : Boundary::reflect;
}

/// The level of a flat sky or pedestal in the counts, a little low. It is the lowest tenth of the
/// means of small blocks, unless some block is darker than noise explains. `noise` is `root_noise`.
template <Real Scalar>
double likely_floor(const Vector<Scalar>& counts, const Shape& shape, double noise) {
  constexpr Index block = 100;  // Pixels. More would lower the noise, but fit between fewer stars.
  std::vector<double> means;
  for (const Window& window : Window::covering(shape, shrunk(shape, {}, block))) {
    const auto mean = static_cast<double>(window.of(counts).mean());
    if (!std::isnan(mean)) means.push_back(mean);
  }
  if (means.size() < 10) return 0;
  std::ranges::sort(means);
  const double deviation = 2 * noise * std::sqrt(means[0] / block);
  return std::min(means[means.size() / 10], means[0] + 3 * deviation);
}

}  // namespace barrierfw::detail
