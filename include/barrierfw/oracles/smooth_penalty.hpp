#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/priors/tangent_gap.hpp"
#include "barrierfw/structure/smooth_penalty.hpp"

namespace barrierfw {

/// h(x) = ⟨slope, x⟩ + R(x) for a `SmoothPrior` R, on 0 ≤ x ≤ upper with ⟨slope, x⟩ ≤ budget.
///
/// In Poisson imaging the slope is the sensitivity A*1, and the budget is the total count θ. That
/// cuts off no optimum, because dimming an image that is over it lowers F.
///
/// The oracle's problem has no closed form. It answers with one descent step from the current
/// point, and admits as `slack` what the tangent there leaves open. So the certificate holds, by
/// convexity, while the iteration bound of Theorem 1 does not.
template <SmoothPrior R>
class SmoothPenalty {
 public:
  using Scalar = typename R::Scalar;                              ///< That of the prior.
  using Structure = Declares<SmoothPenalty, tag::SmoothPenalty>;  ///< `solve` picks `NewtonCg`.

  /// The slope is nonnegative and not all 0. `budget` and `upper` are positive and finite.
  SmoothPenalty(R prior, Vector<Scalar> slope, Scalar budget, Scalar upper)
      : prior_(std::move(prior)), slope_(std::move(slope)), budget_(budget), upper_(upper) {
    detail::require_size(slope_.size(), prior_.dimension(), "slope", "pixel of the prior");
    detail::require_entries(slope_, detail::Sign::nonnegative, "slope");
    if (slope_.isZero(0)) throw Error({"slope"}, "every entry is 0");
    detail::require_entry(budget, detail::Sign::positive, "budget");
    detail::require_entry(upper, detail::Sign::positive, "upper");
  }

  /// The number of pixels.
  [[nodiscard]] Index dimension() const { return slope_.size(); }
  /// R.
  [[nodiscard]] const R& prior() const { return prior_; }
  /// The coefficients of the linear term.
  [[nodiscard]] const Vector<Scalar>& slope() const { return slope_; }
  /// The most that the linear term may be.
  [[nodiscard]] Scalar budget() const { return budget_; }
  /// The most that a pixel may be.
  [[nodiscard]] Scalar upper() const { return upper_; }
  /// How far the last answer may be from minimal.
  [[nodiscard]] Scalar slack() const { return slack_; }

  /// The brightest flat image of the domain.
  [[nodiscard]] Vector<Scalar> start() const {
    Vector<Scalar> x = Vector<Scalar>::Constant(dimension(), budget_ / slope_.sum());
    snap(x);
    return x;
  }

  /// h(x).
  [[nodiscard]] Scalar value(const Vector<Scalar>& x) const {
    return dot(slope_, x) + prior_.value(x);
  }

  /// A v at which ⟨cost, v⟩ + h(v) is no higher than at x, up to rounding.
  void minimize(const Vector<Scalar>& cost, const Vector<Scalar>& x, Vector<Scalar>& v) const {
    v = cost + slope_;
    prior_.add_gradient(x, v);
    const Scalar open = detail::tangent_gap(*this, x, v).whole;

    // The gradient is scaled as in EM, with a floor that lets a pixel leave 0.
    const Scalar faint = slope_.mean() / 100, dark = budget_ / slope_.sum() / 1000;
    v = x.array() - reach_ * (x.array() + dark) * (v.array() / (slope_.array() + faint));
    snap(v);
    const Scalar penalty = value(x), at_x = dot(cost, x) + penalty;
    const Scalar noise = 16 * detail::epsilon<Scalar> * penalty;
    Scalar gain = at_x - (dot(cost, v) + value(v));
    for (int halving = 0; halving < most_halvings && gain < -noise; ++halving) {
      v = (x + v) / 2;
      reach_ /= 2;
      gain = at_x - (dot(cost, v) + value(v));
    }
    if (!(gain >= -noise)) v = x;
    reach_ = std::clamp(2 * reach_, detail::epsilon<Scalar>, Scalar{1});
    slack_ = std::max(open - std::max(gain, Scalar{0}), Scalar{0});
  }

  /// The same from `start()`, for a caller that has no current point.
  void minimize(const Vector<Scalar>& cost, Vector<Scalar>& v) const { minimize(cost, start(), v); }

  /// Whether x is in the domain.
  [[nodiscard]] bool contains(const Vector<Scalar>& x) const { return !objection(x); }

  /// Why x is outside the domain, if it is.
  [[nodiscard]] std::optional<Error> objection(const Vector<Scalar>& x) const {
    if (auto error = detail::outside_range(x, upper_)) return error;
    const Scalar spent = dot(slope_, x);
    if (spent <= budget_ * (1 + std::sqrt(detail::epsilon<Scalar>))) return std::nullopt;
    return Error({"x"}, "it spends " + detail::show(spent) + " of " + detail::show(budget_));
  }

  /// Clips any x to the bounds, and dims it if it is over the budget.
  void snap(Vector<Scalar>& x) const {
    x = x.cwiseMax(Scalar{0}).cwiseMin(upper_);
    const Scalar spent = dot(slope_, x);
    if (spent > budget_) x *= budget_ / spent;
  }

 private:
  /// Each costs a value of the prior. A step that is still too long is shortened at the next call.
  static constexpr int most_halvings = 4;

  static Scalar dot(const Vector<Scalar>& a, const Vector<Scalar>& b) {
    return detail::Blocks(a.size()).sum(
        Scalar{0}, [&](detail::Block part) { return (part.of(a) * part.of(b)).sum(); });
  }

  R prior_;
  Vector<Scalar> slope_;
  Scalar budget_, upper_;
  mutable Scalar slack_ = 0;
  mutable Scalar reach_ = 1;  ///< The length of the next step, as a fraction of an EM step.
};

}  // namespace barrierfw
