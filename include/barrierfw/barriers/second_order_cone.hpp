#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"

namespace barrierfw {

/// f(t, z) = −ln(t² − ‖z‖²) on the cone t > ‖z‖, with θ = 2. The first entry of u is t.
template <Real S = double>
class SecondOrderCone {
 public:
  using Scalar = S;

  /// `dimension` counts t too.
  explicit SecondOrderCone(Index dimension) : dimension_(dimension) {
    detail::require_nonempty(dimension, 1, "barrier");
  }

  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] S theta() const { return 2; }

  [[nodiscard]] S value(const Vector<S>& u) const {
    return u[0] > tail(u).stableNorm() ? -2 * std::log(size(u)) : detail::infinity<S>;
  }

  /// ∇f(u) = −2 (t, −z) / (t² − ‖z‖²).
  void gradient(const Vector<S>& u, Vector<S>& y) const {
    const S r = size(u);
    y = u / r * (2 / r);
    y[0] = -y[0];
  }

  /// With the Lorentz product ⟨a, b⟩ = a₀b₀ − Σ aᵢbᵢ and ⟨u, u⟩ = 1, ‖w‖ᵤ² = 4⟨u, w⟩² − 2⟨w, w⟩.
  [[nodiscard]] S local_norm(const Vector<S>& u, const Vector<S>& w) const {
    const S r = size(u);
    const auto lorentz = [&](const Vector<S>& a, const Vector<S>& b) {
      return (a[0] / r) * (b[0] / r) - (tail(a) / r).dot(tail(b) / r);
    };
    const S mixed = lorentz(u, w);
    return std::sqrt(std::max(S{0}, 4 * mixed * mixed - 2 * lorentz(w, w)));
  }

  /// f*(y) = f(−y) − 2 + ln 4.
  [[nodiscard]] S conjugate(const Vector<S>& y) const { return value(-y) - 2 + std::log(S{4}); }

  void conjugate_gradient(const Vector<S>& y, Vector<S>& u) const {
    gradient(-y, u);
    u = -u;
  }

 private:
  auto tail(const Vector<S>& u) const { return u.tail(dimension_ - 1); }

  /// (t² − ‖z‖²)^½, without squaring either.
  S size(const Vector<S>& u) const {
    const S radius = tail(u).stableNorm();
    return std::sqrt(u[0] - radius) * std::sqrt(u[0] + radius);
  }

  Index dimension_;
};

static_assert(ConjugateBarrier<SecondOrderCone<>>);

}  // namespace barrierfw
