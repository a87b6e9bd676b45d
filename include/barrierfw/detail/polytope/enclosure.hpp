#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/detail/polytope/linear_program.hpp"

namespace barrierfw::detail {

/// A box around a bounded `LinearSystem`, not much larger than the set itself. Its widths are the
/// units in which Clp's absolute tolerances mean something.
///
/// The numbers in the system do not tell that size: people write 1e30 for "no bound", and a budget
/// may be 1e-9. So the bounds are first tightened through each row. A side that is then still far
/// beyond the least distance in the system is found by a linear program, in the units of the box so
/// far. That gains up to six digits, and is repeated until the box stops shrinking.
class Enclosure {
 public:
  /// Throws if it finds the set empty or unbounded.
  explicit Enclosure(const LinearSystem& system, const Interrupt& interrupted = {}) {
    collect_bounds(system);
    measure_distances(system);
    floor = lower;
    ceiling = upper;
    for (int pass = 0; pass < 8 && propagate(system); ++pass) continue;
    // Once the box has proved far too large, it is worth making it tight.
    for (double excess = looseness; zoom(system, excess, interrupted);) excess = 4;
    // Room for the errors in all this. An implied side is never binding, so it costs nothing.
    const Vector<double> room = (ceiling - floor).cwiseMax(resolution * units());
    floor = lower.cwiseMax(floor - room);
    ceiling = upper.cwiseMin(ceiling + room);
  }

  /// For each variable, a power of two near its width.
  [[nodiscard]] Vector<double> units() const {
    Vector<double> unit(floor.size());
    for (Index i = 0; i < unit.size(); ++i) {
      // A width that is lost in the rounding of the sides cannot serve.
      const double width = std::max(ceiling[i] - floor[i], resolution * reach(i));
      const double guess = (std::isfinite(width) ? nearest_ : farthest_) * weights_[i];
      unit[i] = 1 / scale_towards_one(std::isnormal(width) ? width : guess);
    }
    return unit;
  }

  /// The system in these units. A row that no point of the box comes near becomes 0 ≤ 1.
  [[nodiscard]] ScaledSystem scaled(const LinearSystem& system) const {
    Mask kept = system.equal;
    for (Index j = 0; j < kept.size(); ++j) {
      const auto [most, size] = extreme(system, j, 1);
      kept[j] = kept[j] || !(most + resolution * size < system.b[j]);
    }
    return {system, kept, units()};
  }

  /// A row on one variable goes to Clp as a bound, which costs it nothing.
  [[nodiscard]] LinearProgram program(const ScaledSystem& scaled) const {
    return {scaled.system, general && scaled.kept, floor.cwiseQuotient(scaled.units),
            ceiling.cwiseQuotient(scaled.units)};
  }

  Mask general;                   ///< The rows that are not bounds.
  Vector<double> lower, upper;    ///< The bounds that the system states.
  Vector<double> floor, ceiling;  ///< The box.

 private:
  /// What a linear program resolves of a unit: a thousand times Clp's tolerance.
  static constexpr double resolution = 1e-6;
  /// How many times too large the box may be. Less would take more linear programs, and more would
  /// add to the oracle's slack, which is about ε times the size of the box.
  static constexpr double looseness = 1e4;

  struct Extreme {
    double value, size;
  };

  [[nodiscard]] double side(Index i, double sign) const { return sign > 0 ? ceiling[i] : floor[i]; }
  [[nodiscard]] double reach(Index i) const { return std::max(-floor[i], ceiling[i]); }

  /// Moves a side in to `value`, unless it is there already.
  void tighten(Index i, double sign, double value) {
    if (sign * value < sign * side(i, sign)) (sign > 0 ? ceiling : floor)[i] = value;
    if (floor[i] > ceiling[i]) throw empty_polytope();
  }

  /// The greatest value of sign · aⱼᵀx in the box, and the size of its terms.
  [[nodiscard]] Extreme extreme(const LinearSystem& system, Index j, double sign) const {
    Extreme sum{0, 0};
    system.for_row(j, [&](Index i, double value) {
      const double term = sign * value * side(i, sign * value);
      sum = {sum.value + term, sum.size + std::abs(term)};
    });
    return sum;
  }

