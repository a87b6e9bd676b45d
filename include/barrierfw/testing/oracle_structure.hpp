#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "barrierfw/core/problem.hpp"
#include "barrierfw/detail/linalg/projection.hpp"
#include "barrierfw/structure/linear_term.hpp"
#include "barrierfw/structure/polyhedron.hpp"
#include "barrierfw/testing/examiner.hpp"
#include "barrierfw/testing/prior_laws.hpp"

// The laws of the structure that an oracle can declare.

namespace barrierfw::testing::detail {

template <PolyhedralOracle H>
Vector<typename H::Scalar> coefficients_of(const H& h, Index j, Index dimension) {
  Vector<typename H::Scalar> row(dimension);
  for (Index i = 0; i < dimension; ++i) row[i] = h.coefficient(j, i);
  return row;
}

/// A point of the domain lies in the polyhedron that is declared, and h is linear there.
template <PolyhedralOracle H, Real Scalar>
void check_in_polyhedron(H& h, const Vector<Scalar>& x, Examiner<Scalar>& examiner) {
  const Scalar blur = half_digits<Scalar> * x.norm();
  Vector<Scalar> slope(x.size());
  for (Index i = 0; i < x.size(); ++i) {
    const Coordinate<Scalar> c = h.coordinate(i);
    examiner.require("polyhedron, a finite lower bound", std::isfinite(c.lower));
    examiner.at_most("polyhedron, the answers keep the bounds",
                     std::max(c.lower - x[i], x[i] - c.upper), 0, blur);
    slope[i] = c.slope;
  }
  examiner.equal("polyhedron, h(x) = <slope, x>", h.value(x), slope.dot(x), blur * slope.norm());
  for (Index j = 0; j < h.constraints(); ++j) {
    const Vector<Scalar> row = coefficients_of(h, j, x.size());
    const Scalar excess = row.dot(x) - h.constraint(j).limit;
    examiner.at_most("polyhedron, the answers keep the constraints",
                     h.constraint(j).equality ? std::abs(excess) : excess, 0, blur * row.norm());
  }
}

/// The converse: the domain holds the ray from `inside`, nearly as far as the declared polyhedron.
template <PolyhedralOracle H, Real Scalar>
void check_ray(H& h, const Vector<Scalar>& inside, Vector<Scalar> direction,
               Examiner<Scalar>& examiner) {
  const Index n = inside.size();
  Matrix<Scalar> equalities = Matrix<Scalar>::Zero(n, h.constraints());
  for (Index j = 0; j < h.constraints(); ++j) {
    if (h.constraint(j).equality) equalities.col(j) = coefficients_of(h, j, n);
  }
  for (Index i = 0; i < n; ++i) {
    if (h.coordinate(i).lower < h.coordinate(i).upper) continue;
    for (Index j = 0; j < equalities.cols(); ++j) equalities(i, j) = 0;
    direction[i] = 0;
  }
  const Scalar length = direction.norm();
  Projection<Scalar>(equalities).remove_from(direction);
  if (!(direction.norm() > length / 1000)) return;

  Scalar reach = infinity<Scalar>;
  const auto stop_at = [&](Scalar room, Scalar rate) {
    if (rate > 0) reach = std::min(reach, std::max(room, Scalar{0}) / rate);
  };
  for (Index i = 0; i < n; ++i) {
    stop_at(h.coordinate(i).upper - inside[i], direction[i]);
    stop_at(inside[i] - h.coordinate(i).lower, -direction[i]);
  }
  for (Index j = 0; j < h.constraints(); ++j) {
    const Vector<Scalar> row = coefficients_of(h, j, n);
    if (!h.constraint(j).equality)
      stop_at(h.constraint(j).limit - row.dot(inside), row.dot(direction));
  }
  examiner.require("polyhedron, all that is declared is in the domain",
                   std::isfinite(reach) &&
                       h.contains(Vector<Scalar>(inside + Scalar(0.99) * reach * direction)));
}

template <UnitSimplexOracle H, Real Scalar>
void check_unit_simplex(H& h, Examiner<Scalar>& examiner) {
  bool holds = h.constraints() == 1 && h.constraint(0).equality && h.constraint(0).limit == 1;
  for (Index i = 0; holds && i < h.dimension(); ++i) {
    const Coordinate<Scalar> c = h.coordinate(i);
    holds = c.lower == 0 && c.upper >= 1 && c.slope == 0 && h.coefficient(0, i) == 1;
  }
  examiner.require("unit simplex, the polyhedron is x >= 0 with a sum of 1, and h is 0", holds);
}

/// `points` are in the domain.
template <Oracle H, Real Scalar>
void check_oracle_structure([[maybe_unused]] H& h, const std::vector<Vector<Scalar>>& points,
                            [[maybe_unused]] Examiner<Scalar>& examiner) {
  Vector<Scalar> mean = Vector<Scalar>::Zero(points[0].size());
  for (const Vector<Scalar>& x : points) mean += x / static_cast<Scalar>(points.size());
  for ([[maybe_unused]] const Vector<Scalar>& x : points) {
    if constexpr (PolyhedralOracle<H>) {
      check_in_polyhedron(h, x, examiner);
      check_ray<H, Scalar>(h, mean, x - mean, examiner);
      check_ray(h, mean, examiner.gaussian(x.size()), examiner);
    }
    if constexpr (LinearTermOracle<H>) {
      const Scalar base = h.base().value(x);
      examiner.equal("linear term, h(x) = base(x) + <slope, x>", h.value(x),
                     base + h.slope().dot(x),
                     half_digits<Scalar> * (std::abs(base) + h.slope().norm() * x.norm()));
    }
    if constexpr (SmoothPenaltyOracle<H>) {
      const Scalar spent = h.slope().dot(x), whole = spent + h.prior().value(x);
      examiner.equal("smooth penalty, h(x) = <slope, x> + R(x)", h.value(x), whole,
                     half_digits<Scalar> * std::abs(whole));
      examiner.at_most("smooth penalty, the answers keep the bounds and the budget",
                       std::max(x.maxCoeff() / h.upper(), spent / h.budget()), 1,
                       half_digits<Scalar>);
      check_prior_at(h.prior(), Vector<Scalar>(x + mean), examiner);
    }
  }
  if constexpr (UnitSimplexOracle<H>) check_unit_simplex(h, examiner);
}

/// Doubles a random step from the start until f(Ax) is infinite. h must be 0 all the way.
template <AnyProblem P, Real Scalar>
void check_unconstrained(P& problem, Examiner<Scalar>& examiner) {
  const Vector<Scalar> start = problem.oracle.start();
  Vector<Scalar> u(problem.op.rows());
  for (Vector<Scalar> step = half_digits<Scalar> * examiner.gaussian(start.size());
       step.allFinite(); step *= 2) {
    const Vector<Scalar> x = start + step;
    problem.op.apply(x, u);
    if (!std::isfinite(problem.barrier.value(u))) return;
    examiner.require("unconstrained, h is 0 wherever f(Ax) is finite",
                     problem.oracle.contains(x) && problem.oracle.value(x) == 0);
  }
}

}  // namespace barrierfw::testing::detail
