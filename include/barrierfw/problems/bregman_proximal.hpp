#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/operators/function_operator.hpp"
#include "barrierfw/operators/with_offset.hpp"
#include "barrierfw/problems/common/job.hpp"

namespace barrierfw {

/// `x` is a subgradient of ξ at the answer, in the limit, and the objective is that of the
/// subproblem's dual, which is the one that Frank–Wolfe solves.
template <Real Scalar = double>
struct BregmanResult : Result<Scalar> {
  Vector<Scalar> point{};  ///< The next iterate of the proximal-point method; positive.
  Scalar value = 0;        ///< ξ(point) + D(point, center) / β, at most `gap` above its minimum.
};

/// One step (3.2) of the Bregman proximal-point method with Burg's entropy:
///
///     minimise  ξ(p) + D(p, center) / β  over p > 0,   D(p, c) = Σ pᵢ/cᵢ − ln(pᵢ/cᵢ) − 1.
///
/// ξ is convex and Lipschitz, and is given through its conjugate: `conjugate` is ξ* with its
/// oracle, so that ξ(p) = max ⟨p, s⟩ − ξ*(s). For ξ = ‖p − b‖₁, it is the box [−1, 1]ᵐ with the
/// slope b.
///
/// This is the dual (3.1) of minimising −Σ ln(β sᵢ + 1/cᵢ) / β + ξ*(s), so θ = m / β. The minimum
/// exists only if some s in the domain of ξ* has βs + 1/c > 0. If the oracle's start is not one,
/// pass one as `options.start`; s = 0 will do whenever ξ is bounded below.
template <Oracle H, DenseMatrix M, Real Scalar = typename H::Scalar>
BregmanResult<Scalar> bregman_proximal_step(H conjugate, const M& center, typename H::Scalar beta,
                                            Options<typename H::Scalar> options = {}) {
  const Watch watch(options);
  const Vector<Scalar> c = detail::to_vector<Scalar>(center, "center");
  const Index m = c.size();
  detail::require_size(m, conjugate.dimension(), "center", "dimension of the conjugate");
  detail::require_entries(c, detail::Sign::positive, "center");
  detail::require_entry(beta, detail::Sign::positive, "beta");
  if (options.start.size() > 0)
    detail::require_size(options.start.size(), m, "start", "entry of center");

  const auto scale = [beta](const Vector<Scalar>& in, Vector<Scalar>& out) { out = beta * in; };
  WithOffset op{FunctionOperator<Scalar>{m, m, scale, scale}, c.cwiseInverse()};
  const Scalar constant = -c.array().log().sum() / beta;
  const LogSum<Scalar> f{Vector<Scalar>::Constant(m, 1 / beta)};
  BregmanResult<Scalar> result{
      solve(Problem{f, std::move(op), std::move(conjugate), constant}, std::move(options))};
  result.point = -beta * result.y;
  result.value = result.dual_objective();
  return result;
}

}  // namespace barrierfw
