#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/detail/kernels/lanes.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/oracles/total_variation.hpp"
#include "barrierfw/structure/linear_term.hpp"
#include "barrierfw/structure/offset.hpp"
#include "barrierfw/structure/separable.hpp"

namespace barrierfw::detail {

/// A problem of the form (1.5): a log-sum of Ax + b, where b may be absent, and a `TotalVariation`
/// with a linear term.
template <class P>
concept PoissonImageProblem =
    SeparableBarrier<typename P::BarrierType> &&
    LinearTermOn<typename P::OracleType, TotalVariation<typename P::Scalar>>;

/// With the counts y and the slope s, (1.5) is the saddle point of
///
///     Σ yⱼ (1 + ln(qⱼ / yⱼ)) − ⟨q, b⟩ + ⟨s − A*q + D*p, x⟩   over 0 ≤ x ≤ M,  q ≥ 0,  |p| ≤ λ.
template <Real Scalar>
struct SaddlePoint {
  Vector<Scalar> x;
  Vector<Scalar> q;  ///< y / (Ax + b) at the optimum, and 0 wherever y is.
  GridFlow<Scalar> p;
};

/// Chambolle and Pock's primal–dual hybrid gradient steps, with diagonal step sizes.
///
/// Poisson curvature goes as 1 / brightness, so the steps follow a brightness map c. For any c > 0
/// and any weights α and β, on a grid where a pixel has n neighbours, these satisfy the condition
/// for convergence:
///
///     τ = c / (α A*1 + nβ) for x,    σ = α / Ac for q,    β / (2 max(cᵢ, cₖ)) for p on edge ik.
///
/// x is counted in units of `level_` and slopes in units of `gain_`, so that c, α and β are pure
/// numbers, whatever the scale of the image or of the kernel.
template <Real Scalar>
class PrimalDualSteps {
 public:
  /// `u` is Ax + b. `pixels` is scratch, here and below.
  template <PoissonImageProblem P>
  PrimalDualSteps(P& problem, const Vector<Scalar>& x, const Vector<Scalar>& u,
                  Vector<Scalar>& pixels)
      : gain_(problem.oracle.slope().mean()), bins_(u.size()) {
    const TotalVariation<Scalar>& tv = problem.oracle.base();
    const auto counts = problem.barrier.weights().array();
    level_ = std::min(problem.barrier.theta() / problem.oracle.slope().sum(), tv.upper());
    beta_ = 3 * std::min(tv.lambda() / gain_, Scalar{1});
    // A poor start must not begin q so far out that it takes the whole run to come back.
    z_ = {x, (counts > 0).select((counts / u.array()).min(Scalar{1000}), Scalar{0}),
          GridFlow<Scalar>(tv.shape())};
    set_step_sizes(problem, pixels);
  }

  [[nodiscard]] const SaddlePoint<Scalar>& point() const { return z_; }
  [[nodiscard]] Vector<Scalar>& scratch() { return bins_; }

  /// Moves `relaxation` times as far as the plain step, below 2. Only 1 leaves the point feasible.
  template <PoissonImageProblem P>
  void step(P& problem, Scalar relaxation, Vector<Scalar>& pixels) {
    const TotalVariation<Scalar>& tv = problem.oracle.base();
    whole_adjoint(problem.barrier, problem.op, z_.q, pixels);
    step_image(problem.oracle.slope(), tv.upper(), relaxation, pixels);
    if (tv.lambda() > 0) step_flow(pixels, tv.lambda(), relaxation);
    problem.op.apply(pixels, bins_);
    step_ratios(problem.barrier.weights(), relaxation);
  }

  /// The method's error bound is (α + nβ) ‖Δx‖² + ‖Δq‖² / α + ‖Δp‖² / β, for the distances still to
  /// go. Those gone since the last call stand in for them, and α and β move halfway to the best.
  template <PoissonImageProblem P>
  void rebalance(P& problem, Vector<Scalar>& pixels) {
    const auto approach = [](Scalar& weight, Scalar best) {
      if (!std::isnormal(best)) return;
      const Scalar factor = std::clamp(std::sqrt(best / weight), Scalar{0.25}, Scalar{4});
      weight = std::clamp(weight * factor, Scalar(1e-8), Scalar(1e8));
    };
    const Sample now = sample();
    const Scalar moved = (now.x - anchor_.x).norm();
    approach(alpha_,
             std::sqrt(ranks_of(problem.barrier).sum((now.q - anchor_.q).squaredNorm())) / moved);
    approach(beta_, (now.p - anchor_.p).norm() / moved);  // Twice the bound's, which does better.
    set_step_sizes(problem, pixels);
  }

 private:
  /// The point in the norms of the error bound. Of a large image, a part says as much.
  struct Sample {
    Vector<Scalar> x, q;
    Matrix<Scalar> p;
  };

