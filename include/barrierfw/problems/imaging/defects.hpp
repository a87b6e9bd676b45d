#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "barrierfw/core/shape.hpp"
#include "barrierfw/detail/kernels/blocks.hpp"

// Hot pixels and dead lines: what is sharper along some axis than the kernel lets any light be.
// The tests are made on the square roots of the counts, where Poisson noise is the same at every
// level. A masked count is NaN, and fails every comparison.

namespace barrierfw::detail {

/// The standard deviation of the noise in the roots of the counts: ½ for photons, and √gain times
/// that for a camera's numbers. It comes from the median second difference that is not 0.
template <Real Scalar>
double root_noise(const Vector<Scalar>& counts, const Shape& shape) {
  constexpr Index sample = 50'000;  // Good to 1%.
  Index axis = 0;
  while (axis + 1 < shape.axes() && shape[axis] < 3) ++axis;
  const Index step = shape.stride(axis), skip = counts.size() / sample | 1;
  std::vector<double> bends;
  for (Index i = step; i + step < counts.size(); i += skip) {
    const auto root = [&](Index k) { return std::sqrt(static_cast<double>(counts[i + k * step])); };
    const double bend = std::abs(root(-1) - 2 * root(0) + root(1));
    if (bend > 0) bends.push_back(bend);
  }
  if (bends.size() < 8) return 0.5;
  const auto middle = bends.begin() + std::ssize(bends) / 2;
  std::nth_element(bends.begin(), middle, bends.end());
  return *middle / (0.6745 * std::sqrt(6.0));
}

/// A value beside the three on either side of it along an axis.
struct Neighbourhood {
  double bump;   ///< Its height above the mean of the nearest two.
  double range;  ///< Of the six.

  /// value(k) is the one k places on.
  template <std::invocable<Index> Value>
  static Neighbourhood of(Value value) {
    const auto [least, most] =
        std::minmax({value(-3), value(-2), value(-1), value(1), value(2), value(3)});
    return {value(0) - (value(-1) + value(1)) / 2, most - least};
  }
};

/// Finds the defects of an image.
template <Real Scalar>
class DefectFinder {
 public:
  DefectFinder(const Vector<Scalar>& counts, const Shape& shape)
      : shape_(shape), roots_(counts.cwiseSqrt()), noise_(root_noise(counts, shape)) {}

  /// The defective pixels, in order. If there seem to be many, it is the kernel that is too wide
  /// for the image, and none is returned.
  Indices find(const Vector<Scalar>& kernel, const Shape& taps) {
    Vector<bool> found = Vector<bool>::Constant(roots_.size(), false);
    // A camera's defects lie in its frames, which are the first two axes.
    std::array<double, 2> sharpest{};
    for (const Index axis : {0, 1}) {
      at(sharpest, axis) = shape_[axis] < 7 ? infinity<double> : sharpness(kernel, taps, axis);
      find_pixels(axis, at(sharpest, axis), found);
    }
    for (const Index axis : {0, 1}) find_lines(axis, at(sharpest, axis), found);
    Indices defects;
    for (Index i = 0; i < found.size(); ++i) {
      if (found[i] && !std::isnan(roots_[i])) defects.push_back(i);
    }
    return 10 * std::ssize(defects) > found.size() ? Indices{} : defects;
  }

 private:
  /// In standard deviations of the noise: fewer would mask good pixels, and more miss faint
  /// defects.
  static constexpr double significant = 8;
  /// How much sharper than the kernel a defect is, so that a kernel a little too wide masks no
  /// star.
  static constexpr double leeway = 3;
  /// A line's pixels must be off by this many deviations on average, or it does little harm.
  static constexpr double harmful = 1.5;

