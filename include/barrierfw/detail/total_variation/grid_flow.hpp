#pragma once

#include <algorithm>

#include "barrierfw/core/shape.hpp"
#include "barrierfw/detail/kernels/lanes.hpp"

namespace barrierfw::detail {

/// A number p on each edge of the pixel grid, read as a flow from a pixel to the next one along an
/// axis. With (Dx)ₑ the difference along edge e, λ TV(x) = max ⟨p, Dx⟩ over |p| ≤ λ, and D*p is
/// each pixel's net inflow.
///
/// An edge goes by the pixel that it leaves. Edges that would cross the border are stored too, and
/// stay 0, so that sweeps need no branch.
template <Real Scalar>
class GridFlow {
 public:
  GridFlow() = default;

  /// A shape with one axis is taken as a column.
  explicit GridFlow(const Shape& shape) {
    const Index axes = std::max<Index>(shape.axes(), 2);
    for (Index axis = 0; axis <= axes; ++axis) strides_.push_back(shape.stride(axis));
    edges_.setZero(stride(axes - 1) + pixels(), axes);
  }

  [[nodiscard]] Index axes() const { return edges_.cols(); }
  [[nodiscard]] Index pixels() const { return strides_.back(); }
  /// How far on in the vector a pixel's neighbour lies.
  [[nodiscard]] Index stride(Index axis) const { return at(strides_, axis); }

  [[nodiscard]] auto along(Index axis) { return edges_.col(axis).tail(pixels()); }
  [[nodiscard]] auto along(Index axis) const { return edges_.col(axis).tail(pixels()); }

  /// Calls visit(first, count) for each run of pixels that are the last along an axis.
  template <std::invocable<Index, Index> Visit>
  void for_border(Index axis, Visit visit) const {
    for (Index end = stride(axis + 1); end <= pixels(); end += stride(axis + 1)) {
      visit(end - stride(axis), stride(axis));
    }
  }

  /// Undoes what a sweep has put on the edges from the end of one line to the start of the next.
  void close_border(Index axis) {
    for_border(axis, [p = along(axis).data()](Index first, Index count) {
      for (Index i = first; i < first + count; ++i) p[i] = 0;
    });
  }

  /// D*p, as a function of `Lanes`. The first two axes are written out, for an image's speed.
  [[nodiscard]] auto inflow() const {
    return [p = along(0).data(), next = edges_.rows(), height = stride(1), axes = axes(),
            strides = strides_.data()](auto at) {
      auto sum = ((at(p - 1) - at(p)) + (at(p + next - height) - at(p + next))).eval();
      for (Index axis = 2; axis < axes; ++axis) {
        sum += at(p + axis * next - strides[axis]) - at(p + axis * next);
      }
      return sum;
    };
  }

 private:
  Indices strides_;  ///< For each axis, and then the number of pixels.
  Matrix<Scalar> edges_;
};

}  // namespace barrierfw::detail
