#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "barrierfw/core/shape.hpp"
#include "barrierfw/detail/kernels/lanes.hpp"

namespace barrierfw::detail {

/// The pairs (order 1) or triples (order 2) of pixels in a row, along every axis and diagonal, that
/// lie wholly inside an image. They are swept in runs along the first axis.
template <Real Scalar>
class Stencils {
 public:
  /// Stencils that follow one another in the image, all in one direction.
  struct Run {
    Index first, count;
    Index step;  ///< From one pixel of a stencil to the next.
    Scalar weight;
  };

  /// A direction's weight is its length to the power −`decay`.
  Stencils(Shape shape, Index order, Scalar decay) : shape_(std::move(shape)), order_(order) {
    std::vector<Direction> all{{}};
    for (Index axis = 0; axis < shape_.axes(); ++axis) {
      for (Direction& shorter : std::exchange(all, {})) {
        for (const Index move : {0, -1, 1}) {
          if (move != 0 && shape_[axis] <= order) continue;
          Direction& direction = all.emplace_back(shorter);
          direction.moves.push_back(move);
          direction.step += move * shape_.stride(axis);
        }
      }
    }
    for (Direction& direction : all) {
      if (direction.step <= 0) continue;
      const auto moving = std::ssize(direction.moves) - std::ranges::count(direction.moves, 0);
      direction.weight = std::pow(static_cast<Scalar>(moving), -decay / 2);
      direction.lines = (direction.step - direction.moves[0]) / shape_[0];
      reach_ = std::max(reach_, order * direction.lines);
      directions_.push_back(std::move(direction));
    }
  }

  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] Index order() const { return order_; }

  /// Σ term(run), for a number or a small fixed-size array.
  template <class T, std::invocable<const Run&> Term>
  T sum(const T& zero, Term term) const {
    return Blocks(lines(), work(), 16).sum(zero, [&](Block b) {
      T total = zero;
      for_runs(b.first, b.first + b.count,
               [&](Index, Index, const Run& run) { total += term(run); });
      return total;
    });
  }

  /// fill(run, outer, inner) writes two numbers for each stencil of a run. The first is added to
  /// `out` at the stencil's first and third pixel, and the second at its second pixel.
  ///
  /// A thread writes only to lines of its own, and so also visits the stencils that reach into
  /// them.
  template <std::invocable<const Run&, Scalar*, Scalar*> Fill>
  void scatter(Vector<Scalar>& out, Fill fill) const {
    const Index threads = Blocks(lines(), work(), 2 * reach_ + 1).parts();
    Blocks(lines(), work(), (lines() - 1) / threads + 1).for_each([&](Block b) {
      Vector<Scalar> outer(shape_[0]), inner(shape_[0]);
      const Index end = b.first + b.count;
      for_runs(
          std::max<Index>(b.first - reach_, 0), end, [&](Index line, Index apart, const Run& run) {
            if (line + order_ * apart < b.first) return;
            fill(run, outer.data(), inner.data());
            for (Index k = 0; k <= order_; ++k) {
              if (line + k * apart < b.first || line + k * apart >= end) continue;
              for_lanes<Scalar>(
                  {0, run.count, 0},
                  [to = &out[run.first + k * run.step], from = (k == 1 ? inner : outer).data()](
                      auto at) { at.store(to, at(to) + at(from)); });
            }
          });
    });
  }

 private:
  struct Direction {
    Indices moves{};  ///< −1, 0 or 1 along each axis.
    Index step = 0, lines = 0;
    Scalar weight = 0;
  };

  [[nodiscard]] Index lines() const { return shape_.pixels() / shape_[0]; }
  [[nodiscard]] Index work() const { return 4 * shape_[0] * std::ssize(directions_); }

  /// Calls visit(line, lines between a stencil's pixels, run) for the runs that begin on some
  /// lines.
  template <std::invocable<Index, Index, const Run&> Visit>
  void for_runs(Index first_line, Index end_line, Visit visit) const {
    Indices place(static_cast<std::size_t>(shape_.axes()));
    for (Index line = first_line; line < end_line; ++line) {
      for (Index axis = 1; axis < shape_.axes(); ++axis) {
        at(place, axis) = shape_.coordinate(line * shape_[0], axis);
      }
      for (const Direction& direction : directions_) {
        bool inside = true;
        for (Index axis = 1; axis < shape_.axes(); ++axis) {
          const Index last = at(place, axis) + order_ * at(direction.moves, axis);
          inside = inside && last >= 0 && last < shape_[axis];
        }
        if (!inside) continue;
        const Index span = order_ * direction.moves[0];
        visit(line, direction.lines,
              Run{line * shape_[0] + std::max<Index>(-span, 0), shape_[0] - std::abs(span),
                  direction.step, direction.weight});
      }
    }
  }

  Shape shape_;
  Index order_;
  Index reach_ = 0;  ///< The most lines between the ends of a stencil.
  std::vector<Direction> directions_;
};

}  // namespace barrierfw::detail
