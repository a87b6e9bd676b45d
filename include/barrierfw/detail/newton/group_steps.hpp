#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/detail/storage/column_groups.hpp"

// What a Newton step does for each group of variables on its own, so that a few hard groups neither
// hold back the others nor make them pay. `pull` is minus the gradient. `inverse` has the
// reciprocals of the system's diagonal, and 0 for a variable that takes no part.

namespace barrierfw::detail {

/// Sets each variable's damping to the share of `damping` that its group's own gap calls for.
template <Real Scalar>
void damp_groups(const ColumnGroups& groups, const Vector<Scalar>& gradient, Scalar damping,
                 Vector<Scalar>& each) {
  const Scalar steepest = gradient.minCoeff();
  for (Index group = 0; group < groups.count(); ++group) {
    Scalar own = 0;
    for (const int i : groups.members(group)) own = std::min(own, gradient[i]);
    for (const int i : groups.members(group)) each[i] = own < 0 ? own / steepest * damping : 0;
  }
}

/// Takes out of the system each group in which no pull exceeds the tolerance.
template <Real Scalar>
void rest_settled(const ColumnGroups& groups, const Vector<Scalar>& pull, Scalar tolerance,
                  Vector<Scalar>& inverse) {
  for (Index group = 0; group < groups.count(); ++group) {
    const auto members = groups.members(group);
    const auto restless = [&](int i) { return inverse[i] > 0 && std::abs(pull[i]) > tolerance; };
    if (std::ranges::any_of(members, restless)) continue;
    for (const int i : members) inverse[i] = 0;
  }
}

/// Within a nearly singular group, long moves cancel, and to bend one of them at its bound spoils
/// that. So this halves a group's direction d until the bending costs no more than the step gains.
/// `cost(i)` is the cost for variable i.
template <Real Scalar, std::invocable<Index> Cost>
void shorten_overshoots(const ColumnGroups& groups, const Vector<Scalar>& pull, Cost cost,
                        Vector<Scalar>& d) {
  for (Index group = 0; group < groups.count(); ++group) {
    const auto members = groups.members(group);
    Scalar gain = 0;
    for (const int i : members) gain += pull[i] * d[i];
    for (int halving = 0; halving < 40 && gain != 0; ++halving, gain /= 2) {
      Scalar loss = 0;
      for (const int i : members) loss += cost(i);
      if (loss <= std::abs(gain)) break;
      for (const int i : members) d[i] /= 2;
    }
  }
}

}  // namespace barrierfw::detail
