#pragma once

#include <utility>

#include "barrierfw/problems/center/balanced.hpp"
#include "barrierfw/problems/center/chart.hpp"

// Finding the inside of a polytope, or the reason why it has no center.

namespace barrierfw::detail {

/// Throws if a set that is not empty holds a line or a ray.
template <Real Scalar>
void require_bounded(const DenseInequalities<Scalar>& system, const Mask& equal,
                     const Interrupt& interrupted) {
  const DenseInequalities<Scalar> cone{system.a, Vector<Scalar>::Zero(system.b.size())};
  if (AffineHull<Scalar>(cone, interrupted).kernel.cols() > 0) {
    throw Error({"polytope"}, "it is unbounded, as it contains a line, so it has no center");
  }
  const auto rays = relative_interior(linear_system(cone, equal), interrupted);
  if (rays && !rays->tight.all()) {
    throw Error({"polytope"}, "it is unbounded, as it contains a ray, so it has no center");
  }
}

/// The chart of a set on which Newton's method has failed. Linear programs find out why.
template <Real Scalar>
Chart<Scalar> diagnose(Chart<Scalar> chart, const DenseInequalities<Scalar>& system,
                       const Mask& declared, const Interrupt& interrupted) {
  const auto inside = relative_interior(linear_system(system, declared), interrupted);
  if (!inside) throw empty_polytope();
  if (inside->proven && (inside->tight != declared).any()) {
    Chart<Scalar> flat(system, inside->tight, interrupted);
    if (!flat.hull.contradiction) chart = std::move(flat);
    if (chart.settle(false, interrupted)) return chart;
  }
  require_bounded(system, declared, interrupted);
  if (chart.settle(true, interrupted)) return chart;
  throw Error({"polytope"}, "it is thinner than the precision of the number type can resolve");
}

/// A polytope in balanced units, and a chart of it in those.
template <Real Scalar>
struct Charted {
  Balanced<DenseInequalities<Scalar>> system;
  Chart<Scalar> chart;
};

/// Newton's method alone settles a bounded set with an interior, and proves it to be one. If that
/// fails, the units may be to blame, and otherwise the set. An interruption throws `CutShort`.
template <Real Scalar>
Charted<Scalar> find_chart(const DenseView<Scalar>& a, const Vector<Scalar>& b,
                           const Mask& declared, const Interrupt& interrupted) {
  Balanced<DenseInequalities<Scalar>> system(a, b, interrupted);
  for (bool refitted = false;; refitted = true) {
    throw_if(interrupted);
    Chart<Scalar> chart(system, declared, interrupted);
    if (chart.hull.contradiction) {
      throw Error({"A", at(chart.tight, *chart.hull.contradiction)},
                  "the polytope is empty: this equality contradicts the others");
    }
    if (!chart.settle(false, interrupted)) {
      if (!refitted && system.refit(a, b, declared, interrupted)) continue;
      chart = diagnose(std::move(chart), system, declared, interrupted);
    }
    return {std::move(system), std::move(chart)};
  }
}

}  // namespace barrierfw::detail
