#pragma once

#include <optional>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/structure/linear_term.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// h(x) + ⟨slope, x⟩, for any oracle h.
template <Oracle H>
class WithLinearTerm {
 public:
  using Scalar = typename H::Scalar;
  using Vertex = VertexOf<H>;
  using Structure =
      Declares<WithLinearTerm, tag::LinearTerm,
               tag::If<PolyhedralOracle<H> && !InheritsStructure<H>, tag::Polyhedron>>;

  /// `slope` has an entry for each coordinate of h.
  template <DenseMatrix M>
  WithLinearTerm(H h, const M& slope)
      : h_(std::move(h)), slope_(detail::to_vector<Scalar>(slope, "slope")), cost_(slope_.size()) {
    detail::require_size(slope_.size(), h_.dimension(), "slope", "coordinate");
    detail::require_entries(slope_, detail::Sign::any, "slope");
  }

  /// The oracle without the linear term.
  [[nodiscard]] H& base() const { return h_; }
  /// The slope of the linear term.
  [[nodiscard]] const Vector<Scalar>& slope() const { return slope_; }

  [[nodiscard]] Index dimension() const { return slope_.size(); }
  [[nodiscard]] Vector<Scalar> start() const { return h_.start(); }
  [[nodiscard]] bool contains(const Vector<Scalar>& x) const { return h_.contains(x); }
  [[nodiscard]] Scalar slack() const { return detail::slack_of(h_); }
  void snap(Vector<Scalar>& x) const { detail::snap(h_, x); }

  [[nodiscard]] std::optional<Error> objection(const Vector<Scalar>& x) const {
    return detail::objection(h_, x);
  }

  template <barrierfw::Vertex<Scalar> Point>
  [[nodiscard]] Scalar value(const Point& x) const {
    return h_.value(x) + x.dot(slope_);
  }

  void minimize(const Vector<Scalar>& cost, Vertex& v) const {
    cost_ = cost + slope_;
    h_.minimize(cost_, v);
  }

  /// Exact when h is an indicator. In general max(h + ⟨slope, ·⟩) ≤ 2 max h − min(h − ⟨slope, ·⟩),
  /// and max h ≤ h(v) + R_h for any v.
  [[nodiscard]] Scalar variation() const
    requires requires(H& h) { h.variation(); }
  {
    auto v = detail::blank_vertex<Vertex>(dimension());
    h_.minimize(slope_, v);
    const Scalar least = value(v) - slack();
    h_.minimize(Vector<Scalar>(-slope_), v);
    return value(v) + slack() + 2 * h_.variation() - least;
  }

  [[nodiscard]] Coordinate<Scalar> coordinate(Index i) const
    requires PolyhedralOracle<H>
  {
    Coordinate<Scalar> coordinate = h_.coordinate(i);
    coordinate.slope += slope_[i];
    return coordinate;
  }
  [[nodiscard]] Index constraints() const
    requires PolyhedralOracle<H>
  {
    return h_.constraints();
  }
  [[nodiscard]] Constraint<Scalar> constraint(Index j) const
    requires PolyhedralOracle<H>
  {
    return h_.constraint(j);
  }
  [[nodiscard]] Scalar coefficient(Index j, Index i) const
    requires PolyhedralOracle<H>
  {
    return h_.coefficient(j, i);
  }

  /// The budget that the base leaves unspent at x.
  [[nodiscard]] std::optional<Scalar> spare(const Vector<Scalar>& x) const
    requires requires(H& h) { h.spare(x); }
  {
    return h_.spare(x);
  }

 private:
  mutable H h_;
  Vector<Scalar> slope_;
  mutable Vector<Scalar> cost_;
};

}  // namespace barrierfw
