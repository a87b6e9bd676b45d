#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "barrierfw/detail/total_variation/primal_dual_steps.hpp"

namespace barrierfw::detail {

/// The best lower bound that a sequence of saddle points has proven. With r = s − A*q + D*p,
///
///     F* ≥ Σ yⱼ (1 + ln(qⱼ / yⱼ)) − ⟨q, b⟩ + M Σ min(rᵢ, 0).
///
/// A negative rᵢ costs M, however dark the pixel. Lowering q until it is gone costs only about the
/// pixel's brightness, so the point is also tried with q lowered: first nearby, then everywhere.
template <Real Scalar>
class PrimalDualBound {
 public:
  [[nodiscard]] const DualBound<Scalar>& best() const { return best_; }

  /// `precision` is a change in the bound too small to matter. `pixels` and `bins` are scratch.
  template <PoissonImageProblem P>
  void improve(P& problem, const SaddlePoint<Scalar>& z, Scalar precision, Vector<Scalar>& pixels,
               Vector<Scalar>& bins) {
    if (!base_) {
      base_ = problem.barrier.theta() + problem.barrier.value(problem.barrier.weights());
    }
    q_ = z.q;
    find_pull(problem, z, pixels);
    offer(problem, penalty(problem, pixels, 0), 0);
    for (int repair = 0; repair < repairs; ++repair) {
      lower_nearby(problem, z, pixels, bins);
      find_pull(problem, z, pixels);
    }
    lower_everywhere(problem, pixels, precision);
  }

 private:
  static constexpr int repairs = 2;

  /// pull = A*q − D*p, so that r = s − pull.
  template <PoissonImageProblem P>
  void find_pull(P& problem, const SaddlePoint<Scalar>& z, Vector<Scalar>& pull) {
    if constexpr (OffsetOperator<typename P::OperatorType>)
      offset_ = ranks_of(problem.barrier).sum(q_.dot(problem.op.offset()));
    whole_adjoint(problem.barrier, problem.op, q_, pull);
    sweep<Scalar>(pull.size(), [to = pull.data(), inflow = z.p.inflow()](auto at) {
      at.store(to, at(to) - inflow(at));
    });
  }

  /// Keeps (1 − shrink) · (q, p), whose loss to the box is `loss`, if it proves more.
  template <PoissonImageProblem P>
  void offer(P& problem, Scalar loss, Scalar shrink) {
    const Scalar value = *base_ - problem.barrier.value(q_) - offset_ - loss;
    if (!(value > best_.value && value < infinity<Scalar>)) return;
    best_.value = value;
    best_.y = (shrink - 1) * q_;
  }

  /// What the bound at (1 − shrink) · (q, p) lacks of Σ yⱼ (1 + ln(qⱼ / yⱼ)) − ⟨q, b⟩.
  template <PoissonImageProblem P>
  Scalar penalty(P& problem, const Vector<Scalar>& pull, Scalar shrink) const {
    const Scalar violation = Blocks(pull.size()).sum(Scalar{0}, [&](Block b) {
      return ((1 - shrink) * b.of(pull) - b.of(problem.oracle.slope())).max(Scalar{0}).sum();
    });
    return problem.oracle.base().upper() * violation - shrink * offset_ -
           problem.barrier.theta() * std::log1p(-shrink);
  }

  /// Pixel i wants its q lower by the fraction dᵢ = −rᵢ / (A*q)ᵢ, unless it really is at M. Each qⱼ
  /// is divided by 1 + A(d²) / Ad: a mean of those wishes that leans towards the greatest.
  template <PoissonImageProblem P>
  void lower_nearby(P& problem, const SaddlePoint<Scalar>& z, Vector<Scalar>& pull,
                    Vector<Scalar>& bins) {
    const Vector<Scalar>& slope = problem.oracle.slope();
    const Scalar upper = problem.oracle.base().upper();
    const Scalar faint = slope.mean() / 1000, noise = faint * epsilon<Scalar>;
    Vector<Scalar>& d = pull;
    sweep<Scalar>(d.size(), [=, to = d.data(), s = slope.data(), inflow = z.p.inflow()](auto at) {
      const auto back = (at(to) + inflow(at)).max(Scalar{0}).eval();
      at.store(to, (at(to) - at(s)).max(Scalar{0}) / (back + faint));
    });
    for (Index i = 0; i < d.size(); ++i) {
      if (z.x[i] == upper) d[i] = 0;
    }
    linear_part(problem.op).apply(d, bins);
    q_.array() *= bins.array() + noise;
    d += d.cwiseAbs2();
    linear_part(problem.op).apply(d, bins);
    q_.array() /= bins.array() + noise;
  }

  /// The penalty is convex in the shrinkage, which is halved for as long as that helps. It begins
  /// where it would cost as much as the violations themselves.
  template <PoissonImageProblem P>
  void lower_everywhere(P& problem, const Vector<Scalar>& pull, Scalar precision) {
    const Scalar theta = problem.barrier.theta(), unshrunk = penalty(problem, pull, 0);
    Scalar shrink = std::min(unshrunk / theta, Scalar{0.5});
    Scalar least = penalty(problem, pull, shrink);
    for (; shrink > std::max(precision / theta, epsilon<Scalar>); shrink /= 2) {
      const Scalar halved = penalty(problem, pull, shrink / 2);
      if (!(halved < least)) break;
      least = halved;
    }
    offer(problem, std::min(least, unshrunk), least < unshrunk ? shrink : 0);
  }

  DualBound<Scalar> best_;
  Vector<Scalar> q_;
  Scalar offset_ = 0;           ///< ⟨q, b⟩.
  std::optional<Scalar> base_;  ///< Σ yⱼ (1 − ln yⱼ).
};

}  // namespace barrierfw::detail