  void collect_bounds(const LinearSystem& system) {
    upper.setConstant(system.a.cols(), infinity<double>);
    lower = -upper;
    general.resize(system.a.rows());
    for (Index j = 0; j < system.a.rows(); ++j) {
      general[j] = system.length(j) != 1;
      if (general[j]) continue;
      system.for_row(j, [&](Index i, double value) {
        const double bound = system.b[j] / value + 0.0;  // The sum turns −0 into 0.
        if (value > 0 || system.equal[j]) upper[i] = std::min(upper[i], bound);
        if (value < 0 || system.equal[j]) lower[i] = std::max(lower[i], bound);
        if (lower[i] - upper[i] > 8 * epsilon<double> * std::abs(bound)) throw empty_polytope();
        lower[i] = std::min(lower[i], upper[i]);
      });
    }
  }

  /// Weights each variable so that its largest coefficient is about 1, and finds how near to the
  /// origin and how far from it the rows then pass.
  void measure_distances(const LinearSystem& system) {
    Vector<double> peaks = Vector<double>::Zero(system.a.cols());
    for (Index j = 0; j < system.a.rows(); ++j) {
      if (!general[j]) continue;
      const double peak = system.peak(j);
      system.for_row(j,
                     [&](Index i, double a) { peaks[i] = std::max(peaks[i], std::abs(a) / peak); });
    }
    coupled_ = peaks.array() > 0;
    weights_ = coupled_.select(peaks.cwiseInverse(), 1);
    for (Index j = 0; j < system.a.rows(); ++j) {
      const double distance = std::abs(system.b[j]) / system.peak(j, &weights_);
      if (!std::isnormal(distance)) continue;
      nearest_ = std::min(nearest_, distance);
      farthest_ = std::max(farthest_, distance);
    }
    if (farthest_ == 0) nearest_ = farthest_ = 1;
  }

  /// Bounds each variable of a row on one side, if all are bounded on the other. That spares a
  /// simplex its linear programs. True if some width has halved.
  bool propagate(const LinearSystem& system) {
    const Vector<double> before = ceiling - floor;
    for (Index j = 0; j < system.a.rows(); ++j) {
      for (const double sign : {1.0, -1.0}) {
        if (!general[j] || (sign < 0 && !system.equal[j])) continue;
        const auto [most, size] = extreme(system, j, -sign);
        const double room = sign * system.b[j] + most + 1e-9 * (size + std::abs(system.b[j]));
        if (!std::isfinite(room)) continue;
        system.for_row(j, [&](Index i, double value) {
          const double rate = sign * value;
          tighten(i, rate, side(i, -rate) + room / rate);
        });
      }
    }
    return ((ceiling - floor).array() < before.array() / 2).any();
  }

  /// Finds by a linear program each side that is more than `excess` times the least distance away.
  /// True if finer units might find them better.
  bool zoom(const LinearSystem& system, double excess, const Interrupt& interrupted) {
    const auto doubtful = [&](Index i, double sign) {
      const double distance = std::abs(side(i, sign));
      return std::isinf(distance) || (coupled_[i] && distance > excess * nearest_ * weights_[i]);
    };
    std::optional<ScaledSystem> in_units;
    std::optional<LinearProgram> search;
    for (Index i = 0; i < floor.size(); ++i) {
      for (const double sign : {-1.0, 1.0}) {
        if (!doubtful(i, sign)) continue;
        if (!search) search.emplace(program(in_units.emplace(scaled(system))));
        const auto outcome =
            search->minimize(-sign * Vector<double>::Unit(floor.size(), i), interrupted);
        if (outcome == LinearProgram::Outcome::infeasible) throw empty_polytope();
        if (outcome == LinearProgram::Outcome::optimal) {
          const double found = search->point()[i],
                       margin = resolution * (1 + resolution * std::abs(found));
          tighten(i, sign, in_units->units[i] * (found + sign * margin));
        }
        if (std::isinf(side(i, sign)))
          throw Error({"polytope", -1, i}, "it is unbounded along this variable");
      }
    }
    return search && (units().array() < in_units->units.array() / 100).any();
  }

  Mask coupled_;  ///< The variables that are in some general row.
  Vector<double> weights_;
  double nearest_ = infinity<double>, farthest_ = 0;
};

}  // namespace barrierfw::detail
