#pragma once

#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/detail/linalg/updated_cholesky.hpp"

namespace barrierfw::detail {

/// Minimise ⟨g, d⟩ + ½ ⟨d, H d⟩ subject to Σ dᵢ = 0 and lower ≤ d ≤ upper, with d = 0 feasible.
template <Real Scalar>
struct BudgetQp {
  Matrix<Scalar> hessian;  ///< Positive semidefinite, and often singular.
  Vector<Scalar> gradient, lower, upper;
};

/// A primal active-set method for a `BudgetQp`. Every move is feasible and lowers the objective,
/// so it does not cycle on the singular Hessians of fine grids, as primal–dual methods do.
template <Real Scalar>
class ActiveSet {
 public:
  /// `noise` is the relative error of the Hessian's entries.
  ActiveSet(BudgetQp<Scalar> qp, Scalar noise)
      : qp_(regularized(std::move(qp), noise)),
        d_(Vector<Scalar>::Zero(qp_.gradient.size())),
        free_(qp_.hessian, interior(), noise) {}

  ActiveSet(const ActiveSet&) = delete;
  ActiveSet& operator=(const ActiveSet&) = delete;

  /// Runs until no multiplier is wrong by more than `tolerance`. A variable that ends on a bound
  /// equals it exactly.
  Vector<Scalar> solve(Scalar tolerance) {
    for (Index moves = 0; moves < 10 * d_.size() + 20; ++moves) {
      if (!move_on_face()) continue;
      const std::optional<Index> entering = most_violated(tolerance);
      if (!entering) break;
      free_.add(*entering);
    }
    return d_;
  }

 private:
  /// ρ11ᵀ changes nothing where Σ dᵢ = 0, and removes the singular directions that the constraint
  /// rules out anyway. The ridge takes care of the rest: it damps the step but not its fixed point.
  ///
  /// ρ is the curvature where the budget lies. A nearly flat variable must not set it, or rounding
  /// in the multiplier would swamp that variable's step.
  static BudgetQp<Scalar> regularized(BudgetQp<Scalar> qp, Scalar noise) {
    const auto diagonal = qp.hessian.diagonal().array();
    const Scalar least = (diagonal > 0).select(diagonal, infinity<Scalar>).minCoeff();
    const Scalar typical =
        qp.lower.cwiseProduct(diagonal.abs().sqrt().matrix()).sum() / qp.lower.sum();
    qp.hessian.array() += std::isfinite(least) ? std::fmax(least, typical * typical) : 1;
    qp.hessian.diagonal() *= 1 + noise;
    return qp;
  }

  [[nodiscard]] Indices interior() const {
    Indices inside;
    for (Index i = 0; i < qp_.lower.size(); ++i) {
      if (qp_.lower[i] < 0 && qp_.upper[i] > 0) inside.push_back(i);
    }
    if (inside.empty()) inside.push_back(0);  // One free variable is needed to fix the multiplier.
    return inside;
  }

  /// Moves towards the minimum over the free variables. False if a bound got in the way.
  bool move_on_face() {
    const Indices& members = free_.members();
    Vector<Scalar> p(free_.size()), ones = Vector<Scalar>::Ones(free_.size());
    for (Index k = 0; k < p.size(); ++k) p[k] = -qp_.gradient[at(members, k)];
    free_.forward(p);
    free_.forward(ones);
    const Scalar multiplier = ones.dot(p) / ones.squaredNorm();
    p -= multiplier * ones;
    free_.backward(p);
    qp_.gradient.array() += multiplier;  // So that the free variables' entries tend to 0.
    if (p.size() == 1) return true;

    Scalar length = 1;
    std::optional<Index> blocking;
    const auto bound = [&](Index k) { return (p[k] < 0 ? qp_.lower : qp_.upper)[at(members, k)]; };
    for (Index k = 0; k < p.size(); ++k) {
      const Scalar room = std::abs(bound(k) - d_[at(members, k)]);
      if (room >= length * std::abs(p[k])) continue;
      length = room / std::abs(p[k]);
      blocking = k;
    }
    for (Index k = 0; k < p.size(); ++k) {
      const Index i = at(members, k);
      d_[i] =
          k == blocking ? bound(k) : std::clamp(d_[i] + length * p[k], qp_.lower[i], qp_.upper[i]);
      qp_.gradient += (length * p[k]) * qp_.hessian.col(i);
    }
    if (blocking) free_.remove(*blocking);
    return !blocking;
  }

  /// The variable on a bound whose release promises most, in the norm of the Hessian.
  [[nodiscard]] std::optional<Index> most_violated(Scalar tolerance) const {
    Vector<Scalar> g = qp_.gradient;
    for (const Index i : free_.members()) g[i] = 0;
    std::optional<Index> best;
    Scalar most = 0;
    for (Index i = 0; i < g.size(); ++i) {
      const bool can_move = g[i] < 0 ? d_[i] < qp_.upper[i] : d_[i] > qp_.lower[i];
      const Scalar promise = std::abs(g[i]) / std::sqrt(qp_.hessian(i, i));
      if (!can_move || std::abs(g[i]) <= tolerance || promise <= most) continue;
      most = promise;
      best = i;
    }
    return best;
  }

  BudgetQp<Scalar> qp_;  ///< Its gradient follows d.
  Vector<Scalar> d_;
  UpdatedCholesky<Scalar> free_;
};

}  // namespace barrierfw::detail
