#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// The oracle for a problem with no constraint but the barrier, as for an analytic center. The set
/// on which f(Ax) is finite must contain one ball about 0, and lie within another.
///
/// `minimize` returns the best point of the inner ball. The best point of the set may be better,
/// but not by more than that of the outer ball is, and that difference is the `slack`. It is in
/// proportion to the gradient, so it vanishes at the minimum, and no linear program is needed.
template <Real S = double>
class BarrierDomain {
 public:
  using Scalar = S;
  using Structure = Declares<BarrierDomain, tag::Unconstrained>;

  /// `inner` and `outer` are the radii of the two balls.
  BarrierDomain(Index dimension, std::type_identity_t<S> inner, std::type_identity_t<S> outer)
      : dimension_(dimension), inner_(inner), outer_(outer) {
    detail::require_nonempty(dimension, 1, "domain");
    detail::require_entry(inner, detail::Sign::positive, "inner");
    detail::require_entry(outer, detail::Sign::positive, "outer");
    if (outer < inner) throw Error({"outer"}, "it is less than the inner radius");
  }

  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] S value(const Vector<S>& /*x*/) const { return 0; }
  [[nodiscard]] S variation() const { return 0; }
  [[nodiscard]] S slack() const { return slack_; }
  /// The origin.
  [[nodiscard]] Vector<S> start() const { return Vector<S>::Zero(dimension_); }
  /// Tests the outer ball only. The barrier tells the rest.
  [[nodiscard]] bool contains(const Vector<S>& x) const { return x.norm() <= outer_; }

  void minimize(const Vector<S>& cost, Vector<S>& v) {
    const S norm = cost.norm();
    v = (norm > 0 ? -inner_ / norm : 0) * cost;
    slack_ = (outer_ - inner_) * norm;
  }

 private:
  Index dimension_;
  S inner_, outer_;
  S slack_ = 0;
};

static_assert(UnconstrainedOracle<BarrierDomain<>>);

}  // namespace barrierfw
