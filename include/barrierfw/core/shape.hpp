#pragma once

#include <initializer_list>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "barrierfw/detail/checks.hpp"

namespace barrierfw {

/// The size of an image or a volume along each of its axes. The pixels lie in a vector with the
/// first axis running fastest, so an Eigen matrix has the shape {rows, cols}, and a NumPy array of
/// D × H × W has the shape {W, H, D}.
class Shape {
 public:
  /// No axes and no pixels: a shape that was not given.
  Shape() = default;

  /// Every size is positive.
  explicit Shape(std::vector<Index> sizes) : sizes_(std::move(sizes)) {
    Index pixels = 1;
    for (const Index size : sizes_) {
      if (size < 1 || size > std::numeric_limits<Index>::max() / pixels) {
        throw Error({"shape"}, to_string() + (size < 1 ? " is empty" : " is too large"));
      }
      pixels *= size;
    }
  }

  /// The same from a list, as in `{height, width}`.
  Shape(std::initializer_list<Index> sizes) : Shape(std::vector<Index>(sizes)) {}

  /// The number of axes.
  [[nodiscard]] Index axes() const { return std::ssize(sizes_); }
  /// The size along an axis, which is 1 beyond the last.
  [[nodiscard]] Index operator[](Index axis) const {
    return axis < axes() ? sizes_[static_cast<std::size_t>(axis)] : 1;
  }
  /// The product of the sizes.
  [[nodiscard]] Index pixels() const { return axes() == 0 ? 0 : stride(axes()); }

  /// How far on in the vector a pixel's neighbour along an axis lies.
  [[nodiscard]] Index stride(Index axis) const {
    Index product = 1;
    for (Index before = 0; before < axis; ++before) product *= (*this)[before];
    return product;
  }

  /// Where along an axis a pixel lies, counted from 0.
  [[nodiscard]] Index coordinate(Index pixel, Index axis) const {
    return pixel / stride(axis) % (*this)[axis];
  }

  /// Such as "48 x 64".
  [[nodiscard]] std::string to_string() const {
    std::string text;
    for (const Index size : sizes_) text += (text.empty() ? "" : " x ") + std::to_string(size);
    return text;
  }

  /// Whether the axes and their sizes are the same.
  bool operator==(const Shape&) const = default;

 private:
  std::vector<Index> sizes_;
};

namespace detail {

/// The shape of a matrix, which the caller knows as `argument`.
inline Shape shape_of(Index rows, Index cols, const char* argument) {
  require_nonempty(rows, cols, argument);
  return {rows, cols};
}

}  // namespace detail
}  // namespace barrierfw
