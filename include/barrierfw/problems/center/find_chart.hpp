#pragma once

#include <optional>
#include <utility>

#include "barrierfw/problems/center/balanced.hpp"
#include "barrierfw/problems/center/chart.hpp"
#include "barrierfw/problems/center/tight_rows.hpp"

// Finding the inside of a polytope, or the reason why it has no center.

namespace barrierfw::detail {

/// Throws if a set that is not empty holds a line or a ray.
template <Frame F>
void require_bounded(const typename F::Rows& system, const Mask& equal,
                     const Interrupt& interrupted) {
  const typename F::Rows cone{system.a, 0 * system.b};
  if (F(cone.rows({}), cone, interrupted).dimension() > 0) {
    throw Error({"polytope"}, "it is unbounded, as it contains a line, so it has no center");
  }
  const auto rays = relative_interior(linear_system(cone, equal), interrupted);
  if (rays && !rays->tight.all()) {
    throw Error({"polytope"}, "it is unbounded, as it contains a ray, so it has no center");
  }
}

/// The chart of a flat set, if the search that `failed` on it has shown its tight rows. One search
/// may show only some, and then the next one starts from those.
template <Frame F>
std::optional<Chart<F>> flat_chart(const Chart<F>& failed, const typename F::Rows& system,
                                   Mask equal, const Interrupt& interrupted) {
  std::optional<Chart<F>> flat;
  for (const Chart<F>* last = &failed; last->pinch.multipliers().size() > 0; last = &*flat) {
    Vector<double> guess = Vector<double>::Zero(equal.size());
    guess(last->loose) = last->pinch.multipliers();
    const Vector<double> y = cancelling_multipliers(system, equal, guess, interrupted);
    const Mask tight = equal || y.array() > 0;
    if ((tight == equal).all() || !leave_no_slack(system, y, last->frame.origin())) break;
    equal = tight;
    flat.emplace(system, equal, interrupted);
    if (flat->frame.contradiction()) break;
    if (flat->settle(false, interrupted)) return flat;
  }
  return std::nullopt;
}

/// The chart of a set on which Newton's method has failed. Linear programs find out why.
template <Frame F>
Chart<F> diagnose(Chart<F> chart, const typename F::Rows& system, const Mask& declared,
                  const Interrupt& interrupted) {
  const auto inside = relative_interior(linear_system(system, declared), interrupted);
  if (!inside) throw empty_polytope();
  Mask tight = declared;
  if (inside->proven) {
    const auto y = cancelling_multipliers(system, declared, inside->multipliers, interrupted);
    tight = declared || y.array() > 0;
  }
  if ((tight != declared).any()) {
    Chart<F> flat(system, tight, interrupted);
    if (!flat.frame.contradiction()) chart = std::move(flat);
    if (chart.settle(false, interrupted)) return chart;
  }
  require_bounded<F>(system, declared, interrupted);
  if (chart.settle(true, interrupted)) return chart;
  throw Unresolved{};
}

/// A polytope in balanced units, and a chart of it in those.
template <Frame F>
struct Charted {
  Balanced<typename F::Rows> system;
  Chart<F> chart;
};

/// Newton's method alone settles a bounded set with an interior, and proves it to be one. If that
/// fails, the units may be to blame, and otherwise the set. An interruption throws `CutShort`, and
/// a set that is too thin `Unresolved`.
template <Frame F>
Charted<F> find_chart(const typename F::Rows::Source& a, const Vector<typename F::Scalar>& b,
                      Mask declared, const Interrupt& interrupted) {
  Balanced<typename F::Rows> system(a, b, interrupted);
  declared = declared || (system.norms.array() == 0 && b.array() == 0);  // 0 ≤ 0 is tight.
  for (bool refitted = false;; refitted = true) {
    throw_if(interrupted);
    Chart<F> chart(system, declared, interrupted);
    if (const auto row = chart.frame.contradiction()) {
      throw Error({"A", at(chart.tight, *row)},
                  "the polytope is empty: this equality contradicts the others");
    }
    if (!chart.settle(false, interrupted)) {
      if (!refitted && system.refit(a, b, declared, interrupted)) continue;
      std::optional<Chart<F>> flat = flat_chart(chart, system, declared, interrupted);
      chart = flat ? std::move(*flat) : diagnose(std::move(chart), system, declared, interrupted);
    }
    return {std::move(system), std::move(chart)};
  }
}

}  // namespace barrierfw::detail
