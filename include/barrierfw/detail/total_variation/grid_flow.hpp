#pragma once

#include "barrierfw/detail/kernels/lanes.hpp"

namespace barrierfw::detail {

/// A number p on each edge of the pixel grid, read as a flow from a pixel to the next one down or
/// to the right. With (Dx)ₑ the difference along edge e, λ TV(x) = max ⟨p, Dx⟩ over |p| ≤ λ, and
/// D*p is each pixel's net inflow.
///
/// An edge goes by the pixel that it leaves. Edges that would cross the border are stored too, and
/// stay 0, so that sweeps need no branch.
template <Real Scalar>
class GridFlow {
 public:
  static constexpr int down = 0, right = 1;

  GridFlow() = default;
  GridFlow(Index height, Index width)
      : height_(height), edges_(Matrix<Scalar>::Zero(height * (width + 1), 2)) {}

  [[nodiscard]] Index height() const { return height_; }
  [[nodiscard]] Index pixels() const { return edges_.rows() - height_; }
  /// How far on in the vector a pixel's neighbour lies.
  [[nodiscard]] Index stride(int axis) const { return axis == down ? 1 : height_; }

  [[nodiscard]] auto along(int axis) { return edges_.col(axis).tail(pixels()); }
  [[nodiscard]] auto along(int axis) const { return edges_.col(axis).tail(pixels()); }

  /// Undoes what a sweep has put on the edges from the foot of one column to the top of the next.
  void close_border() {
    for (Index i = height_ - 1; i < pixels(); i += height_) along(down)[i] = 0;
  }

  /// D*p, as a function of `Lanes`.
  [[nodiscard]] auto inflow() const {
    return [v = along(down).data(), h = along(right).data(), height = height_](auto at) {
      return ((at(v - 1) - at(v)) + (at(h - height) - at(h))).eval();
    };
  }

 private:
  Index height_ = 0;
  Matrix<Scalar> edges_;
};

}  // namespace barrierfw::detail
