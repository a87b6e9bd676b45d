#pragma once

#include "barrierfw/core/types.hpp"

namespace barrierfw {

/// A vertex kept in a shorter form than a full vector. `dot(g)` is ⟨g, v⟩, and `add_to(x, a)` does
/// x += a v. An operator that overloads `apply` for the type computes Av from the short form.
template <class V, class Scalar>
concept StructuredVertex = requires(const V& v, Vector<Scalar>& x, Scalar weight) {
  { v.dot(x) } -> std::convertible_to<Scalar>;
  v.add_to(x, weight);
};

/// The coordinate vector with a 1 at `index`.
struct UnitVertex {
  Index index = 0;  ///< Counted from 0.

  template <Real Scalar>
  [[nodiscard]] Scalar dot(const Vector<Scalar>& g) const {
    return g[index];
  }
  template <Real Scalar>
  void add_to(Vector<Scalar>& x, Scalar weight) const {
    x[index] += weight;
  }
};

static_assert(StructuredVertex<UnitVertex, double>);

/// What an oracle may answer with.
template <class V, class Scalar>
concept Vertex = std::same_as<V, Vector<Scalar>> || StructuredVertex<V, Scalar>;

namespace detail {

/// x += weight · v.
template <Real Scalar, Vertex<Scalar> V>
void add_vertex(Vector<Scalar>& x, Scalar weight, const V& v) {
  if constexpr (StructuredVertex<V, Scalar>) {
    v.add_to(x, weight);
  } else {
    x += weight * v;
  }
}

/// A vertex ready to receive an oracle's answer.
template <class V>
V blank_vertex(Index dimension) {
  if constexpr (DenseMatrix<V>) {
    return V::Zero(dimension);
  } else {
    return V{};
  }
}

}  // namespace detail
}  // namespace barrierfw