  /// The greatest bump over range that a point of light can have, times the leeway.
  static double sharpness(const Vector<Scalar>& kernel, const Shape& taps, Index axis) {
    const Index step = taps.stride(axis);
    const Scalar strong = kernel.maxCoeff() / 4;
    double most = 0.25;  // That of a very wide Gaussian is ⅛, and sums of points are sharper.
    for (Index i = 0; i < kernel.size(); ++i) {
      if (kernel[i] < strong) continue;
      const Index place = taps.coordinate(i, axis);
      const auto [bump, range] = Neighbourhood::of([&](Index k) {
        const bool inside = place + k >= 0 && place + k < taps[axis];
        return inside ? static_cast<double>(kernel[i + k * step]) : 0.0;
      });
      if (bump != 0) most = std::max(most, std::abs(bump) / range);
    }
    return leeway * most;
  }

  /// The neighbourhood of entry `place` of a line, which is mirrored at its ends.
  ///
  /// At an end itself the mirror makes a cusp of any slope, such as that of a star just inside. So
  /// there the bump is only what no extrapolation of degree 0, 1 or 2 explains. Stars in a
  /// row can still fall off more steeply, so a dip counts only below half of that.
  static Neighbourhood around(const Scalar* line, Index place, Index size, Index step) {
    const auto value = [&](Index k) {
      const Index other = size - 1 - std::abs(size - 1 - std::abs(place + k));
      return static_cast<double>(line[other * step]);
    };
    Neighbourhood seen = Neighbourhood::of(value);
    if (std::isfinite(seen.bump) && (place == 0 || place == size - 1)) {
      const double rise = value(1) - value(2);
      const auto [least, most] = std::minmax({value(1), value(1) + rise, value(3) + 3 * rise});
      seen.bump = value(0) - std::clamp(value(0), std::min(least, least / 2), most);
    }
    return seen;
  }

  /// A pixel that is found is drawn in to the edge of significance, lest it condemn its whole line.
  void find_pixels(Index axis, double sharpest, Vector<bool>& found) {
    if (std::isinf(sharpest)) return;
    const Index step = shape_.stride(axis), size = shape_[axis];
    const double limit = significant * noise_;
    for (Index first = 0; first < roots_.size(); first += step * size) {
      for (Index place = 0; place < size; ++place) {
        const Index before = place > 0 ? -step : step, after = place + 1 < size ? step : -step;
        for (Index i = first + place * step; i < first + (place + 1) * step; ++i) {
          if (!(std::abs(roots_[i] - (roots_[i + before] + roots_[i + after]) / 2) > limit))
            continue;
          const auto [bump, range] = around(&roots_[i - place * step], place, size, step);
          if (!(std::abs(bump) > limit + sharpest * range)) continue;
          found[i] = true;
          roots_[i] -= static_cast<Scalar>(bump - std::copysign(limit, bump));
        }
      }
    }
  }

  /// The same test on the means of whole rows or columns, whose noise is far less.
  void find_lines(Index axis, double sharpest, Vector<bool>& found) const {
    const Index step = shape_.stride(axis), size = shape_[axis];
    if (std::isinf(sharpest) || roots_.size() < 16 * size) return;
    const auto for_pixels = [&](auto visit) {
      for (Index i = 0; i < roots_.size();) {
        for (Index place = 0; place < size; ++place) {
          for (const Index end = i + step; i < end; ++i) visit(i, place);
        }
      }
    };
    Vector<Scalar> means = Vector<Scalar>::Zero(size), seen = means;
    for_pixels([&](Index i, Index place) {
      if (std::isnan(roots_[i])) return;
      means[place] += roots_[i];
      ++seen[place];
    });
    means.array() /= seen.array();
    Vector<bool> bad(size);
    for (Index place = 0; place < size; ++place) {
      const auto [bump, range] = around(means.data(), place, size, 1);
      const double limit = harmful + significant / std::sqrt(static_cast<double>(seen[place]));
      bad[place] = std::abs(bump) > limit * noise_ + sharpest * range;
    }
    if (bad.any()) for_pixels([&](Index i, Index place) { found[i] = found[i] || bad[place]; });
  }

  Shape shape_;
  Vector<Scalar> roots_;
  double noise_;
};

}  // namespace barrierfw::detail
