#pragma once

#include <cmath>
#include <optional>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// The indicator of the unit simplex: x ≥ 0 and Σ xᵢ = 1.
template <Real S = double>
class Simplex {
 public:
  using Scalar = S;
  using Vertex = UnitVertex;
  using Structure = Declares<Simplex, tag::Polyhedron, tag::UnitSimplex>;
  /// Always true. `UnitSimplexOracle` asks the same of any oracle.
  static constexpr bool is_unit_simplex = true;

  /// Of `dimension` weights.
  explicit Simplex(Index dimension) : dimension_(dimension) {
    detail::require_nonempty(dimension, 1, "simplex");
  }

  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] S value(const Vector<S>& /*x*/) const { return 0; }
  [[nodiscard]] S value(UnitVertex /*v*/) const { return 0; }
  [[nodiscard]] S variation() const { return 0; }

  /// The barycentre.
  [[nodiscard]] Vector<S> start() const {
    return Vector<S>::Constant(dimension_, 1 / static_cast<S>(dimension_));
  }

  /// Ties go to the lowest index.
  void minimize(const Vector<S>& cost, UnitVertex& v) const {
    v.index = detail::index_of_least(cost);
  }

  [[nodiscard]] bool contains(const Vector<S>& x) const { return !objection(x); }

  [[nodiscard]] std::optional<Error> objection(const Vector<S>& x) const {
    if (const Index i = detail::index_of_least(x); x[i] < 0) {
      return Error({"x", i}, "the weight " + detail::show(x[i]) + " is negative");
    }
    if (const S total = detail::sum_of(x);
        !(std::abs(total - 1) <= std::sqrt(detail::epsilon<S>))) {
      return Error({"x"}, "the weights sum to " + detail::show(total) + ", not to 1");
    }
    return std::nullopt;
  }

  void snap(Vector<S>& x) const {
    const detail::Blocks blocks(dimension_, 1);
    const S sum =
        blocks.sum(S{0}, [&](detail::Block b) { return (b.of(x) = b.of(x).max(S{0})).sum(); });
    if (sum != 1) blocks.for_each([&](detail::Block b) { b.of(x) /= sum; });
  }

  [[nodiscard]] Coordinate<S> coordinate(Index /*i*/) const { return {}; }
  [[nodiscard]] static constexpr Index constraints() { return 1; }
  [[nodiscard]] Constraint<S> constraint(Index /*j*/) const {
    return {.limit = 1, .equality = true};
  }
  [[nodiscard]] S coefficient(Index /*j*/, Index /*i*/) const { return 1; }

  /// Nothing, because the whole budget of 1 is always spent.
  [[nodiscard]] std::optional<S> spare(const Vector<S>& /*x*/) const { return std::nullopt; }

 private:
  Index dimension_;
};

static_assert(UnitSimplexOracle<Simplex<>>);

}  // namespace barrierfw
