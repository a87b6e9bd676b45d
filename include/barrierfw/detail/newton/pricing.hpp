#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/core/structure.hpp"

namespace barrierfw::detail {

/// The optimality conditions on a `BudgetSet`. A variable's rate is the slope of F for each unit of
/// budget spent on it. At the optimum one rate, the multiplier, is shared by all variables between
/// their bounds; those at a lower bound have a higher rate, and those at an upper bound a lower
/// one.
template <Real Scalar>
class Pricing {
 public:
  /// Takes in one variable, with its value and the gradient of f(Ax).
  void add(const Coordinate<Scalar>& c, Scalar x, Scalar gradient) {
    if (frozen(c)) return;
    const Scalar rate = rate_of(c, gradient);
    if (x < c.upper) best_to_buy_ = std::min(best_to_buy_, rate);
    if (!(x > c.lower)) return;
    worst_held_ = std::max(worst_held_, rate);
    spent_ += c.price * (x - c.lower);
    if (!(x < c.upper)) return;
    const Scalar room = c.price * std::min(x - c.lower, c.upper - x);
    room_ += room;
    weighted_rates_ += room * rate;
    ++interior_;
  }

  /// Takes in the variables that another has taken in.
  Pricing& operator+=(const Pricing& other) {
    best_to_buy_ = std::min(best_to_buy_, other.best_to_buy_);
    worst_held_ = std::max(worst_held_, other.worst_held_);
    spent_ += other.spent_;
    room_ += other.room_;
    weighted_rates_ += other.weighted_rates_;
    interior_ += other.interior_;
    return *this;
  }

  /// How many variables are strictly between their bounds.
  [[nodiscard]] Index interior() const { return interior_; }
  /// The budget that could be moved.
  [[nodiscard]] Scalar spent() const { return spent_; }

  /// A bound on the Frank–Wolfe gap: what moving all of it from the worst rate to the best gains.
  [[nodiscard]] Scalar gap() const {
    return worst_held_ > best_to_buy_ ? (worst_held_ - best_to_buy_) * spent_ : 0;
  }

  [[nodiscard]] Scalar multiplier() const {
    return room_ > 0 ? weighted_rates_ / room_ : worst_held_ / 2 + best_to_buy_ / 2;
  }

  /// By how much a variable violates its condition; negative if it meets it with room to spare.
  [[nodiscard]] static Scalar violation(const Coordinate<Scalar>& c, Scalar x, Scalar gradient,
                                        Scalar multiplier) {
    if (frozen(c)) return -infinity<Scalar>;
    const Scalar excess = rate_of(c, gradient) - multiplier;
    return x <= c.lower ? -excess : x >= c.upper ? excess : std::abs(excess);
  }

  [[nodiscard]] static bool is_interior(const Coordinate<Scalar>& c, Scalar x) {
    return !frozen(c) && c.lower < x && x < c.upper;
  }

  [[nodiscard]] static Scalar rate_of(const Coordinate<Scalar>& c, Scalar gradient) {
    return (gradient + c.slope) / c.price;
  }

 private:
  /// Items that cost nothing are left to the Frank–Wolfe steps.
  static bool frozen(const Coordinate<Scalar>& c) { return c.price == 0 || c.lower == c.upper; }

  Scalar best_to_buy_ = infinity<Scalar>;
  Scalar worst_held_ = -infinity<Scalar>;
  Scalar spent_ = 0, room_ = 0, weighted_rates_ = 0;
  Index interior_ = 0;
};

}  // namespace barrierfw::detail
