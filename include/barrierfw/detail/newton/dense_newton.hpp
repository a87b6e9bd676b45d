#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/detail/kernels/shortlist.hpp"
#include "barrierfw/detail/linalg/products.hpp"
#include "barrierfw/detail/newton/active_set.hpp"
#include "barrierfw/detail/newton/local_model.hpp"
#include "barrierfw/detail/newton/region.hpp"

namespace barrierfw::detail {

/// How many of the variables between their bounds a dense step takes: at first, and at the most.
struct BlockSizes {
  Index first, most;
};

/// Newton's method with a dense Hessian, for a model of the variables of a `Region`.
///
/// Each step takes the variables between their bounds and a few that want to leave one, minimises
/// the quadratic model over them exactly, and searches back along the result. If too many are
/// between their bounds it takes a block of those that are farthest from optimal. That is much the
/// quickest way to send them to their bounds. Where they stay instead, the block grows.
template <DenseModel Model>
class DenseNewton {
 public:
  using Scalar = typename Model::Scalar;

  /// `multipliers` has an estimate for each constraint, which the steps improve.
  DenseNewton(Model& model, Region<Scalar>& region, Vector<Scalar>& multipliers)
      : model_(&model), region_(&region), multipliers_(&multipliers), g_(model.size()) {}

  /// Steps until the gap among these variables is about `goal`, or too many are off their bounds.
  void run(Scalar goal, BlockSizes sizes, const Interrupt& interrupted) {
    Index block = std::min(sizes.first, sizes.most), previous = 0;
    for (int step = 0, idle = 0; step < most_steps && !interrupted(); ++step) {
      model_->gradient(g_);
      rates_ = region_->rates(g_, *multipliers_);
      const Survey now = survey();
      if (!(now.gap > std::max(goal, now.noise))) return;
      if (step > 0 && now.interior > block && previous - now.interior < block / 2) {
        if (block == sizes.most) return;
        block = std::min(2 * block, sizes.most);
      }
      previous = now.interior;

      const Indices subset = choose(now, block);
      const QuadraticProgram<Scalar> qp = quadratic_model(subset);
      if (!qp.hessian.allFinite()) return;
      const Scalar ridge = Model::hessian_noise * static_cast<Scalar>(std::ssize(subset) + 8);
      const Scalar tolerance = std::max({goal / 4, now.gap / 1000, now.noise}) / now.movable;
      ActiveSet<Scalar> active_set(qp, ridge);
      const Vector<Scalar>& d = active_set.solve(tolerance, interrupted);
      if (active_set.multipliers().allFinite()) *multipliers_ += active_set.multipliers();
      // At a degenerate point a step may only correct the multipliers, and so the next choice.
      if (!take(subset, qp, d) && ++idle >= std::min<Index>(region_->constraints(), 3)) return;
    }
  }

 private:
  static constexpr int most_steps = 40;

  struct Survey {
    Index interior = 0;  ///< How many variables are between their bounds, without the slacks.
    Scalar movable = 0;  ///< How far the variables are above their lower bounds, in their units.
    Scalar gap = 0;      ///< What moving all that from the worst rate to the best would gain.
    Scalar noise = 0;    ///< The rounding in the gap.
  };

  [[nodiscard]] const Coordinate<Scalar>& coordinate(Index i) const {
    return region_->coordinate(i);
  }
  [[nodiscard]] Scalar& x(Index i) const { return region_->values[i]; }

  [[nodiscard]] Survey survey() const {
    Survey now;
    Scalar best = 0, worst = 0;
    for (Index i = 0; i < region_->size(); ++i) {
      const Coordinate<Scalar>& c = coordinate(i);
      if (x(i) < c.upper) best = std::min(best, rates_[i]);
      if (x(i) > c.lower) worst = std::max(worst, rates_[i]);
      if (i >= g_.size()) continue;
      now.interior += is_interior(c, x(i)) ? 1 : 0;
      now.movable += region_->unit(i) * (x(i) - c.lower);
      now.noise += 8 * epsilon<Scalar> * std::abs(g_[i]) * (x(i) - c.lower);
    }
    now.gap = (worst - best) * now.movable;
    return now;
  }

