#pragma once

#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/linalg/projection.hpp"
#include "barrierfw/detail/linalg/updated_cholesky.hpp"

namespace barrierfw::detail {

/// Minimise ⟨g, d⟩ + ½ ⟨d, H d⟩ subject to Nᵀd = 0 and lower ≤ d ≤ upper, with d = 0 feasible.
template <Real Scalar>
struct QuadraticProgram {
  Matrix<Scalar> hessian;  ///< Positive semidefinite, and often singular.
  Vector<Scalar> gradient, lower, upper;
  Matrix<Scalar> normals;  ///< N, with a column for each constraint. They may be dependent.
};

/// A primal active-set method for a `QuadraticProgram`. Every move is feasible and lowers the
/// objective, so it does not cycle on the singular Hessians of fine grids, as primal–dual ones do.
template <Real Scalar>
class ActiveSet {
 public:
  /// `noise` is the relative error of the Hessian's entries.
  ActiveSet(QuadraticProgram<Scalar> qp, Scalar noise)
      : qp_(regularized(std::move(qp), noise)),
        d_(Vector<Scalar>::Zero(qp_.gradient.size())),
        multipliers_(Vector<Scalar>::Zero(qp_.normals.cols())),
        free_(qp_.hessian, qp_.normals, interior(), noise) {}

  ActiveSet(const ActiveSet&) = delete;
  ActiveSet& operator=(const ActiveSet&) = delete;

  /// Runs until no bound's multiplier is wrong by more than `tolerance`. A variable that ends on a
  /// bound equals it exactly.
  const Vector<Scalar>& solve(Scalar tolerance, const Interrupt& interrupted) {
    for (Index moves = 0; moves < 10 * d_.size() + 20; ++moves) {
      if (d_.size() > 200 && interrupted()) break;
      if (!move_on_face()) continue;
      const std::optional<Index> entering = most_violated(tolerance);
      if (!entering) break;
      free_.add(*entering);
    }
    return d_;
  }

  /// The μ for which g + Hd + Nμ vanishes on the free variables.
  [[nodiscard]] const Vector<Scalar>& multipliers() const { return multipliers_; }

 private:
  /// For a normal n, adding ρnnᵀ changes nothing where ⟨n, d⟩ = 0, and removes singular directions
  /// that the constraint rules out anyway. The ridge takes care of the rest: it damps the step but
  /// not its fixed point.
  ///
  /// ρ is the curvature of the variables that hold most of the constraint. A nearly flat variable
  /// must not set it, or rounding in the multiplier would swamp that variable's step.
  static QuadraticProgram<Scalar> regularized(QuadraticProgram<Scalar> qp, Scalar noise) {
    auto diagonal = qp.hessian.diagonal().array();
    Scalar least = (diagonal > 0).select(diagonal, infinity<Scalar>).minCoeff();
    if (std::isinf(least)) least = 1;
    const Vector<Scalar> bending = qp.lower.array() * diagonal.abs().sqrt();
    for (Index j = 0; j < qp.normals.cols(); ++j) {
      const auto normal = qp.normals.col(j);
      const Scalar typical = normal.cwiseAbs().dot(bending) / normal.cwiseAbs2().dot(qp.lower);
      const Scalar rho = std::fmax(least, typical * typical);
      for (Index i = 0; i < normal.size(); ++i) {
        if (normal[i] != 0) qp.hessian.col(i) += (rho * normal[i]) * normal;
      }
    }
    diagonal = (diagonal * (1 + noise)).max(least * noise);
    return qp;
  }

  [[nodiscard]] Indices interior() const {
    Indices inside;
    for (Index i = 0; i < qp_.lower.size(); ++i) {
      if (qp_.lower[i] < 0 && qp_.upper[i] > 0) inside.push_back(i);
    }
    return inside;
  }

  /// Moves towards the minimum over the free variables. False if a bound got in the way.
  ///
  /// With LLᵀ the Hessian on them, the step is L⁻ᵀ times the part of −L⁻¹g orthogonal to L⁻¹N.
  bool move_on_face() {
    const Indices& members = free_.members();
    if (members.empty()) return true;
    Vector<Scalar> p(free_.size());
    for (Index k = 0; k < p.size(); ++k) p[k] = -qp_.gradient[at(members, k)];
    free_.forward(p);
    const Projection<Scalar> projection(free_.carried());
    const Vector<Scalar> shift = projection.remove_from(p);
    multipliers_ += shift;
    // This keeps the free variables' entries near 0, so that little is lost to rounding above.
    for (Index j = 0; j < shift.size(); ++j) qp_.gradient += shift[j] * qp_.normals.col(j);
    if (p.size() == projection.rank()) return true;
    free_.backward(p);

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

  QuadraticProgram<Scalar> qp_;  ///< Its gradient follows d and the multipliers.
  Vector<Scalar> d_, multipliers_;
  UpdatedCholesky<Scalar> free_;
};

}  // namespace barrierfw::detail
