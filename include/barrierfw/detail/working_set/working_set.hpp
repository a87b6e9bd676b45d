#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/newton/dense_newton.hpp"

namespace barrierfw::detail {

/// The variables that one round of a corrector may move: those between their bounds, and the most
/// promising of the others by the oracle's last gradient.
template <PolyhedralOracle H>
class WorkingSet {
 public:
  using Scalar = typename H::Scalar;

  /// `multipliers` lasts from round to round, and is empty before the first.
  WorkingSet(const H& h, const Vector<Scalar>& x, const Vector<Scalar>& gradient,
             Vector<Scalar>& multipliers)
      : h_(&h), x_(&x), gradient_(&gradient), multipliers_(&multipliers), slacks_(h.constraints()) {
    if (multipliers.size() != h.constraints()) multipliers.setZero(h.constraints());
    for (Index j = 0; j < h.constraints(); ++j) slacks_[j] = h.constraint(j).limit;
    const auto take_in = [&](Index i) {
      if (is_interior(h.coordinate(i), x[i])) members_.push_back(i);
      for (Index j = 0; j < h.constraints(); ++j) slacks_[j] -= h.coefficient(j, i) * x[i];
    };
    if constexpr (UnitSimplexOracle<H>) {
      for (Index i = next_nonzero(x, 0); i < x.size(); i = next_nonzero(x, i + 1)) take_in(i);
    } else {
      for (Index i = 0; i < x.size(); ++i) take_in(i);
    }
    slacks_ = slacks_.cwiseMax(Scalar{0});
    interior_ = std::ssize(members_);
  }

  /// How many variables are strictly between their bounds.
  [[nodiscard]] Index interior() const { return interior_; }
  [[nodiscard]] const Indices& members() const { return members_; }
  [[nodiscard]] Vector<Scalar>& values() { return values_; }

  /// Takes about `extra` variables from their bounds, but none whose gradient exceeds `ceiling`.
  /// If more than `most_interior` are between their bounds, they too must compete for a place.
  void select(Index extra, Index most_interior, Scalar ceiling = infinity<Scalar>) {
    // So far the members are the variables between their bounds, which fix the multipliers.
    static_cast<void>(region().rates(gather(*gradient_, members_), *multipliers_));
    const bool all_interior = interior_ <= most_interior;
    const auto score = [=, h = h_, xs = x_->data(), gs = gradient_->data(),
                        multipliers = multipliers_->data()](Index i) {
      const Coordinate<Scalar> c = h->coordinate(i);
      if (all_interior && is_interior(c, xs[i])) return infinity<Scalar>;
      if (xs[i] <= c.lower && gs[i] > ceiling) return -infinity<Scalar>;
      Scalar reduced = gs[i] + c.slope, unit = 0;
      for (Index j = 0; j < h->constraints(); ++j) {
        const Scalar coefficient = h->coefficient(j, i);
        reduced += multipliers[j] * coefficient;
        unit = std::max(unit, std::abs(coefficient));
      }
      return violation(c, xs[i], unit > 0 ? reduced / unit : reduced);
    };
    members_ = shortlist<Scalar>(x_->size(), all_interior ? extra : most_interior, score);
    values_ = gather(*x_, members_);
  }

  /// Runs `DenseNewton` on a model of the members.
  template <DenseModel Model>
  void solve(Model& model, Scalar goal, BlockSizes sizes, const Interrupt& interrupted) {
    Region<Scalar> moving = region();
    moving.values.head(moving.variables()) = values_;
    DenseNewton(model, moving, *multipliers_).run(goal, sizes, interrupted);
    values_ = moving.values.head(moving.variables());
  }

  void write_to(Vector<Scalar>& x) const {
    for (Index k = 0; k < std::ssize(members_); ++k) x[at(members_, k)] = values_[k];
  }

 private:
  [[nodiscard]] Region<Scalar> region() const { return {*h_, members_, *x_, slacks_}; }

  const H* h_;
  const Vector<Scalar>* x_;
  const Vector<Scalar>* gradient_;
  Vector<Scalar>* multipliers_;
  Vector<Scalar> slacks_, values_;
  Indices members_;
  Index interior_ = 0;
};

/// The gap to reach within a working set. While better variables may lie outside it, to go much
/// below the true gap is wasted, unless the target is so near that it may save a round.
template <Real Scalar>
Scalar working_goal(Scalar gap, Scalar target, Scalar theta) {
  const Scalar goal = gap * std::min(Scalar(0.01), gap / theta);
  return goal > 100 * target ? goal : target / 4;
}

}  // namespace barrierfw::detail
