#pragma once

#include "barrierfw/core/concepts.hpp"

namespace barrierfw::detail {

/// An oracle for the points (z, 1) of a convex set that lies between two balls about 0. It answers
/// from the inner ball and admits to the outer one. At a minimum inside the set the gradient
/// vanishes, so that crude bound still goes to 0, and no linear program is needed.
///
/// It cannot tell what is in the set: the barrier must be infinite outside it.
template <Real S>
class RoundSet {
 public:
  using Scalar = S;

  RoundSet(Index size, S inner, S outer) : size_(size), inner_(inner), outer_(outer) {}

  [[nodiscard]] Index dimension() const { return size_ + 1; }
  [[nodiscard]] S value(const Vector<S>& /*x*/) const { return 0; }
  [[nodiscard]] S variation() const { return 0; }
  [[nodiscard]] Vector<S> start() const { return Vector<S>::Unit(dimension(), size_); }
  [[nodiscard]] bool contains(const Vector<S>& x) const { return x.head(size_).norm() <= outer_; }
  [[nodiscard]] S slack() const { return slack_; }
  void snap(Vector<S>& x) const { x[size_] = 1; }

  void minimize(const Vector<S>& cost, Vector<S>& v) {
    const S norm = cost.head(size_).norm();
    v.setUnit(size_);
    if (norm > 0) v.head(size_) = -inner_ / norm * cost.head(size_);
    slack_ = (outer_ - inner_) * norm;
  }

 private:
  Index size_;
  S inner_, outer_;
  S slack_ = 0;
};

static_assert(Oracle<RoundSet<double>>);

}  // namespace barrierfw::detail
