#pragma once

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <CoinPackedMatrix.hpp>
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/polytope/linear_system.hpp"

// The only file that knows COIN-OR Clp.

namespace barrierfw::detail {

/// A `LinearSystem` with bounds on x, over which one cost after another is minimised. Each solve
/// starts from the last basis. A copy has a model of its own.
class LinearProgram {
 public:
  enum class Outcome { optimal, infeasible, unbounded, failed };

  /// Only the `used` rows count.
  LinearProgram(const LinearSystem& system, const Mask& used, const Vector<double>& lower,
                const Vector<double>& upper)
      : rows_(system.a.rows()), boxed_(lower.allFinite() && upper.allFinite()) {
    std::vector<CoinBigIndex> starts{0};
    std::vector<int> columns;
    std::vector<double> values, floors, ceilings;
    for (Index j = 0; j < rows_; ++j) {
      if (!used[j]) continue;
      system.for_row(j, [&](Index i, double value) {
        columns.push_back(static_cast<int>(i));
        values.push_back(value);
      });
      used_.push_back(j);
      starts.push_back(static_cast<CoinBigIndex>(values.size()));
      floors.push_back(system.equal[j] ? system.b[j] : -COIN_DBL_MAX);
      ceilings.push_back(system.b[j]);
    }
    const CoinPackedMatrix matrix(false, static_cast<int>(lower.size()),
                                  static_cast<int>(used_.size()), starts.back(), values.data(),
                                  columns.data(), starts.data(), nullptr);
    const Vector<double> low = lower.cwiseMax(-COIN_DBL_MAX), high = upper.cwiseMin(COIN_DBL_MAX);
    model_.setLogLevel(0);
    model_.loadProblem(matrix, low.data(), high.data(), nullptr, floors.data(), ceilings.data());
    model_.setPrimalTolerance(tolerance);
    model_.setDualTolerance(tolerance);
  }

  /// Clp's tolerances are absolute, and near an optimum all of a cost, or all of what tells the
  /// vertices apart, falls below them. So the cost is scaled to a size far above them.
  /// An interruption throws `CutShort`.
  Outcome minimize(const Vector<double>& cost, const Interrupt& interrupted = {}) {
    const Listener listener(interrupted);
    model_.passInEventHandler(&listener);
    const double peak = cost.cwiseAbs().maxCoeff();
    unit_ = std::max(peak / 1024, std::numeric_limits<double>::min());
    const Vector<double> scaled = cost / unit_;
    model_.chgObjCoefficients(scaled.data());
    pivot();
    throw_if(interrupted);
    if (model_.status() != 0 || model_.secondaryStatus() != 0) {
      // Clp's own scaling can hide a violation. A second opinion without it settles that.
      const int scaling = model_.scalingFlag();
      model_.scaling(0);
      model_.primal();
      model_.scaling(scaling);
      throw_if(interrupted);
    }
    return model_.isProvenOptimal()            ? Outcome::optimal
           : model_.isProvenPrimalInfeasible() ? Outcome::infeasible
           : model_.isProvenDualInfeasible()   ? Outcome::unbounded
                                               : Outcome::failed;
  }

  [[nodiscard]] Vector<double> point() const {
    return Vector<double>::Map(model_.getColSolution(), model_.numberColumns());
  }

  /// The y of the Lagrangian ⟨cost, x⟩ + ⟨y, Ax − b⟩.
  [[nodiscard]] Vector<double> multipliers() const {
    Vector<double> y = Vector<double>::Zero(rows_);
    for (Index k = 0; k < std::ssize(used_); ++k)
      y[at(used_, k)] = -unit_ * model_.getRowPrice()[k];
    return y;
  }

 private:
  static constexpr double tolerance = 1e-9;

  /// Stops Clp between two pivots. Clp keeps a clone.
  class Listener : public ClpEventHandler {
   public:
    explicit Listener(Interrupt interrupted) : interrupted_(std::move(interrupted)) {}
    int event(Event what) override { return what == endOfIteration && interrupted_() ? 0 : -1; }
    [[nodiscard]] ClpEventHandler* clone() const override { return new Listener(*this); }

   private:
    Interrupt interrupted_;
  };

  /// The primal method is quickest when the cost has changed little, but it moves one variable a
  /// pivot. From no basis at all, the dual method moves thousands from bound to bound in one. So
  /// the first gets about as many pivots as the second took last time.
  void pivot() {
    const int plenty = 100 * (model_.numberRows() + model_.numberColumns()) + 1000;
    if (!boxed_ || cold_pivots_) {
      model_.setMaximumIterations(boxed_ ? 20 + 2 * *cold_pivots_ : plenty);
      model_.primal();
      if (!boxed_ || !model_.isIterationLimitReached()) return model_.setMaximumIterations(plenty);
    }
    model_.setMaximumIterations(plenty);
    model_.allSlackBasis(true);
    model_.dual();
    cold_pivots_ = model_.numberIterations();
  }

  ClpSimplex model_;
  Index rows_;
  bool boxed_;  ///< Whether every bound is finite.
  std::optional<int> cold_pivots_;
  Indices used_;
  double unit_ = 1;
};

/// A point at which every row is strict that can be.
struct RelativeInterior {
  Vector<double> point;
  Mask tight;   ///< The rows that hold with equality on the whole set, declared or not.
  bool proven;  ///< Whether multipliers confirm that to rounding, rather than to Clp's tolerance.
  Vector<double> multipliers;  ///< Those, with 0 for the other rows.
};

/// One linear program finds it: maximise Σ tⱼ with Ax + t ≤ τb, 0 ≤ t ≤ 1
/// and τ ≥ 1. Scaling by τ lets every row that can be strict reach tⱼ = 1. Nothing is returned if
/// the set is empty.
inline std::optional<RelativeInterior> relative_interior(const LinearSystem& system,
                                                         const Interrupt& interrupted = {}) {
  const Index m = system.a.rows(), n = system.a.cols(), size = n + 1 + m;
  Entries entries;
  for (Index j = 0; j < m; ++j) {
    system.for_row(j, [&](Index i, double value) { entries.emplace_back(j, i, value); });
    if (system.b[j] != 0) entries.emplace_back(j, n, -system.b[j]);
    entries.emplace_back(j, n + 1 + j, 1);
  }
  Vector<double> lower = Vector<double>::Zero(size), cost = lower;
  Vector<double> upper = Vector<double>::Constant(size, infinity<double>);
  lower.head(n) = -upper.head(n);
  lower[n] = 1;
  upper.tail(m) = (!system.equal).cast<double>();
  cost.tail(m) = -upper.tail(m);
  LinearProgram program({entries, size, Vector<double>::Zero(m), system.equal},
                        Mask::Constant(m, true), lower, upper);
  const LinearProgram::Outcome outcome = program.minimize(cost, interrupted);
  if (outcome == LinearProgram::Outcome::infeasible) return std::nullopt;

  const Vector<double> solution = program.point();
  const Mask tight = solution.tail(m).array() < 0.5;
  const Vector<double> multipliers = tight.select(program.multipliers(), 0);
  const auto [sum, terms] = system.combine(multipliers);
  const bool cancels = sum.cwiseAbs().maxCoeff() <= 4096 * epsilon<double> * terms.maxCoeff();
  return RelativeInterior{solution.head(n) / solution[n], tight,
                          outcome == LinearProgram::Outcome::optimal && cancels, multipliers};
}

}  // namespace barrierfw::detail
