#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/detail/factored/factor_image.hpp"
#include "barrierfw/detail/kernels/log_sum.hpp"
#include "barrierfw/detail/line_minimum.hpp"

namespace barrierfw::detail {

/// The objective of (1.11), divided by θ, as a function of a factor V.
///
/// Put X = θτ VVᴴ, with u = A(VVᴴ), s = ⟨S, VVᴴ⟩ and t = tr VVᴴ. The best scale τ is known: 1 / s,
/// unless the bound c on tr X / θ forces it to c / t. That leaves no constraint on V:
///
///     φ(V) = −Σ wⱼ ln uⱼ + τ s − ln τ,   with Σ wⱼ = 1.
template <LinearOperator A, RealOrComplex Entry>
class FactorModel {
 public:
  using Scalar = typename A::Scalar;
  using Point = Matrix<Entry>;

  /// `fixed` says that the trace must equal its bound.
  FactorModel(A& op, Vector<Scalar> weights, Point slope, Scalar bound, bool fixed)
      : image_(op),
        weights_(std::move(weights)),
        idle_((weights_.array() == 0).template cast<Scalar>()),
        slope_(std::move(slope)),
        bound_(bound),
        fixed_(fixed) {}

  void reset(Point factor) {
    v_ = std::move(factor);
    image_.reset(v_, u_);
    sv_.noalias() = slope_ * v_;
  }

  /// Whether every row with a weight has uⱼ > floorⱼ.
  [[nodiscard]] bool exceeds(const Vector<Scalar>& floor) const {
    return (u_.array() > floor.array() || weights_.array() == 0).all();
  }

  /// X / θ.
  [[nodiscard]] Point matrix() const {
    Point x = v_ * v_.adjoint();
    cover_rounding(x);
    return scale(inner(v_, sv_), inner(v_, v_)) * x;
  }

  /// Half of ∇φ. As τ is optimal, it enters only through the multiplier of the trace.
  void gradient(Point& g) {
    const Scalar s = inner(v_, sv_), t = inner(v_, v_), tau = scale(s, t);
    ratio_ = weights_.array() / (u_ + idle_).array();
    image_.back_project(ratio_, v_, g);
    g = tau * sv_ + (is_bound(s, t) ? (1 - tau * s) / t : 0) * v_ - g;
  }

  /// Moves to a minimum of φ along D, at most `reach` times D away. `descent` is −⟨gradient, D⟩.
  /// The search uses slopes alone: near the end, values of φ differ by less than their rounding.
  Scalar search(const Point& d, Scalar descent) {
    constexpr Scalar reach = 16;
    image_.aim(v_, d, rate_, bend_);
    sd_.noalias() = slope_ * d;
    const Quadratic s{inner(v_, sv_), 2 * inner(v_, sd_), inner(d, sd_)};
    const Quadratic t{inner(v_, v_), 2 * inner(v_, d), inner(d, d)};
    const auto along = [&](Scalar fraction) -> Derivatives<Scalar> {
      const Scalar alpha = reach * fraction;
      const Derivatives<Scalar> logs = logarithms(alpha),
                                rest = scale_terms(s.seen_from(alpha), t.seen_from(alpha));
      // φ levels off far away, since it ignores the scale of V. That is no reason to go there.
      if (fraction == 1 || !std::isfinite(logs.slope + rest.slope)) return {};
      return {reach * (logs.slope + rest.slope), reach * reach * (logs.curvature + rest.curvature)};
    };
    const Scalar alpha = reach * line_minimum(along, 2 * reach * descent, 1 / reach, Scalar(0.1));
    v_ += alpha * d;
    sv_ += alpha * sd_;
    image_.advance(alpha, rate_, bend_, u_);
    return alpha;
  }

 private:
  /// value + α · rate + α² · bend.
  struct Quadratic {
    Scalar value, rate, bend;

    /// The same curve, as seen from α.
    [[nodiscard]] Quadratic seen_from(Scalar alpha) const {
      return {value + alpha * (rate + alpha * bend), rate + 2 * alpha * bend, bend};
    }
    [[nodiscard]] Derivatives<Scalar> of_logarithm() const {
      const Scalar growth = rate / value;
      return {growth, 2 * bend / value - growth * growth};
    }
  };

  [[nodiscard]] bool is_bound(Scalar s, Scalar t) const { return fixed_ || bound_ * (s / t) < 1; }
  [[nodiscard]] Scalar scale(Scalar s, Scalar t) const {
    return is_bound(s, t) ? bound_ / t : 1 / s;
  }

  /// The derivatives of −Σ wⱼ ln uⱼ along the line.
  Derivatives<Scalar> logarithms(Scalar alpha) {
    ratio_ = (u_ + idle_ + alpha * (rate_ + alpha * bend_)).cwiseInverse();
    if (!(ratio_.minCoeff() > 0)) return {};
    const auto growth = (rate_ + 2 * alpha * bend_).array() * ratio_.array();
    return log_sum_derivatives(weights_.array(), growth, 2 * bend_.array() * ratio_.array());
  }

  /// Those of τ s − ln τ, which is ln s or else c s / t + ln t, but for a constant.
  [[nodiscard]] Derivatives<Scalar> scale_terms(Quadratic s, Quadratic t) const {
    if (!is_bound(s.value, t.value)) return s.of_logarithm();
    const auto [growth, curvature] = t.of_logarithm();
    const Scalar tau = bound_ / t.value, mean = s.value / t.value;
    const Scalar slope = tau * (s.rate - mean * t.rate);
    return {slope + growth, 2 * tau * (s.bend - mean * t.bend) - 2 * slope * growth + curvature};
  }

  FactorImage<A, Entry> image_;
  Vector<Scalar> weights_;
  Vector<Scalar> idle_;  ///< 1 on the rows of weight 0, whose uⱼ may vanish.
  Point slope_;
  Scalar bound_;
  bool fixed_;
  Point v_, sv_, sd_;  ///< V, SV and SD.
  Vector<Scalar> u_, rate_, bend_, ratio_;
};

}  // namespace barrierfw::detail
