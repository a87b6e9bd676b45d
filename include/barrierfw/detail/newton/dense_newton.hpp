#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/detail/kernels/shortlist.hpp"
#include "barrierfw/detail/linalg/products.hpp"
#include "barrierfw/detail/newton/budget_qp.hpp"
#include "barrierfw/detail/newton/local_model.hpp"
#include "barrierfw/detail/newton/pricing.hpp"

namespace barrierfw::detail {

/// Newton's method with a dense Hessian, for a model on a box cut by a budget.
///
/// Each step takes the variables between their bounds and a few that want to leave one, minimises
/// the quadratic model over them exactly, and searches back along the result. There may be one
/// coordinate more than the model has variables: the unspent budget, on which f does not depend.
template <DenseModel Model>
class DenseNewton {
 public:
  using Scalar = typename Model::Scalar;

  DenseNewton(Model& model, const std::vector<Coordinate<Scalar>>& coordinates, Vector<Scalar>& x)
      : model_(&model), coordinates_(&coordinates), x_(&x), g_(model.size()) {}

  /// Steps until the gap among these variables is at most `goal`, or at most `most_steps` times.
  /// It stops early when more than `most_interior` variables are off their bounds.
  void run(Scalar goal, Index most_interior, int most_steps = 40) {
    for (int step = 0; step < most_steps; ++step) {
      model_->gradient(g_);
      Pricing<Scalar> pricing;
      for (Index i = 0; i < x_->size(); ++i) pricing.add(coordinate(i), (*x_)[i], gradient(i));
      const Scalar noise = 8 * epsilon<Scalar> * std::abs(pricing.multiplier()) * pricing.spent();
      if (!(pricing.gap() > std::max(goal, noise))) return;
      if (step > 0 && pricing.interior() > most_interior) return;

      const Indices subset = choose(pricing);
      BudgetQp<Scalar> qp = quadratic_model(subset, pricing.multiplier());
      if (!qp.hessian.allFinite()) return;
      const Scalar ridge = Model::hessian_noise * static_cast<Scalar>(std::ssize(subset) + 8);
      const Scalar tolerance = std::max({goal / 4, pricing.gap() / 1000, noise}) / pricing.spent();
      if (!take(subset, qp, ActiveSet<Scalar>(qp, ridge).solve(tolerance))) return;
    }
  }

 private:
  const Coordinate<Scalar>& coordinate(Index i) const { return at(*coordinates_, i); }
  Scalar gradient(Index i) const { return i < g_.size() ? g_[i] : 0; }

  Indices choose(const Pricing<Scalar>& pricing) const {
    const Scalar multiplier = pricing.multiplier();
    // A variable that is not tempted yet comes along only if the step may well tempt it.
    const Scalar reach = pricing.gap() / pricing.spent() / 100;
    return shortlist<Scalar>(x_->size(), 6 + pricing.interior() / 3, [&](Index i) {
      const Coordinate<Scalar>& c = coordinate(i);
      if (pricing.is_interior(c, (*x_)[i])) return infinity<Scalar>;
      const Scalar violation = pricing.violation(c, (*x_)[i], gradient(i), multiplier);
      return violation > -reach ? violation : -infinity<Scalar>;
    });
  }

  /// In units of budget, dᵢ = priceᵢ Δxᵢ, so that the constraint is Σ dᵢ = 0.
  BudgetQp<Scalar> quadratic_model(Indices subset, Scalar multiplier) const {
    const Index k = std::ssize(subset);
    BudgetQp<Scalar> qp{Matrix<Scalar>::Zero(k, k), Vector<Scalar>(k), Vector<Scalar>(k),
                        Vector<Scalar>(k)};
    Vector<Scalar> per_price(k);
    for (Index p = 0; p < k; ++p) {
      const Index i = at(subset, p);
      const Coordinate<Scalar>& c = coordinate(i);
      per_price[p] = 1 / c.price;
      qp.gradient[p] = Pricing<Scalar>::rate_of(c, gradient(i)) - multiplier;
      qp.lower[p] = c.price * (c.lower - (*x_)[i]);
      qp.upper[p] = c.price * (c.upper - (*x_)[i]);
    }
    if (subset.back() == g_.size()) subset.pop_back();
    qp.hessian.topLeftCorner(std::ssize(subset), std::ssize(subset)) = model_->hessian(subset);
    qp.hessian = per_price.asDiagonal() * qp.hessian * per_price.asDiagonal();
    return qp;
  }

  /// Moves as far along d as is safe. False if that is nowhere.
  bool take(const Indices& subset, const BudgetQp<Scalar>& qp, const Vector<Scalar>& d) {
    if (!(qp.gradient.dot(d) < 0)) return false;
    Vector<Scalar> direction = Vector<Scalar>::Zero(g_.size());
    Scalar linear = 0;
    for (Index p = 0; p < d.size(); ++p) {
      const Index i = at(subset, p);
      if (i < g_.size()) direction[i] = d[p] / coordinate(i).price;
      linear += coordinate(i).slope * d[p] / coordinate(i).price;
    }
    model_->aim(direction);
    const Scalar alpha = step_length(linear, d.dot(Vector<Scalar>(product(qp.hessian, d))));
    if (alpha == 0) return false;
    model_->advance(alpha);
    for (Index p = 0; p < d.size(); ++p) {
      const Coordinate<Scalar>& c = coordinate(at(subset, p));
      Scalar& x = (*x_)[at(subset, p)];
      x = alpha == 1 && d[p] == qp.lower[p] ? c.lower
          : alpha == 1 && d[p] == qp.upper[p]
              ? c.upper
              : std::clamp(x + alpha * d[p] / c.price, c.lower, c.upper);
    }
    return true;
  }

  /// A step must descend, and must not end where the curvature has soared: from beside a pole of
  /// the barrier, Newton's method only doubles its distance with each step.
  Scalar step_length(Scalar linear, Scalar curvature) const {
    if (curvature < model_->unit() / 10) return 1;  // Self-concordance vouches for it.
    Scalar alpha = 1;
    for (int attempt = 0; attempt < 30; ++attempt) {
      const Derivatives<Scalar> there = model_->along(alpha);
      if (there.curvature <= 8 * curvature && descends(*model_, linear, alpha, there)) return alpha;
      alpha *= attempt == 0 ? Scalar(0.9) : Scalar(0.6);
    }
    return 0;
  }

  Model* model_;
  const std::vector<Coordinate<Scalar>>* coordinates_;
  Vector<Scalar>* x_;
  Vector<Scalar> g_;
};

}  // namespace barrierfw::detail
