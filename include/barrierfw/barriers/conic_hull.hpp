#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"

namespace barrierfw {

/// b: a ϑ-self-concordant barrier of a compact convex set Q. It need not be homogeneous.
///
///   dimension()        the length of x
///   parameter()        ϑ, with ⟨∇b(x), w⟩² ≤ ϑ ‖w‖ₓ²
///   value(x)           b(x), and +∞ outside the interior of Q
///   gradient(x, g)     g = ∇b(x)
///   local_norm(x, w)   ‖w‖ₓ = ⟨w, ∇²b(x) w⟩^½
template <class B>
concept SetBarrier =
    Real<typename B::Scalar> && std::copy_constructible<B> &&
    requires(B& b, const Vector<typename B::Scalar>& x, Vector<typename B::Scalar>& g) {
      { b.dimension() } -> std::convertible_to<Index>;
      { b.parameter() } -> std::convertible_to<typename B::Scalar>;
      { b.value(x) } -> std::convertible_to<typename B::Scalar>;
      b.gradient(x, g);
      { b.local_norm(x, x) } -> std::convertible_to<typename B::Scalar>;
    };

/// f(x, t) = c² (b(x / t) − 2ϑ ln t) on the conic hull of Q, (1.15), with θ = 2c²ϑ.
///
/// The last entry of u is t. On t = 1 this is c² b, so minimising it there finds the analytic
/// center of Q. c = 20 makes f self-concordant for every b; a smaller c is the caller's claim.
template <SetBarrier B>
class ConicHull {
 public:
  using Scalar = typename B::Scalar;

  /// From the barrier of Q.
  explicit ConicHull(B b, Scalar c = 20) : b_(std::move(b)), weight_(c * c), size_(b_.dimension()) {
    detail::require_nonempty(size_, 1, "barrier");
    detail::require_entry(c, detail::Sign::positive, "c");
    detail::require_entry(b_.parameter(), detail::Sign::positive, "the barrier's parameter");
    slope_.setZero(size_);
  }

  [[nodiscard]] Index dimension() const { return size_ + 1; }
  [[nodiscard]] Scalar theta() const { return 2 * weight_ * b_.parameter(); }

  [[nodiscard]] Scalar value(const Vector<Scalar>& u) const {
    if (!(u[size_] > 0)) return detail::infinity<Scalar>;
    return weight_ * b_.value(project(u)) - theta() * std::log(u[size_]);
  }

  /// With p = x / t, ∇f = (c² ∇b(p), −c² ⟨∇b(p), p⟩ − θ) / t.
  void gradient(const Vector<Scalar>& u, Vector<Scalar>& y) const {
    b_.gradient(project(u), slope_);
    y.head(size_) = weight_ / u[size_] * slope_;
    y[size_] = -(weight_ * slope_.dot(point_) + theta()) / u[size_];
  }

  /// Along w, let t grow at the relative rate r. Then p has some velocity q and the acceleration
  /// −2rq, so f″ = c² (‖q‖ₚ² − 2r ⟨∇b(p), q⟩) + θr².
  [[nodiscard]] Scalar local_norm(const Vector<Scalar>& u, const Vector<Scalar>& w) const {
    const Scalar rate = w[size_] / u[size_];
    b_.gradient(project(u), slope_);
    velocity_ = w.head(size_) / u[size_] - rate * point_;
    const Scalar norm = b_.local_norm(point_, velocity_);
    const Scalar of_b = norm * norm - 2 * rate * slope_.dot(velocity_);
    return std::sqrt(std::max(Scalar{0}, weight_ * of_b + theta() * rate * rate));
  }

 private:
  const Vector<Scalar>& project(const Vector<Scalar>& u) const {
    return point_ = u.head(size_) / u[size_];
  }

  mutable B b_;
  Scalar weight_;  ///< c².
  Index size_;
  mutable Vector<Scalar> point_, slope_, velocity_;
};

namespace detail {

/// Any `SetBarrier`, for the assertion below.
struct SomeSetBarrier {
  using Scalar = double;
  Index dimension() const;
  double parameter() const;
  double value(const Vector<double>& x) const;
  void gradient(const Vector<double>& x, Vector<double>& g) const;
  double local_norm(const Vector<double>& x, const Vector<double>& w) const;
};

}  // namespace detail

static_assert(Barrier<ConicHull<detail::SomeSetBarrier>>);

}  // namespace barrierfw
