#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/detail/factored/factor_image.hpp"
#include "barrierfw/detail/kernels/log_sum.hpp"
#include "barrierfw/detail/line_minimum.hpp"

namespace barrierfw::detail {

/// How the scale τ of X = θτ VVᴴ follows from V.
enum class FactorScale {
  best,   ///< 1 / s, unless the bound on the trace forces it lower. It needs b = 0.
  bound,  ///< c / t: the trace equals its bound.
  unit,   ///< 1: V carries the scale, and stops where the trace meets its bound.
};

/// The objective of (1.11), divided by θ, as a function of a factor V.
///
/// Put X = θτ VVᴴ, with u = A(VVᴴ), s = ⟨S, VVᴴ⟩ and t = tr VVᴴ. Let c be the bound on tr X / θ,
/// and θb the operator's offset. Each `FactorScale` leaves no constraint on V in
///
///     φ(V) = −Σ wⱼ ln(uⱼ + bⱼ / τ) + τ s − ln τ,   with Σ wⱼ = 1.
template <LinearOperator A, RealOrComplex Entry>
class FactorModel {
 public:
  using Scalar = typename A::Scalar;
  using Point = Matrix<Entry>;

  /// `offset` is b, or empty.
  FactorModel(A& op, Vector<Scalar> weights, Vector<Scalar> offset, Point slope, Scalar bound,
              FactorScale rule)
      : image_(op),
        weights_(std::move(weights)),
        offset_(std::move(offset)),
        slope_(std::move(slope)),
        bound_(bound),
        rule_(rule) {
    if (offset_.size() > 0) offset_ = (weights_.array() > 0).select(offset_, 0);
  }

  void reset(Point factor) {
    v_ = std::move(factor);
    if (const Scalar t = inner(v_, v_); rule_ == FactorScale::unit && t > bound_)
      v_ *= std::sqrt(bound_ / t);
    image_.reset(v_, u_);
    sv_.noalias() = slope_ * v_;
    place_floor();
  }

  /// Whether every row with a weight has uⱼ + bⱼ / τ > leastⱼ.
  [[nodiscard]] bool exceeds(const Vector<Scalar>& least) const {
    return ((u_ + floor_).array() > least.array() || weights_.array() == 0).all();
  }

  /// X / θ.
  [[nodiscard]] Point matrix() const {
    Point x = v_ * v_.adjoint();
    cover_rounding(x);
    return scale(inner(v_, sv_), inner(v_, v_)) * x;
  }

  /// Half of ∇φ. τ enters only through the multiplier of the trace: elsewhere it is optimal, or 1.
  void gradient(Point& g) {
    const Scalar s = inner(v_, sv_), t = inner(v_, v_), tau = scale(s, t);
    ratio_ = weights_.array() / (u_ + floor_).array();
    image_.back_project(ratio_, v_, g);
    const Scalar from_offset = floor_moves() ? ratio_.dot(offset_) / tau : 0;
    g = tau * sv_ + (is_bound(s, t) ? (1 - from_offset - tau * s) / t : 0) * v_ - g;
  }

