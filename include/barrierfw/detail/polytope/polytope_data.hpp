#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/powers_of_two.hpp"
#include "barrierfw/detail/polytope/linear_program.hpp"

namespace barrierfw::detail {

/// What the copies of a `Polytope` share: its rows, a point inside it and a box around it.
class PolytopeData {
 public:
  /// `inside` may be empty.
  PolytopeData(LinearSystem rows, Vector<double> inside)
      : system(std::move(rows)), interior(std::move(inside)) {
    normalize();
    if (interior.size() > 0) {
      require_size(interior.size(), system.a.cols(), "interior", "column of A");
      require_entries(interior, Sign::any, "interior");
      for (Index j = 0; j < system.a.rows(); ++j) {
        if (violation(j, interior, std::sqrt(epsilon<double>)) == 0) continue;
        throw Error({"interior"}, "it is outside the polytope");
      }
    } else if (const auto found = relative_interior(system)) {
      interior = found->point;
    } else {
      throw Error({"polytope"}, "it is empty: no point meets all the constraints");
    }
    enclose();
    if (!repair(interior)) throw Error({"polytope"}, "it is empty, or too thin to find a point of");
  }

  /// A row on one variable goes to Clp as a bound, which costs it nothing.
  [[nodiscard]] LinearProgram program() const { return {system, general_, lower_, upper_}; }

  /// aⱼᵀx − bⱼ if that breaks row j by more than `tolerance`, relative to its terms; or else 0.
  [[nodiscard]] double violation(Index j, const Vector<double>& x, double tolerance) const {
    long double excess = -system.b[j];
    double size = std::abs(system.b[j]);
    system.for_row(j, [&](Index i, double value) {
      excess += value * x[i];
      size += std::abs(value) * (std::abs(x[i]) + std::abs(interior[i]));
    });
    const bool holds = (system.equal[j] ? std::abs(excess) : excess) <= tolerance * size;
    return holds ? 0 : static_cast<double>(excess);
  }

  /// Brings a point that is nearly inside to within rounding, by projecting it on each broken row
  /// in turn. Variables on a bound stay there if others can move. False if that fails.
  bool repair(Vector<double>& x) const {
    for (int sweep = 0; sweep < 1000 && x.allFinite(); ++sweep) {
      x = x.cwiseMax(lower_).cwiseMin(upper_);
      const auto moves = [&](Index i) {
        return sweep >= 20 || (lower_[i] < x[i] && x[i] < upper_[i]);
      };
      // Rows that meet at a sharp angle converge slowly, so the demand eases, up to 1e-12.
      const double tolerance = 4 * (1 + sweep) * epsilon<double>;
      bool holds = true;
      for (Index j = 0; j < system.a.rows(); ++j) {
        const double excess = general_[j] ? violation(j, x, tolerance) : 0;
        if (excess == 0) continue;
        holds = false;
        double square = 0;
        system.for_row(j, [&](Index i, double value) { square += moves(i) ? value * value : 0; });
        system.for_row(j, [&](Index i, double value) {
          if (moves(i)) x[i] -= excess * value / square;
        });
      }
      if (holds) return true;
    }
    return false;
  }

  /// A bound on ⟨cost, v − x⟩ for all x of the set, from any multipliers y. With y ≥ 0 on the
  /// inequalities and r = cost + Aᵀy, it is at most ⟨y, b − Av⟩ + ⟨r, v − x⟩, and x lies in the
  /// box.
  [[nodiscard]] double excess(const Vector<double>& cost, const Vector<double>& v,
                              Vector<double> y) const {
    y = y.array().isFinite().select(y, 0);
    y = system.equal.select(y, y.cwiseMax(0));
    const auto [sum, size] = system.combine(y);
    const Eigen::ArrayXd r = cost + sum, rounding = 4 * epsilon<double> * (cost.cwiseAbs() + size);
    const Eigen::ArrayXd down = v - floor_, up = ceiling_ - v;
    const double in_box = ((r + rounding) * down).max((rounding - r) * up).sum();
    const double in_rows = y.dot(system.b) - sum.dot(v);
    return std::max(0.0, in_box + in_rows + 4 * epsilon<double> * size.dot(v.cwiseAbs()));
  }

  LinearSystem system;
  Vector<double> interior;

 private:
  /// Scales each row by a power of 2 to a peak near 1, and collects the bounds on single variables.
  void normalize() {
    upper_.setConstant(system.a.cols(), infinity<double>);
    lower_ = -upper_;
    general_.resize(system.a.rows());
    for (Index j = 0; j < system.a.rows(); ++j) {
      double peak = 0;
      Index count = 0;
      system.for_row(j,
                     [&](Index, double value) { peak = std::max(peak, std::abs(value)), ++count; });
      const int exponent = -exponent_of(peak);
      for (LinearSystem::Rows::InnerIterator entry(system.a, j); entry; ++entry) {
        entry.valueRef() = std::ldexp(entry.value(), exponent);
      }
      system.b[j] = std::ldexp(system.b[j], exponent);
      general_[j] = count != 1;
      if (general_[j]) continue;
      system.for_row(j, [&](Index i, double value) {
        const double bound = system.b[j] / value + 0.0;  // The sum turns −0 into 0.
        if (value > 0 || system.equal[j]) upper_[i] = std::min(upper_[i], bound);
        if (value < 0 || system.equal[j]) lower_[i] = std::max(lower_[i], bound);
      });
    }
  }

  /// Finds the box. A side that no bound gives only ever multiplies a dual infeasibility, so it
  /// may be generous, and is: that covers the errors in finding it.
  void enclose() {
    floor_ = lower_;
    ceiling_ = upper_;
    for (Index j = 0; j < system.a.rows(); ++j) {
      propagate(j, 1);
      if (system.equal[j]) propagate(j, -1);
    }
    LinearProgram search = program();
    for (Index i = 0; i < interior.size(); ++i) {
      for (const double sign : {-1.0, 1.0}) {
        if (std::isfinite(side(i, sign))) continue;
        const auto outcome = search.minimize(-sign * Vector<double>::Unit(interior.size(), i));
        if (outcome != LinearProgram::Outcome::optimal) {
          throw Error({"polytope", -1, i}, "it is unbounded along this variable");
        }
        widen(i, sign, search.point()[i]);
      }
    }
  }

  /// Bounds the variables of sign · aⱼᵀx ≤ sign · bⱼ on one side, if all are bounded on the other.
  /// That spares a simplex its n linear programs.
  void propagate(Index j, double sign) {
    double room = sign * system.b[j];
    system.for_row(j,
                   [&](Index i, double value) { room -= sign * value * side(i, -sign * value); });
    if (!std::isfinite(room)) return;
    system.for_row(j, [&](Index i, double value) {
      const double rate = sign * value;
      if (std::isinf(side(i, rate))) widen(i, rate, side(i, -rate) + room / rate);
    });
  }

  double& side(Index i, double sign) { return sign > 0 ? ceiling_[i] : floor_[i]; }

  void widen(Index i, double sign, double extreme) {
    const double margin = std::abs(extreme - interior[i]) + 1e-6 * std::abs(extreme);
    side(i, sign) = extreme + std::copysign(margin, sign);
  }

  Mask general_;                    ///< The rows that are not bounds.
  Vector<double> lower_, upper_;    ///< The bounds.
  Vector<double> floor_, ceiling_;  ///< The box.
};

}  // namespace barrierfw::detail
