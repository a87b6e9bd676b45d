#pragma once

#include <algorithm>
#include <optional>

#include "barrierfw/detail/newton/dense_newton.hpp"

namespace barrierfw::detail {

/// The variables that one round of a corrector may move: those between their bounds, and the most
/// promising of the others by the oracle's last gradient.
template <BudgetSet H>
class WorkingSet {
 public:
  using Scalar = typename H::Scalar;

  WorkingSet(const H& h, const Vector<Scalar>& x, const Vector<Scalar>& gradient)
      : h_(&h), x_(&x), gradient_(&gradient) {
    pricing_ = Blocks(x.size()).sum(pricing_, [&](Block b) {
      Pricing<Scalar> part;
      for (Index i = b.first; i < b.first + b.count; ++i)
        part.add(h.coordinate(i), x[i], gradient[i]);
      return part;
    });
  }

  [[nodiscard]] Index interior() const { return pricing_.interior(); }
  [[nodiscard]] const Indices& members() const { return members_; }
  [[nodiscard]] Vector<Scalar>& values() { return values_; }

  /// Takes about `extra` variables from their bounds, but none whose gradient exceeds `ceiling`.
  /// If more than `most_interior` are between their bounds, they too must compete for a place.
  void select(Index extra, Index most_interior, Scalar ceiling = infinity<Scalar>) {
    const bool all_interior = interior() <= most_interior;
    const Scalar multiplier = pricing_.multiplier();
    const auto score = [=, h = h_, xs = x_->data(), gs = gradient_->data()](Index i) {
      const Coordinate<Scalar> c = h->coordinate(i);
      const Scalar x = xs[i], g = gs[i];
      if (all_interior && Pricing<Scalar>::is_interior(c, x)) return infinity<Scalar>;
      return x <= c.lower && g > ceiling ? -infinity<Scalar>
                                         : Pricing<Scalar>::violation(c, x, g, multiplier);
    };
    members_ = shortlist<Scalar>(x_->size(), all_interior ? extra : most_interior, score);
    values_.resize(std::ssize(members_));
    for (Index k = 0; k < values_.size(); ++k) values_[k] = (*x_)[at(members_, k)];
  }

  /// Runs `DenseNewton` on a model of the members.
  template <DenseModel Model>
  void solve(Model& model, Scalar goal, Index most_interior) {
    std::vector<Coordinate<Scalar>> coordinates;
    for (const Index i : members_) coordinates.push_back(h_->coordinate(i));
    if (const std::optional<Scalar> spare = h_->spare(*x_)) {
      coordinates.emplace_back();
      values_.conservativeResize(values_.size() + 1);
      values_[values_.size() - 1] = *spare;
    }
    DenseNewton(model, coordinates, values_).run(goal, most_interior);
  }

  void write_to(Vector<Scalar>& x) const {
    for (Index k = 0; k < std::ssize(members_); ++k) x[at(members_, k)] = values_[k];
  }

 private:
  const H* h_;
  const Vector<Scalar>* x_;
  const Vector<Scalar>* gradient_;
  Pricing<Scalar> pricing_;
  Indices members_;
  Vector<Scalar> values_;
};

/// How many variables a dense Newton step may have. Larger supports go to a cheaper method, but if
/// that keeps being needed the problem is ill-conditioned, and the limit rises.
class DenseLimit {
 public:
  [[nodiscard]] Index value(Index usual, Index most = 2000) const {
    return std::min(most, usual << std::min(exceeded_ / 8, 6));
  }
  void note_exceeded() { ++exceeded_; }

 private:
  int exceeded_ = 0;
};

/// The gap to reach within a working set. While better variables may lie outside it, to go much
/// below the true gap is wasted, unless the target is so near that it may save a round.
template <Real Scalar>
Scalar working_goal(Scalar gap, Scalar target, Scalar theta) {
  const Scalar goal = gap * std::min(Scalar(0.01), gap / theta);
  return goal > 100 * target ? goal : target / 4;
}

}  // namespace barrierfw::detail
