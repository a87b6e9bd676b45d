#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/total_variation/grid_flow.hpp"

namespace barrierfw::detail {

/// The set S of pixels that minimises Σ_{i ∈ S} costᵢ + λ · (the number of edges that leave S), as
/// a minimum cut, by Goldberg and Tarjan's push–relabel method.
///
/// A flow |p| ≤ λ leaves each pixel the excess r = cost + D*p, and proves that no set does better
/// than Σ min(rᵢ, 0). Excess is pushed towards the pixels that lack it. When none can get there,
/// the pixels that still could send some are the least optimal S. Any flow will do to begin with,
/// so each call starts from the last one's.
template <Real Scalar>
class GridCut {
 public:
  using Pixel = std::int32_t;
  static constexpr Index most_pixels = std::numeric_limits<Pixel>::max() / 2;

  static constexpr Index most_axes = 8;

  GridCut(const Shape& shape, Scalar capacity)
      : capacity_(capacity),
        flow_(shape),
        excess_(shape.pixels()),
        distance_(shape.pixels()),
        queue_(shape.pixels()),
        walls_(Vector<std::uint16_t>::Zero(shape.pixels())) {
    for (Index axis = 0; axis < flow_.axes(); ++axis) {
      const Index span = flow_.stride(axis + 1) - flow_.stride(axis);
      flow_.for_border(axis, [&](Index first, Index count) {
        for (Index i = first; i < first + count; ++i) {
          walls_[i] |= wall(axis, true);
          walls_[i - span] |= wall(axis, false);
        }
      });
    }
  }

  /// Works for at most `most_rounds` rounds, each a few sweeps long. True if the cut is minimal.
  bool solve(const Vector<Scalar>& cost, Index most_rounds, const Interrupt& interrupted) {
    sweep<Scalar>(pixels(), [r = excess_.data(), c = cost.data(), inflow = flow_.inflow()](
                                auto at) { at.store(r, at(c) + inflow(at)); });
    for (Index round = 0;; ++round) {
      const Index active = measure_distances();
      if (active == 0 || round == most_rounds || interrupted()) return active == 0;
      discharge_queue(active);
    }
  }

  [[nodiscard]] bool chosen(Index i) const { return distance_[i] < unreachable; }

  /// −Σ min(rᵢ, 0): no set beats the empty one by more.
  [[nodiscard]] Scalar shortfall() const {
    return -Blocks(pixels()).sum(Scalar{0},
                                 [&](Block b) { return b.of(excess_).min(Scalar{0}).sum(); });
  }

 private:
  static constexpr Pixel unreachable = most_pixels;

  /// An edge as seen from one of its ends.
  struct Arc {
    Pixel to;
    Scalar& flow;
    Scalar sign;  ///< Of the flow, if it runs away from this end.
  };

  [[nodiscard]] Index pixels() const { return excess_.size(); }

  static std::uint16_t wall(Index axis, bool ahead) {
    return static_cast<std::uint16_t>((ahead ? 1 : 2) << 2 * axis);
  }

  template <std::invocable<Arc> Visit>
  void for_arcs(Pixel i, Visit visit) {
    const int walls = walls_[i];
    const auto along = [&](Index axis) {
      const auto step = static_cast<Pixel>(flow_.stride(axis));
      Scalar* flow = flow_.along(axis).data() + i;
      if ((walls & wall(axis, true)) == 0) visit(Arc{i + step, flow[0], 1});
      if ((walls & wall(axis, false)) == 0) visit(Arc{i - step, flow[-step], -1});
    };
    for (Index axis = 0; axis < flow_.axes(); ++axis) along(axis);
  }

  /// Searches breadth first, backwards from the pixels that lack excess. It queues those that it
  /// reaches and that have some, the farthest first, and returns their number.
  Index measure_distances() {
    Index reached = 0;
    for (Pixel i = 0; i < pixels(); ++i) {
      const bool lacks = excess_[i] < 0;
      distance_[i] = lacks ? 0 : unreachable;
      queue_[reached] = i;
      reached += lacks ? 1 : 0;
    }
    for (Index k = 0; k < reached && reached < pixels(); ++k) {
      const Pixel further = distance_[queue_[k]] + 1;
      for_arcs(queue_[k], [&](Arc arc) {
        if (chosen(arc.to) || -arc.sign * arc.flow >= capacity_) return;
        distance_[arc.to] = further;
        queue_[reached++] = arc.to;
      });
    }
    Pixel* first = queue_.data();
    Pixel* last =
        std::remove_if(first, first + reached, [&](Pixel i) { return !(excess_[i] > 0); });
    std::reverse(first, last);
    return last - first;
  }

  /// First in, first out, until so much is done that the distances are worth measuring again.
  void discharge_queue(Index waiting) {
    Index head = 0;
    const auto enqueue = [&](Pixel i) {
      const Index tail = head + waiting++;
      queue_[tail < pixels() ? tail : tail - pixels()] = i;
    };
    for (Index visits = 0; waiting > 0 && visits < pixels(); ++visits) {
      const Pixel i = queue_[head];
      head = head + 1 < pixels() ? head + 1 : 0;
      --waiting;
      Pixel nearest = unreachable;
      for_arcs(i, [&](Arc arc) {
        const Scalar room = capacity_ - arc.sign * arc.flow;
        if (!(room > 0 && excess_[i] > 0)) return;
        if (distance_[arc.to] >= distance_[i]) {
          nearest = std::min(nearest, distance_[arc.to]);
        } else if (push(i, arc, room)) {
          enqueue(arc.to);
        }
      });
      if (!(excess_[i] > 0)) continue;
      distance_[i] = nearest < pixels() ? nearest + 1 : unreachable;
      if (chosen(i)) enqueue(i);
    }
  }

  /// Either the excess or the room ends as exactly 0, so rounding cannot keep the method going.
  /// True if the receiver had no excess before, and has now.
  bool push(Pixel from, Arc arc, Scalar room) {
    const Scalar amount = std::min(excess_[from], room);
    const bool was_idle = excess_[arc.to] <= 0;
    const Scalar outflow = amount < room ? arc.sign * arc.flow + amount : capacity_;
    arc.flow = arc.sign * std::min(outflow, capacity_);
    excess_[from] -= amount;
    excess_[arc.to] += amount;
    return was_idle && excess_[arc.to] > 0;
  }

  Scalar capacity_;
  GridFlow<Scalar> flow_;
  Vector<Scalar> excess_;
  Vector<Pixel> distance_;  ///< At most the number of open arcs to a pixel that lacks excess.
  Vector<Pixel> queue_;
  Vector<std::uint16_t> walls_;  ///< A bit for each neighbour that lies beyond the border.
};

}  // namespace barrierfw::detail
