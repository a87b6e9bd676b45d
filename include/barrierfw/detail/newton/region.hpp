#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "barrierfw/detail/linalg/projection.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw::detail {

template <Real Scalar>
bool is_interior(const Coordinate<Scalar>& c, Scalar x) {
  return c.lower < x && x < c.upper;
}

/// By how much a variable with this `rate` breaks its condition of optimality, which is a rate of 0
/// between the bounds, and on a bound one that presses against it. Negative if it has some to
/// spare.
template <Real Scalar>
Scalar violation(const Coordinate<Scalar>& c, Scalar x, Scalar rate) {
  if (c.lower == c.upper) return -infinity<Scalar>;
  return x <= c.lower ? -rate : x >= c.upper ? rate : std::abs(rate);
}

/// Some variables of a polyhedron, with their values, as Newton's method moves them: each within
/// its bounds, and so that Nᵀx stays as it is. An inequality takes part through one more variable,
/// its slack. The slacks come last.
///
/// With multipliers λ, the rate of variable i is (∂F/∂xᵢ + (Nλ)ᵢ) / unitᵢ, where its unit is its
/// largest coefficient. So under one budget, rates are gains for each unit of money.
template <Real Scalar>
class Region {
 public:
  /// The variables `members` of h, at x. `slacks` has one for each constraint, equalities too.
  template <PolyhedralOracle H>
  Region(const H& h, const Indices& members, const Vector<Scalar>& x, const Vector<Scalar>& slacks)
      : variables_(std::ssize(members)) {
    Indices inequalities;
    for (Index j = 0; j < h.constraints(); ++j) {
      if (!h.constraint(j).equality) inequalities.push_back(j);
    }
    values.resize(variables_ + std::ssize(inequalities));
    normals_.setZero(values.size(), h.constraints());
    for (const Index i : members) {
      const Index k = std::ssize(coordinates_);
      coordinates_.push_back(h.coordinate(i));
      values[k] = x[i];
      for (Index j = 0; j < h.constraints(); ++j) normals_(k, j) = h.coefficient(j, i);
    }
    for (const Index j : inequalities) {
      values[std::ssize(coordinates_)] = slacks[j];
      normals_(std::ssize(coordinates_), j) = 1;
      coordinates_.emplace_back();
    }
    units_.setZero(size());
    for (Index j = 0; j < constraints(); ++j) units_ = units_.cwiseMax(normals_.col(j).cwiseAbs());
    units_ = (units_.array() > 0).select(units_, Scalar{1});
    normals_.array().colwise() /= units_.array();
  }

  /// The unit simplex with these slopes, at `weights`.
  Region(const Vector<Scalar>& slopes, const Vector<Scalar>& weights)
      : values(weights),
        variables_(weights.size()),
        normals_(Matrix<Scalar>::Ones(variables_, 1)),
        units_(normals_) {
    for (const Scalar slope : slopes) coordinates_.push_back({.slope = slope});
  }

  /// With the slacks.
  [[nodiscard]] Index size() const { return values.size(); }
  [[nodiscard]] Index variables() const { return variables_; }
  [[nodiscard]] Index constraints() const { return normals_.cols(); }
  [[nodiscard]] const Coordinate<Scalar>& coordinate(Index i) const { return at(coordinates_, i); }
  [[nodiscard]] Scalar unit(Index i) const { return units_[i]; }
  /// N, with each row divided by its unit.
  [[nodiscard]] const Matrix<Scalar>& normals() const { return normals_; }

  /// The rates, from the gradient of f(Ax) in the variables.
  ///
  /// First it changes the multipliers so that the rates between the bounds are least, in a mean
  /// square that weights each by its room. A multiplier that those leave open stays as it was.
  [[nodiscard]] Vector<Scalar> rates(const Vector<Scalar>& gradient,
                                     Vector<Scalar>& multipliers) const {
    Vector<Scalar> rate(size()), roots(size());
    for (Index i = 0; i < size(); ++i) {
      const Coordinate<Scalar>& c = coordinate(i);
      rate[i] = ((i < variables_ ? gradient[i] : 0) + c.slope) / units_[i];
      const Scalar room = std::min(values[i] - c.lower, c.upper - values[i]);
      roots[i] = std::sqrt(units_[i] * std::max(room, Scalar{0}));
    }
    const auto add = [&](const Vector<Scalar>& shift) {
      for (Index j = 0; j < constraints(); ++j) rate += shift[j] * normals_.col(j);
    };
    add(multipliers);
    Vector<Scalar> misfit = -rate.cwiseProduct(roots);
    // A norm of rates must not overflow.
    const Scalar scale = size() > 0 ? misfit.cwiseAbs().maxCoeff() : 0;
    if (!std::isnormal(scale)) return rate;
    misfit /= scale;
    const Vector<Scalar> shift =
        scale * Projection<Scalar>(normals_.array().colwise() * roots.array()).remove_from(misfit);
    multipliers += shift;
    add(shift);
    return rate;
  }

  Vector<Scalar> values;

 private:
  Index variables_;
  std::vector<Coordinate<Scalar>> coordinates_;
  Matrix<Scalar> normals_;
  Vector<Scalar> units_;
};

}  // namespace barrierfw::detail
