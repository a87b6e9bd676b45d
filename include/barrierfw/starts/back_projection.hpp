#pragma once

#include <utility>

#include "barrierfw/core/problem.hpp"
#include "barrierfw/detail/optional_members.hpp"

namespace barrierfw::detail {

/// The start for a Poisson image whose h has the sensitivity as its slope: the counts projected
/// back, which is one EM step from the flat image that explains their total. Where the prior is so
/// strong that the flat image is the better one, that is the start. Empty if neither will do.
template <AnyProblem P, Real Scalar = typename P::Scalar>
Vector<Scalar> back_projection(P& problem) {
  const Vector<Scalar>& slope = problem.oracle.slope();
  const Scalar level = problem.barrier.theta() / slope.sum();
  if (!(level > 0 && level < infinity<Scalar>)) return {};
  Vector<Scalar> u(problem.op.rows()), y(u.size());
  const auto objective_at = [&](Vector<Scalar>& x) {
    snap(problem.oracle, x);
    problem.op.apply(x, u);
    return problem.barrier.value(u) + problem.oracle.value(x);
  };
  Vector<Scalar> flat = Vector<Scalar>::Constant(slope.size(), level), back(slope.size());
  const Scalar at_flat = objective_at(flat);
  if (!(at_flat < infinity<Scalar>)) return {};
  problem.barrier.gradient(u, y);
  whole_adjoint(problem.barrier, problem.op, y, back);
  back = (slope.array() > 0).select(-flat.array() * (back.array() / slope.array()), flat);
  return objective_at(back) < at_flat ? std::move(back) : std::move(flat);
}

}  // namespace barrierfw::detail
