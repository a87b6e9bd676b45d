#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/structure/complete.hpp"
#include "barrierfw/testing/barrier_structure.hpp"
#include "barrierfw/testing/operator_structure.hpp"
#include "barrierfw/testing/oracle_structure.hpp"

// Checks of the laws that the solver's proofs rest on, for parts of your own. They try seeded
// random cases, so a failure is certain but a pass is only evidence. No test framework is needed.
// Each also checks whatever structure the part declares.

namespace barrierfw::testing {

namespace detail {

/// (P3), (P7), and the conjugate's defining identities.
template <Barrier F, Real Scalar>
void check_identities(F& f, const Vector<Scalar>& u, Examiner<Scalar>& examiner) {
  const Scalar theta = f.theta(), value = f.value(u);
  const Scalar allowance = half_digits<Scalar> * (theta + std::abs(value));
  Vector<Scalar> y(u.size());
  f.gradient(u, y);
  examiner.equal("homogeneity, f(3u) = f(u) - theta ln 3", f.value(Vector<Scalar>(3 * u)),
                 value - theta * std::log(Scalar{3}), allowance);
  examiner.equal("homogeneity, <gradient(u), u> = -theta", y.dot(u), -theta, allowance);
  examiner.at_most("domain, f(-u) is infinite", infinity<Scalar>, f.value(Vector<Scalar>(-u)), 0);
  if constexpr (ConjugateBarrier<F>) {
    examiner.equal("conjugate, f(u) + f*(y) = -theta", value + f.conjugate(y), -theta, allowance);
    Vector<Scalar> back(u.size());
    f.conjugate_gradient(y, back);
    back -= u;
    examiner.at_most("conjugate gradient, it inverts the gradient", f.local_norm(u, back), 0,
                     allowance);
  }
}

/// Derivatives and self-concordance along w, which has the length 1 in the local norm of f / unit.
template <Barrier F, Real Scalar>
void check_direction(F& f, const Vector<Scalar>& u, const Vector<Scalar>& w,
                     Examiner<Scalar>& examiner) {
  const Scalar unit = unit_of(f), step = std::cbrt(epsilon<Scalar>);
  const auto at = [&](Scalar t) { return Vector<Scalar>(u + t * w); };
  const auto slope = [&](Scalar t) {
    Vector<Scalar> y(u.size());
    f.gradient(at(t), y);
    return y.dot(w);
  };
  // A central difference is off by step² times a derivative that self-concordance bounds, and by
  // the rounding of its terms.
  const Scalar allowance = 100 * step * step * (f.theta() + std::abs(f.value(u)));
  examiner.equal("gradient, against differences of values", slope(0),
                 (f.value(at(step)) - f.value(at(-step))) / (2 * step), allowance);
  examiner.equal("local norm, against differences of gradients", unit,
                 (slope(step) - slope(-step)) / (2 * step), allowance);

  // (P1) says that 1 / ‖w‖ moves by at most |t| between u and u + t w, which must be in the cone.
  for (const Scalar t : {Scalar(-0.9), Scalar(-0.1), Scalar(0.1), Scalar(0.9)}) {
    if (TraceInverseBarrier<F>) break;  // It is convex, but makes no claim to (P1).
    const bool inside = std::isfinite(f.value(at(t)));
    const Scalar inverse = inside ? std::sqrt(unit) / f.local_norm(at(t), w) : infinity<Scalar>;
    examiner.at_most("self-concordance", std::abs(inverse - 1), std::abs(t), half_digits<Scalar>);
  }
  if constexpr (requires { f.along(u, w, step); }) {
    const Derivatives<Scalar> along = f.along(u, w, Scalar{0.5});
    examiner.equal("along, its slope", along.slope, slope(0.5), allowance);
    examiner.equal("along, its curvature", std::sqrt(along.curvature), f.local_norm(at(0.5), w),
                   allowance);
  }
}

}  // namespace detail

/// Checks homogeneity, the gradient, the local norm, self-concordance and any conjugate, along a
/// random walk that begins at `interior`, a point inside the cone.
template <Barrier F>
Report check_barrier(F f, Vector<typename F::Scalar> interior, const Trials& trials = {}) {
  using Scalar = typename F::Scalar;
  detail::require_complete<F>();
  Vector<Scalar>& u = interior;
  detail::require_size(u.size(), f.dimension(), "interior", "dimension of the barrier");
  if (!std::isfinite(f.value(u))) throw Error({"interior"}, "the barrier is not finite there");
  detail::Examiner<Scalar> examiner(trials);
  for (int trial = 0; trial < trials.count && examiner.report.passed(); ++trial) {
    detail::check_identities(f, u, examiner);
    detail::check_barrier_structure(f, u, examiner);
    // Along a single axis a violation of (P1) is not averaged away.
    Vector<Scalar> w = trial % 2 == 0 ? examiner.gaussian(u.size())
                                      : Vector<Scalar>::Unit(u.size(), trial / 2 % u.size());
    const Scalar norm = f.local_norm(u, w) / std::sqrt(detail::unit_of(f));
    if (norm == 0) continue;
    w /= norm;
    detail::check_direction(f, u, w, examiner);
    if (trial % 2 == 0) u += w / 4;
  }
  return examiner.report;
}

/// Checks linearity and the adjoint identity ⟨Ax, y⟩ = ⟨x, A*y⟩.
template <LinearOperator A>
Report check_operator(A a, const Trials& trials = {}) {
  using Scalar = typename A::Scalar;
  detail::Examiner<Scalar> examiner(trials);
  detail::require_complete<A>();
  const auto apply = [&](const auto& x) { return detail::linear_image(a, x, examiner); };
  for (int trial = 0; trial < trials.count; ++trial) {
    const Vector<Scalar> x = examiner.gaussian(a.cols()), z = examiner.gaussian(a.cols());
    const Vector<Scalar> y = examiner.gaussian(a.rows()), u = apply(x);
    Vector<Scalar> g = examiner.gaussian(a.cols());
    a.adjoint(y, g);
    Scalar allowance = detail::half_digits<Scalar> * (u.norm() + apply(z).norm());
    if constexpr (OffsetOperator<A>) allowance += 64 * detail::epsilon<Scalar> * a.offset().norm();
    detail::check_operator_structure(a, trial % a.cols(), allowance, examiner);
    examiner.equal("adjoint identity, <Ax, y> = <x, A*y>", u.dot(y), x.dot(g), allowance);
    examiner.at_most("linearity", (apply(Vector<Scalar>(2 * x + z)) - 2 * u - apply(z)).norm(), 0,
                     allowance);
    if constexpr (requires { a.apply(UnitVertex{}, g); }) {
      const UnitVertex v{trial % a.cols()};
      const Vector<Scalar> dense = Vector<Scalar>::Unit(a.cols(), v.index);
      examiner.at_most("apply on a unit vertex", (apply(v) - apply(dense)).norm(), 0, allowance);
    }
  }
  return examiner.report;
}

/// Checks that the oracle's answers are feasible, that h is convex between them, and that each is
/// at least as good for its own cost as the start, the other answers and their midpoints.
template <Oracle H>
Report check_oracle(H h, const Trials& trials = {}) {
  using Scalar = typename H::Scalar;
  detail::Examiner<Scalar> examiner(trials);
  detail::require_complete<H>();
  const Scalar tiny = detail::half_digits<Scalar>;
  std::vector<Vector<Scalar>> points{h.start()}, costs;
  std::vector<Scalar> claims;  // ⟨cost, v⟩ + h(v), less the slack.

  for (int trial = 0; trial < trials.count; ++trial) {
    const auto size = static_cast<Scalar>(std::pow(10, trial % 5 - 2));
    const Vector<Scalar>& cost = costs.emplace_back(size * examiner.gaussian(h.dimension()));
    auto v = detail::blank_vertex<VertexOf<H>>(h.dimension());
    h.minimize(cost, v);
    claims.push_back(v.dot(cost) + h.value(v) - detail::slack_of(h));
    Vector<Scalar> dense = Vector<Scalar>::Zero(h.dimension());
    detail::add_vertex(dense, Scalar{1}, v);
    const Vector<Scalar> other = points.back(), middle = (dense + other) / 2;
    const Scalar allowance =
        tiny * (cost.norm() * dense.norm() + std::abs(h.value(dense)) + std::abs(h.value(other)));
    examiner.equal("structured vertex, against its dense form", v.dot(cost) + h.value(v),
                   dense.dot(cost) + h.value(dense), allowance);
    examiner.at_most("convexity of h", h.value(middle), (h.value(dense) + h.value(other)) / 2,
                     allowance);
    points.insert(points.end(), {middle, dense});
  }

  for (const Vector<Scalar>& point : points) {
    const Scalar value = h.value(point), first = h.value(points[0]);
    examiner.equal("feasibility, contains() of the start and the answers",
                   h.contains(point) ? 1 : 0, 1, 0);
    if constexpr (requires { h.variation(); }) {
      examiner.at_most("variation", std::abs(value - first), h.variation(),
                       tiny * (std::abs(value) + std::abs(first)));
    }
    for (std::size_t k = 0; k < costs.size(); ++k) {
      examiner.at_most(
          "optimality of the oracle's answer", claims[k], costs[k].dot(point) + value,
          tiny * (costs[k].norm() * point.norm() + std::abs(value) + std::abs(claims[k])));
    }
  }
  detail::check_oracle_structure(h, points, examiner);
  return examiner.report;
}

/// Checks all three parts, the barrier from the image of the oracle's start, and the structure that
/// concerns them together.
template <AnyProblem P>
Report check_problem(P problem, const Trials& trials = {}) {
  Vector<typename P::Scalar> u(problem.op.rows());
  problem.op.apply(problem.oracle.start(), u);
  detail::Examiner<typename P::Scalar> examiner(trials);
  std::vector<std::string>& failures = examiner.report.failures;
  for (const Report& part :
       {check_barrier(problem.barrier, u, trials), check_operator(problem.op, trials),
        check_oracle(problem.oracle, trials)}) {
    failures.insert(failures.end(), part.failures.begin(), part.failures.end());
  }
  if constexpr (UnconstrainedOracle<typename P::OracleType>) {
    for (int trial = 0; trial < trials.count; ++trial)
      detail::check_unconstrained(problem, examiner);
  }
  return examiner.report;
}

}  // namespace barrierfw::testing
