#pragma once

#include <optional>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// The indicator of the box lower ≤ x ≤ upper.
template <Real S = double>
class Box {
 public:
  using Scalar = S;
  using Structure = Declares<Box, tag::Polyhedron>;

  /// From finite bounds, with lower ≤ upper.
  template <DenseMatrix Lower, DenseMatrix Upper>
  Box(const Lower& lower, const Upper& upper)
      : lower_(detail::to_vector<S>(lower, "lower")), upper_(detail::to_vector<S>(upper, "upper")) {
    detail::require_nonempty(lower_.size(), 1, "lower");
    detail::require_size(upper_.size(), lower_.size(), "upper", "entry of lower");
    detail::require_entries(lower_, detail::Sign::any, "lower");
    detail::require_entries(upper_, detail::Sign::any, "upper");
    Index i = 0;
    if ((upper_ - lower_).minCoeff(&i) < 0)
      throw Error({"upper", i}, "it is below the lower bound");
  }

  /// The cube [lower, upper]ⁿ.
  Box(Index dimension, std::type_identity_t<S> lower, std::type_identity_t<S> upper)
      : Box(Vector<S>::Constant(std::max<Index>(dimension, 0), lower),
            Vector<S>::Constant(std::max<Index>(dimension, 0), upper)) {}

  [[nodiscard]] Index dimension() const { return lower_.size(); }
  /// The lower bounds.
  [[nodiscard]] const Vector<S>& lower() const { return lower_; }
  /// The upper bounds.
  [[nodiscard]] const Vector<S>& upper() const { return upper_; }
  [[nodiscard]] S value(const Vector<S>& /*x*/) const { return 0; }
  [[nodiscard]] S variation() const { return 0; }

  /// The centre.
  [[nodiscard]] Vector<S> start() const { return lower_ / 2 + upper_ / 2; }

  /// Ties go to the lower bound.
  void minimize(const Vector<S>& cost, Vector<S>& v) const {
    v = (cost.array() < 0).select(upper_, lower_);
  }

  [[nodiscard]] bool contains(const Vector<S>& x) const { return !objection(x); }

  [[nodiscard]] std::optional<Error> objection(const Vector<S>& x) const {
    for (Index i = 0; i < dimension(); ++i) {
      const S margin = 8 * detail::epsilon<S> * std::abs(x[i]);
      if (lower_[i] - margin <= x[i] && x[i] <= upper_[i] + margin) continue;
      return Error({"x", i}, detail::show(x[i]) + " is outside its bounds [" +
                                 detail::show(lower_[i]) + ", " + detail::show(upper_[i]) + "]");
    }
    return std::nullopt;
  }

  void snap(Vector<S>& x) const { x = x.cwiseMax(lower_).cwiseMin(upper_); }

  [[nodiscard]] Coordinate<S> coordinate(Index i) const { return {lower_[i], upper_[i]}; }
  [[nodiscard]] static constexpr Index constraints() { return 0; }
  [[nodiscard]] Constraint<S> constraint(Index /*j*/) const { return {}; }
  [[nodiscard]] S coefficient(Index /*j*/, Index /*i*/) const { return 0; }

 private:
  Vector<S> lower_, upper_;
};

template <DenseMatrix Lower, DenseMatrix Upper>
Box(const Lower&, const Upper&) -> Box<ScalarOf<Lower>>;

static_assert(PolyhedralOracle<Box<>>);

}  // namespace barrierfw
