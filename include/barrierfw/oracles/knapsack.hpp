#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/oracles/box.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// Whether some of a budget may be left unspent.
enum class Budget {
  at_most,  ///< Σ costᵢ xᵢ ≤ budget.
  exactly,  ///< Σ costᵢ xᵢ = budget. With costs and a budget of 1, these are shares within bounds.
};

/// The indicator of a box cut by a budget, Σ costᵢ xᵢ ≤ budget, as in (1.18) and (1.19).
template <Real S = double>
class Knapsack {
 public:
  using Scalar = S;
  using Structure = Declares<Knapsack, tag::Polyhedron>;

  /// On the box [0, 1]ⁿ. The costs are nonnegative.
  template <DenseMatrix M>
  Knapsack(const M& costs, S budget) : Knapsack(costs, budget, Box<S>(costs.size(), 0, 1)) {}

  /// On any box.
  template <DenseMatrix M>
  Knapsack(const M& costs, S budget, Box<S> box, Budget kind = Budget::at_most)
      : box_(std::move(box)),
        costs_(detail::to_vector<S>(costs, "costs")),
        budget_(budget),
        exact_(kind == Budget::exactly) {
    detail::require_size(costs_.size(), dimension(), "costs", "coordinate");
    detail::require_entries(costs_, detail::Sign::nonnegative, "costs");
    detail::require_entry(budget, detail::Sign::any, "budget");
    if (left(box_.lower()) < 0) {
      throw Error({"budget"}, "it is below " + detail::show(costs_.dot(box_.lower())) +
                                  ", the cost of what is already fixed");
    }
    if (exact_ && left(box_.upper()) > 0) {
      throw Error({"budget"}, "it is above " + detail::show(costs_.dot(box_.upper())) +
                                  ", the most that the upper bounds let be spent");
    }
  }

  [[nodiscard]] Index dimension() const { return box_.dimension(); }
  [[nodiscard]] S value(const Vector<S>& /*x*/) const { return 0; }
  [[nodiscard]] S variation() const { return 0; }

  /// The same share of every item, as large as the budget allows, and all of the free ones.
  [[nodiscard]] Vector<S> start() const {
    Vector<S> x = box_.upper();
    snap(x);
    return x;
  }

  /// Takes the items in order of gain for their cost, and a fraction of the last. Ties go to the
  /// lowest index.
  void minimize(const Vector<S>& cost, Vector<S>& v) const {
    v = box_.lower();
    order_.clear();
    order_.reserve(static_cast<std::size_t>(dimension()));
    for (Index i = 0; i < dimension(); ++i) {
      if (cost[i] < 0 && costs_[i] == 0) v[i] = box_.upper()[i];
      if ((cost[i] < 0 || exact_) && costs_[i] > 0) order_.emplace_back(cost[i] / costs_[i], i);
    }
    // A heap, because the budget usually runs out long before the items do.
    std::ranges::make_heap(order_, std::greater{});
    const S negligible = exact_ ? 2 * detail::epsilon<S> * std::abs(budget_) : 0;
    for (long double money = balance(v).left; money > negligible && !order_.empty();
         order_.pop_back()) {
      std::ranges::pop_heap(order_, std::greater{});
      const Index i = order_.back().second;
      const long double whole = costs_[i] * (static_cast<long double>(box_.upper()[i]) - v[i]);
      v[i] =
          whole <= money + negligible ? box_.upper()[i] : static_cast<S>(v[i] + money / costs_[i]);
      money -= whole;
    }
  }

  [[nodiscard]] bool contains(const Vector<S>& x) const { return !objection(x); }

  [[nodiscard]] std::optional<Error> objection(const Vector<S>& x) const {
    const S rest = left(x), margin = std::sqrt(detail::epsilon<S>) * costs_.dot(x.cwiseAbs());
    if (rest < -margin || (exact_ && rest > margin)) {
      return Error({"x"}, "it costs " + detail::show(costs_.dot(x)) +
                              (rest < 0 ? ", above" : ", below") + " the budget of " +
                              detail::show(budget_));
    }
    return box_.objection(x);
  }

  /// An excess comes off the items that are strictly between their bounds, if they can bear it, so
  /// that whole items stay whole. What is missing from an exact budget goes to them likewise.
  void snap(Vector<S>& x) const {
    box_.snap(x);
    const S rest = left(x);
    if (rest == 0 || (rest > 0 && !exact_)) return;
    const Vector<S>& goal = rest < 0 ? box_.lower() : box_.upper();
    const auto way = (goal - x).array();
    const auto priced = costs_.array() > 0;
    const auto partial =
        priced && x.array() > box_.lower().array() && x.array() < box_.upper().array();
    // The point is measured from the nearer end of its way, which loses fewer digits.
    const auto approach = [&](const auto& which, S gone, S to_go) {
      if (gone < to_go) {
        x = which.select(x.array() + gone * way, x.array());
      } else {
        x = which.select(goal.array() - to_go * way, x.array());
      }
    };
    if (const S means = partial.select(costs_.array() * way, S{0}).sum(); means / rest > 1) {
      approach(partial, rest / means, 1 - rest / means);
    } else {
      const S all = (costs_.array() * way).sum();
      approach(priced, rest / all, -left(goal) / all);
    }
  }

  [[nodiscard]] Coordinate<S> coordinate(Index i) const { return box_.coordinate(i); }
  [[nodiscard]] static constexpr Index constraints() { return 1; }
  [[nodiscard]] Constraint<S> constraint(Index /*j*/) const { return {budget_, exact_}; }
  [[nodiscard]] S coefficient(Index /*j*/, Index i) const { return costs_[i]; }

  /// The budget that x leaves unspent.
  [[nodiscard]] std::optional<S> spare(const Vector<S>& x) const { return std::max(S{0}, left(x)); }

 private:
  struct Balance {
    long double left, spent;  ///< `spent` counts a sale like a purchase.
  };

  /// It is summed in the widest type, so that many equal shares add up to what they should.
  Balance balance(const Vector<S>& x) const {
    Balance sums{budget_, 0};
    for (Index i = 0; i < x.size(); ++i) {
      const long double cost = static_cast<long double>(costs_[i]) * x[i];
      sums = {sums.left - cost, sums.spent + std::abs(cost)};
    }
    return sums;
  }

  /// What x leaves of the budget, or 0 if the rounding of x explains that.
  S left(const Vector<S>& x) const {
    const auto [rest, spent] = balance(x);
    return std::abs(rest) <= 4 * detail::epsilon<S> * spent ? 0 : static_cast<S>(rest);
  }

  Box<S> box_;
  Vector<S> costs_;
  S budget_;
  bool exact_;
  mutable std::vector<std::pair<S, Index>> order_;
};

template <DenseMatrix M, class... Rest>
Knapsack(const M&, Rest...) -> Knapsack<ScalarOf<M>>;

static_assert(PolyhedralOracle<Knapsack<>>);

}  // namespace barrierfw