  /// Moves to a minimum of φ along D, at most `reach` times D away. `descent` is −⟨gradient, D⟩.
  /// The search uses slopes alone: near the end, values of φ differ by less than their rounding.
  Scalar search(const Point& d, Scalar descent) {
    constexpr Scalar reach = 16;
    image_.aim(v_, d, rate_, bend_);
    sd_.noalias() = slope_ * d;
    const Quadratic s{inner(v_, sv_), 2 * inner(v_, sd_), inner(d, sd_)};
    const Quadratic t{inner(v_, v_), 2 * inner(v_, d), inner(d, d)};
    add_floor_along(t, 1);
    const auto along = [&](Scalar fraction) -> Derivatives<Scalar> {
      // φ levels off far away, if it ignores the scale of V. That is no reason to go there.
      if (fraction == 1) return {};
      const Scalar alpha = reach * fraction;
      const Derivatives<Scalar> logs = logarithms(alpha),
                                rest = scale_terms(s.seen_from(alpha), t.seen_from(alpha));
      if (!std::isfinite(logs.slope + rest.slope)) return {};
      return {reach * (logs.slope + rest.slope), reach * reach * (logs.curvature + rest.curvature)};
    };
    Scalar alpha = reach * line_minimum(along, 2 * reach * descent, 1 / reach, Scalar(0.1));
    if (rule_ == FactorScale::unit) alpha = std::min(alpha, room_along(t));
    add_floor_along(t, -1);
    v_ += alpha * d;
    sv_ += alpha * sd_;
    image_.advance(alpha, rate_, bend_, u_);
    if (floor_moves()) place_floor();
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

  [[nodiscard]] bool is_bound(Scalar s, Scalar t) const {
    return rule_ == FactorScale::best ? bound_ * (s / t) < 1 : rule_ == FactorScale::bound;
  }
  [[nodiscard]] Scalar scale(Scalar s, Scalar t) const {
    if (rule_ == FactorScale::unit) return 1;
    return is_bound(s, t) ? bound_ / t : 1 / s;
  }

  [[nodiscard]] bool floor_moves() const {
    return offset_.size() > 0 && rule_ == FactorScale::bound;
  }

  void place_floor() {
    floor_ = (weights_.array() == 0).template cast<Scalar>();
    if (offset_.size() > 0) floor_ += offset_ / scale(0, inner(v_, v_));
  }

  /// On the bound, b / τ = b t / c is quadratic along the line too, so it joins the terms of u.
  void add_floor_along(Quadratic t, Scalar sign) {
    if (!floor_moves()) return;
    rate_ += sign * t.rate / bound_ * offset_;
    bend_ += sign * t.bend / bound_ * offset_;
  }

  /// The step that takes the trace to its bound, or 0 if the line leaves through it at once.
  [[nodiscard]] Scalar room_along(Quadratic t) const {
    const Scalar gap = std::max(bound_ - t.value, Scalar{0});
    const Scalar root = std::sqrt(t.rate * t.rate + 4 * t.bend * gap);
    if (t.rate <= 0) return (root - t.rate) / (2 * t.bend);
    return gap > 16 * epsilon<Scalar> * bound_ ? 2 * gap / (root + t.rate) : 0;
  }

  /// The derivatives of −Σ wⱼ ln uⱼ along the line.
  Derivatives<Scalar> logarithms(Scalar alpha) {
    constexpr Index stretch =
        1024;  // Rows: few enough that the sweeps over them stay in the cache.
    Derivatives<Scalar> total{0, 0};
    for (Index first = 0; first < u_.size(); first += stretch) {
      const Index count = std::min(stretch, u_.size() - first);
      const auto part = [&](const Vector<Scalar>& v) { return v.segment(first, count).array(); };
      auto ratio = ratio_.head(count).array();
      ratio = (part(u_) + part(floor_) + alpha * (part(rate_) + alpha * part(bend_))).inverse();
      if (!(ratio.minCoeff() > 0)) return {};
      const auto growth = (part(rate_) + 2 * alpha * part(bend_)) * ratio;
      const auto [slope, curvature] = log_sum_derivatives(part(weights_), growth);
      total.slope += slope;
      total.curvature += curvature - 2 * (part(weights_) * part(bend_) * ratio).sum();
    }
    return total;
  }

  /// Those of τ s − ln τ, which is s, ln s or c s / t + ln t, but for a constant.
  [[nodiscard]] Derivatives<Scalar> scale_terms(Quadratic s, Quadratic t) const {
    if (rule_ == FactorScale::unit) return {s.rate, 2 * s.bend};
    if (!is_bound(s.value, t.value)) return s.of_logarithm();
    const auto [growth, curvature] = t.of_logarithm();
    const Scalar tau = bound_ / t.value, mean = s.value / t.value;
    const Scalar slope = tau * (s.rate - mean * t.rate);
    return {slope + growth, 2 * tau * (s.bend - mean * t.bend) - 2 * slope * growth + curvature};
  }

  FactorImage<A, Entry> image_;
  Vector<Scalar> weights_, offset_;
  Vector<Scalar> floor_;  ///< b / τ, but 1 on the rows of weight 0, whose uⱼ may vanish.
  Point slope_;
  Scalar bound_;
  FactorScale rule_;
  Point v_, sv_, sd_;  ///< V, SV and SD.
  Vector<Scalar> u_, rate_, bend_, ratio_;
};

}  // namespace barrierfw::detail