  /// `pixels` comes as A*q, and leaves as the point that the dual steps look ahead to.
  void step_image(const Vector<Scalar>& slope, Scalar upper, Scalar relaxation,
                  Vector<Scalar>& pixels) {
    sweep<Scalar>(pixels.size(),
                  [=, x = z_.x.data(), s = slope.data(), work = pixels.data(), tau = tau_.data(),
                   per_gain = 1 / gain_, inflow = z_.p.inflow()](auto at) {
                    const auto now = at(x);
                    const auto next = (now - at(tau) * ((at(s) - at(work) + inflow(at)) * per_gain))
                                          .max(Scalar{0})
                                          .min(upper)
                                          .eval();
                    at.store(work, 2 * next - now);
                    at.store(x, (1 - relaxation) * now + relaxation * next);
                  });
  }

  void step_flow(const Vector<Scalar>& ahead, Scalar lambda, Scalar relaxation) {
    for (Index axis = 0; axis < z_.p.axes(); ++axis) {
      const Index stride = z_.p.stride(axis);
      sweep<Scalar>(ahead.size() - stride, [=, p = z_.p.along(axis).data(), x = ahead.data(),
                                            darkness = darkness_.data(), per_level = 1 / level_,
                                            weight = beta_ * gain_ / 2](auto at) {
        const auto now = at(p);
        const auto sigma = (weight * at(darkness).min(at(darkness + stride))).eval();
        const auto rise = (sigma * ((at(x + stride) - at(x)) * per_level)).eval();
        at.store(p, (1 - relaxation) * now + relaxation * (now + rise).max(-lambda).min(lambda));
      });
      z_.p.close_border(axis);
    }
  }

  /// The proximal step of y ln q: the positive root of t² − 2 half t − σy.
  void step_ratios(const Vector<Scalar>& counts, Scalar relaxation) {
    sweep<Scalar>(counts.size(), [=, q = z_.q.data(), y = counts.data(), u = bins_.data(),
                                  sigma = sigma_.data()](auto at) {
      const auto now = at(q);
      const auto half = ((now - at(sigma) * at(u)) * Scalar{0.5}).eval();
      at.store(q, (1 - relaxation) * now +
                      relaxation * (half + (half.square() + at(sigma) * at(y)).sqrt()));
    });
  }

  /// c is the mean of x and the back-projected counts, with a floor so that no pixel is stuck.
  template <PoissonImageProblem P>
  void set_step_sizes(P& problem, Vector<Scalar>& pixels) {
    const Vector<Scalar>& counts = problem.barrier.weights();
    const Scalar brightest = problem.oracle.base().upper() / level_;
    bins_ = counts / (level_ * gain_);
    whole_adjoint(problem.barrier, problem.op, bins_, pixels);
    pixels *= ranks_of(problem.barrier).sum(bins_.sum()) / pixels.sum();
    pixels = (pixels.cwiseMin(brightest) + z_.x / level_).array() / 2 + Scalar(0.05);
    darkness_ = pixels.cwiseInverse();
    linear_part(problem.op).apply(pixels, bins_);
    // A row without counts has no q, and so puts no limit on τ.
    sigma_ = (counts.array() > 0).select(alpha_ / level_ / bins_.array(), Scalar{0});
    bins_ = counts.cwiseSign();
    whole_adjoint(problem.barrier, problem.op, bins_, pixels);
    const Scalar edges = 2 * static_cast<Scalar>(z_.p.axes()) * beta_;
    tau_ = level_ / (darkness_.array() * (alpha_ / gain_ * pixels.array() + edges + Scalar(1e-9)));
    anchor_ = sample();
  }

  [[nodiscard]] Sample sample() const {
    const Index stride = z_.x.size() / 65536 | 1;
    const auto part = [stride](const auto& v) {
      using Strided = Eigen::Map<const Vector<Scalar>, 0, Eigen::InnerStride<>>;
      return Strided(v.data(), (v.size() + stride - 1) / stride, Eigen::InnerStride<>(stride))
          .array();
    };
    const Vector<Scalar> root = part(darkness_).sqrt();
    const auto row_weights = (alpha_ / (level_ * gain_ * part(sigma_))).sqrt();
    Sample taken{part(z_.x) / level_ * root.array(),
                 (part(sigma_) > 0).select(part(z_.q) * row_weights, Scalar{0}),
                 Matrix<Scalar>(root.size(), z_.p.axes())};
    for (Index axis = 0; axis < z_.p.axes(); ++axis) {
      taken.p.col(axis) = part(z_.p.along(axis)) / gain_ * std::sqrt(Scalar{2}) / root.array();
    }
    return taken;
  }

  Scalar gain_, level_ = 1;
  Scalar alpha_ = Scalar(0.3), beta_ = 0;
  SaddlePoint<Scalar> z_;
  Vector<Scalar> tau_, sigma_;
  Vector<Scalar> darkness_;  ///< 1 / c.
  Vector<Scalar> bins_;
  Sample anchor_;
};

}  // namespace barrierfw::detail
