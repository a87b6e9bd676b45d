#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/optional_members.hpp"

namespace barrierfw {

/// f(u) = Σᵣ fᵣ(uᵣ), where rank r has the barrier fᵣ, and the rows of the operator that give uᵣ.
/// Making it is collective, as is every number that it computes.
///
/// It declares no structure, so `solve` gives it `FullCorrection`. A `LogSum` takes the ranks
/// itself, and keeps its fast methods.
template <Barrier F>
class SharedBarrier {
 public:
  using Scalar = typename F::Scalar;

  /// `own` is this rank's term.
  SharedBarrier(F own, Ranks ranks) : own_(std::move(own)), ranks_(std::move(ranks)) {
    detail::require_alone(own_, "SharedBarrier");
    theta_ = ranks_.sum<Scalar>(own_.theta());
    unit_ = ranks_.min(detail::unit_of(own_));
  }

  [[nodiscard]] Index dimension() const { return own_.dimension(); }
  [[nodiscard]] Scalar theta() const { return theta_; }
  [[nodiscard]] Scalar unit() const { return unit_; }
  /// Those that share out the terms.
  [[nodiscard]] const Ranks& ranks() const { return ranks_; }

  [[nodiscard]] Scalar value(const Vector<Scalar>& u) const {
    return ranks_.sum<Scalar>(own_.value(u));
  }

  void gradient(const Vector<Scalar>& u, Vector<Scalar>& y) const { own_.gradient(u, y); }

  [[nodiscard]] Scalar local_norm(const Vector<Scalar>& u, const Vector<Scalar>& w) const {
    const Scalar norm = own_.local_norm(u, w);
    return std::sqrt(ranks_.sum(norm * norm));
  }

  [[nodiscard]] Derivatives<Scalar> along(const Vector<Scalar>& u, const Vector<Scalar>& w,
                                          Scalar alpha) const {
    const Derivatives<Scalar> own = along_(own_, u, w, alpha);
    const auto [slope, curvature] = ranks_.sum(own.slope, own.curvature);
    return {slope, curvature};
  }

  [[nodiscard]] Scalar detail_cancellation(const Vector<Scalar>& u) const {
    return ranks_.sum(detail::cancellation_of(own_, u));
  }

 private:
  mutable F own_;
  Ranks ranks_;
  Scalar theta_, unit_;
  mutable detail::Along<F> along_;
};

}  // namespace barrierfw
