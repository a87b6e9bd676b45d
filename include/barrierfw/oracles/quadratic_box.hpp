#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "barrierfw/oracles/box.hpp"

namespace barrierfw {

/// h(x) = Σ ½ curvatureᵢ xᵢ² + slopeᵢ xᵢ on a box. Its oracle's answers need not be corners.
template <Real S = double>
class QuadraticBox {
 public:
  using Scalar = S;

  /// The curvatures must not be negative.
  template <DenseMatrix Curvature, DenseMatrix Slope>
  QuadraticBox(Box<S> box, const Curvature& curvature, const Slope& slope)
      : box_(std::move(box)),
        curvature_(detail::to_vector<S>(curvature, "curvature")),
        slope_(detail::to_vector<S>(slope, "slope")) {
    detail::require_size(curvature_.size(), dimension(), "curvature", "coordinate");
    detail::require_size(slope_.size(), dimension(), "slope", "coordinate");
    detail::require_entries(curvature_, detail::Sign::nonnegative, "curvature");
    detail::require_entries(slope_, detail::Sign::any, "slope");
  }

  [[nodiscard]] Index dimension() const { return box_.dimension(); }
  [[nodiscard]] Vector<S> start() const { return box_.start(); }
  [[nodiscard]] bool contains(const Vector<S>& x) const { return box_.contains(x); }
  [[nodiscard]] std::optional<Error> objection(const Vector<S>& x) const {
    return box_.objection(x);
  }
  void snap(Vector<S>& x) const { box_.snap(x); }

  [[nodiscard]] S value(const Vector<S>& x) const { return terms(x).sum(); }

  void minimize(const Vector<S>& cost, Vector<S>& v) const {
    for (Index i = 0; i < dimension(); ++i) {
      const S tilt = cost[i] + slope_[i];
      const S lower = box_.lower()[i], upper = box_.upper()[i];
      const S corner = tilt < 0 ? upper : lower;
      v[i] = curvature_[i] > 0 ? std::clamp(-tilt / curvature_[i], lower, upper) : corner;
    }
  }

  /// Each term is greatest at one end of its interval.
  [[nodiscard]] S variation() const {
    Vector<S> bottom(dimension());
    minimize(Vector<S>::Zero(dimension()), bottom);
    return terms(box_.lower()).max(terms(box_.upper())).sum() - value(bottom);
  }

 private:
  auto terms(const Vector<S>& x) const {
    return (curvature_.array() * x.array() / S{2} + slope_.array()) * x.array();
  }

  Box<S> box_;
  Vector<S> curvature_, slope_;
};

static_assert(Oracle<QuadraticBox<>>);

}  // namespace barrierfw