  /// The variables of the next step, and then all the slacks.
  [[nodiscard]] Indices choose(const Survey& now, Index block) const {
    const bool all_interior = now.interior <= block;
    // A variable that is not tempted yet comes along only if the step may well tempt it.
    const Scalar reach = now.gap / now.movable / 100;
    const Index count = all_interior ? 6 + now.interior / 3 : block;
    Indices subset = shortlist<Scalar>(g_.size(), count, [&](Index i) {
      if (all_interior && is_interior(coordinate(i), x(i))) return infinity<Scalar>;
      const Scalar score = violation(coordinate(i), x(i), rates_[i]);
      return score > -reach ? score : -infinity<Scalar>;
    });
    for (Index i = g_.size(); i < region_->size(); ++i) subset.push_back(i);
    return subset;
  }

  /// In the variables' units, dᵢ = unitᵢ Δxᵢ, so that its gradient is the rates.
  [[nodiscard]] QuadraticProgram<Scalar> quadratic_model(Indices subset) const {
    const Index k = std::ssize(subset);
    QuadraticProgram<Scalar> qp{Matrix<Scalar>::Zero(k, k), Vector<Scalar>(k), Vector<Scalar>(k),
                                Vector<Scalar>(k), Matrix<Scalar>(k, region_->constraints())};
    Vector<Scalar> per_unit(k);
    for (Index p = 0; p < k; ++p) {
      const Index i = at(subset, p);
      per_unit[p] = 1 / region_->unit(i);
      qp.gradient[p] = rates_[i];
      qp.lower[p] = region_->unit(i) * (coordinate(i).lower - x(i));
      qp.upper[p] = region_->unit(i) * (coordinate(i).upper - x(i));
      if (qp.normals.cols() > 0) qp.normals.row(p) = region_->normals().row(i);
    }
    std::erase_if(subset, [&](Index i) { return i >= g_.size(); });
    if (subset.empty()) return qp;
    qp.hessian.topLeftCorner(std::ssize(subset), std::ssize(subset)) = model_->hessian(subset);
    qp.hessian = per_unit.asDiagonal() * qp.hessian * per_unit.asDiagonal();
    return qp;
  }

  /// Moves as far along d as is safe. False if that is nowhere.
  bool take(const Indices& subset, const QuadraticProgram<Scalar>& qp, const Vector<Scalar>& d) {
    if (!(qp.gradient.dot(d) < 0)) return false;
    Vector<Scalar> direction = Vector<Scalar>::Zero(g_.size());
    Scalar linear = 0;
    for (Index p = 0; p < d.size() && at(subset, p) < g_.size(); ++p) {
      const Index i = at(subset, p);
      direction[i] = d[p] / region_->unit(i);
      linear += coordinate(i).slope * direction[i];
    }
    model_->aim(direction);
    const Scalar alpha = step_length(linear, d.dot(Vector<Scalar>(product(qp.hessian, d))));
    if (alpha == 0) return false;
    model_->advance(alpha);
    for (Index p = 0; p < d.size(); ++p) {
      const Index i = at(subset, p);
      const Coordinate<Scalar>& c = coordinate(i);
      x(i) = alpha == 1 && d[p] == qp.lower[p] ? c.lower
             : alpha == 1 && d[p] == qp.upper[p]
                 ? c.upper
                 : std::clamp(x(i) + alpha * d[p] / region_->unit(i), c.lower, c.upper);
    }
    return true;
  }

  /// A step must descend, and must not end where the curvature has soared: from beside a pole of
  /// the barrier, Newton's method only doubles its distance with each step.
  [[nodiscard]] Scalar step_length(Scalar linear, Scalar curvature) const {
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
  Region<Scalar>* region_;
  Vector<Scalar>* multipliers_;
  Vector<Scalar> g_, rates_;
};

}  // namespace barrierfw::detail
