#pragma once

#include <utility>

#include "barrierfw/oracles/rules.hpp"
#include "barrierfw/problems/proportions/positions.hpp"
#include "barrierfw/problems/proportions/proportions.hpp"

// With short sales, much of what the rules allow can lose everything in some period. This finds
// shares that do not, by a problem of the same kind in one more variable: a gift s, which is added
// to the wealth of every period and must stay below S. Minimising
//
//     −Σ ln ((Rx)ₜ + s) − W ln (S − s)
//
// over T periods brings s to within about T / W of the least gift, in units of its distance from S.

namespace barrierfw::detail {

/// The rules and bounds on x, and |s| ≤ S.
template <Real Scalar>
Polytope<Scalar> shares_with_gift(const Rules<Scalar>& rules, const Positions<Scalar>& positions,
                                  Scalar most) {
  const Index count = rules.b.size(), assets = positions.lower.size();
  Matrix<Scalar> a = Matrix<Scalar>::Zero(count + 1, assets + 1);
  if (count > 0) a.topLeftCorner(count, assets) = rules.g;
  a.bottomLeftCorner(1, assets).setOnes();
  Vector<Scalar> b(count + 1), lower(assets + 1), upper(assets + 1);
  b << rules.b, 1;
  lower << positions.lower, -most;
  upper << positions.upper, most;
  return {a, b, {.equalities = {count}, .lower = lower, .upper = upper}};
}

/// Shares that meet the rules and keep some wealth in every period, found from `allowed` ones that
/// do not. If the watch interrupts the search, the result may not keep any.
template <LinearOperator Op, Real Scalar = typename Op::Scalar>
Vector<Scalar> solvent_start(const Proportions<Op>& growth, const Rules<Scalar>& rules,
                             const Positions<Scalar>& positions, const Vector<Scalar>& allowed,
                             Watch<Scalar>& watch) {
  const Index periods = growth.op().rows(), assets = growth.op().cols();
  Matrix<Scalar> a = Matrix<Scalar>::Ones(periods + 1, assets + 1);
  for (Index i = 0; i < assets; ++i) growth.op().column(i, a.col(i).head(periods));
  const Ranks& ranks = growth.barrier().ranks();
  const Scalar need = periods > 0 ? -(a.topLeftCorner(periods, assets) * allowed).minCoeff() : 0;
  const Scalar most = 2 * ranks.max(std::max(need, Scalar{0})) + 2;
  a.row(periods).setConstant(most);  // The shares sum to 1, so this row gives S − s.
  a(periods, assets) = -1;

  const Polytope<Scalar> set = shares_with_gift(rules, positions, most);
  Vector<Scalar> point(assets + 1), weights(periods + 1);
  point << allowed, most / 2;
  weights << (growth.barrier().weights().array() > 0).template cast<Scalar>(), 0;
  const auto go_on = [&](const Progress<Scalar>& now) {
    return !watch.interrupted() && (now.interim || now.x[assets] >= 0);
  };
  // A small W is quick, and usually enough. A larger one finds a narrower escape from ruin.
  for (const double ratio : {1e1, 1e4, 1e7}) {
    weights[periods] = static_cast<Scalar>(ratio * static_cast<double>(periods));
    point = solve(Problem{LogSum<Scalar>{weights, ranks}, DenseOperator<Scalar>{a}, set},
                  {.tolerance = 0.1 / ratio, .start = point, .observer = go_on})
                .x;
    if (watch.interrupted() || growth.is_finite_at(point.head(assets))) return point.head(assets);
  }
  throw Error({"rules"}, "every portfolio that they allow loses everything in some period");
}

}  // namespace barrierfw::detail
