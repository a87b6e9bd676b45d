#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/polytope/enclosure.hpp"

namespace barrierfw::detail {

/// What the copies of a `Polytope` share: its rows, a point inside it and a box around it.
class PolytopeData {
 public:
  /// `inside` may be empty.
  PolytopeData(const LinearSystem& rows, Vector<double> inside)
      : system(ScaledSystem(rows, Mask::Constant(rows.b.size(), true),
                            Vector<double>::Ones(rows.a.cols()))
                   .system),
        box(system),
        scaled(box.scaled(system)),
        interior(std::move(inside)) {
    if (interior.size() > 0) {
      require_size(interior.size(), system.a.cols(), "interior", "column of A");
      require_entries(interior, Sign::any, "interior");
      for (Index j = 0; j < system.a.rows(); ++j) {
        if (violation(j, interior, std::sqrt(epsilon<double>)) == 0) continue;
        throw Error({"interior"}, "it is outside the polytope");
      }
    } else {
      interior = find_interior().cwiseProduct(scaled.units);
    }
    if (!repair(interior)) throw Error({"polytope"}, "it is empty, or too thin to find a point of");
  }

  /// The rows that are neither bounds nor far from the set.
  [[nodiscard]] Indices constraints() const { return indices_of(box.general && scaled.kept); }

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
      x = x.cwiseMax(box.lower).cwiseMin(box.upper);
      const auto moves = [&](Index i) {
        return sweep >= 20 || (box.lower[i] < x[i] && x[i] < box.upper[i]);
      };
      // Rows that meet at a sharp angle converge slowly, so the demand eases, up to 1e-12.
      const double tolerance = 4 * (1 + sweep) * epsilon<double>;
      bool holds = true;
      for (Index j = 0; j < system.a.rows(); ++j) {
        const double excess = box.general[j] ? violation(j, x, tolerance) : 0;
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
    const Eigen::ArrayXd down = v - box.floor, up = box.ceiling - v;
    const double in_box = ((r + rounding) * down).max((rounding - r) * up).sum();
    const double in_rows = y.dot(system.b) - sum.dot(v);
    return std::max(0.0, in_box + in_rows + 4 * epsilon<double> * size.dot(v.cwiseAbs()));
  }

  LinearSystem system;  ///< With each row scaled to a peak near 1.
  Enclosure box;
  ScaledSystem scaled;  ///< As Clp sees it.
  Vector<double> interior;

 private:
  /// A point of the relative interior, in the units of the box. Most sets keep a point when every
  /// bound and inequality is moved in by some margin, which a small linear program shows. The one
  /// that works for any set has a row for each bound.
  [[nodiscard]] Vector<double> find_interior() const {
    const Eigen::ArrayXd floor = box.floor.cwiseQuotient(scaled.units);
    const Eigen::ArrayXd ceiling = box.ceiling.cwiseQuotient(scaled.units);
    // Any cost will do, but ties in it would cost Clp a pivot each.
    Vector<double> cost(floor.size());
    for (Index i = 0; i < cost.size(); ++i)
      cost[i] = 1 + std::fmod(std::numbers::phi * static_cast<double>(i), 1);
    for (const double margin : {0x1p-3, 0x1p-6, 0x1p-10, 0x1p-15, 0x1p-20}) {
      LinearSystem strict = scaled.system;
      strict.b.array() -= margin * (!strict.equal).cast<double>();
      const Eigen::ArrayXd inset = margin * (ceiling - floor);
      LinearProgram program(strict, box.general && scaled.kept, floor + inset, ceiling - inset);
      if (program.minimize(cost) == LinearProgram::Outcome::optimal) {
        return program.point();
      }
    }
    if (const auto found = relative_interior(scaled.system)) return found->point;
    throw empty_polytope();
  }
};

}  // namespace barrierfw::detail
