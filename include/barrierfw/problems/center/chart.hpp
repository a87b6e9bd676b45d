#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/detail/newton/log_sum_model.hpp"
#include "barrierfw/detail/newton/newton_step.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"
#include "barrierfw/problems/center/dense_frame.hpp"

namespace barrierfw::detail {

/// Coordinates x = origin + basis · z on the affine hull of a polytope, with an origin near its
/// center. Each slack is slacksⱼ (1 + (Gz)ⱼ), where G = `rates` has ‖GᵀG − I‖ ≤ ½, and the Newton
/// decrement at the origin is at most ¼.
template <Real Scalar>
struct Chart {
  Indices tight, loose;            ///< The rows that hold with equality everywhere, and the others.
  DenseInequalities<Scalar> rows;  ///< The loose ones.
  AffineHull<Scalar> hull;
  Vector<Scalar> origin{}, slacks{};
  Matrix<Scalar> basis{}, rates{};
  NewtonStep<Scalar> newton{};  ///< At the origin.

  Chart(const DenseInequalities<Scalar>& system, const Mask& equal, const Interrupt& interrupted)
      : tight(indices_of(equal)),
        loose(indices_of(!equal)),
        rows(system.rows(loose)),
        hull(system.rows(tight), interrupted) {}

  /// Newton's method on the barrier, from any point. The rows that the point breaks are moved out,
  /// and drawn back whenever it is well centred. Each step also changes the basis to make the last
  /// Hessian the identity, so even a thin set never shows an ill-conditioned one.
  ///
  /// It fails on a set that is empty, flat or unbounded. Unless `patient`, it also takes a set for
  /// flat that is merely tiny beside 1.
  bool settle(bool patient, const Interrupt& interrupted) {
    Vector<Scalar> free = Vector<Scalar>::Zero(hull.kernel.cols());
    Matrix<Scalar> frame = Matrix<Scalar>::Identity(free.size(), free.size());
    place(free, frame);
    if (loose.empty()) return free.size() == 0;
    const Vector<Scalar> norms = rows.sway(Vector<Scalar>::Ones(origin.size()));
    Vector<Scalar> shifts = (slacks.array() > std::sqrt(epsilon<Scalar>) * terms().array())
                                .select(0, slacks.cwiseAbs().cwiseMax(norms) - slacks);
    LogSum<Scalar> barrier(slacks.size());
    LogSumWorkspace<Scalar> workspace;
    Scalar last_decrement = infinity<Scalar>;

    for (int step = 0; step < (patient ? 2000 : 150); ++step) {
      const Vector<Scalar> eased = slacks + shifts;
      Vector<Scalar> blur = terms();
      if (!patient) blur += (shifts.array() > 0).select(norms, 0);
      if (!(eased.array() > 8 * epsilon<Scalar> * blur.array()).all()) return false;
      find_rates(eased, interrupted);
      ColumnPanel<Scalar> columns = panel();
      LogSumModel model(barrier, columns, barrier.weights(), workspace);  // Every u is 1 here.
      if (!newton.compute(model)) return false;
      throw_if(interrupted);
      const bool is_round = newton.distortion() <= Scalar{0.5};
      if (shifts.isZero(0) && is_round && newton.decrement() <= Scalar{0.25}) {
        // The rates of a thin set have few digits, and their errors grow with the way to the
        // center.
        const bool accurate =
            rate_error() * newton.decrement() <= std::sqrt(epsilon<Scalar>) / 1000;
        if (accurate || newton.decrement() >= last_decrement / 2) return true;
        last_decrement = newton.decrement();
      }

      if (shifts.isZero(0) || newton.decrement() > 2) {
        free += frame * newton.damped(model);
      } else {
        free += frame * draw_back(shifts);
      }
      newton.whiten(frame);
      place(free, frame);
    }
    return false;
  }

  [[nodiscard]] ColumnPanel<Scalar> panel() const { return {rates, rates.cols()}; }

  /// The z for which Gz is nearest to `growth`.
  [[nodiscard]] Vector<Scalar> fit(const Vector<Scalar>& growth) const {
    Vector<Scalar> right(rates.cols());
    panel().adjoint(growth, right);
    return newton.solve(right);
  }

  /// How far the rounding in these coordinates can move the barrier's minimum. An error in the
  /// rates counts for as far as the center can be from the origin, which the decrement bounds.
  [[nodiscard]] Scalar rounding() const {
    const Vector<Scalar> drift = rows.sway(hull.shared(basis.rowwise().norm() + origin.cwiseAbs()));
    const auto wide = static_cast<Scalar>(epsilon<long double>);
    const Scalar error = rate_error();
    const Scalar way = std::min(Scalar{1}, 2 * newton.decrement() + 4 * error);
    return error * way + 2 * (epsilon<Scalar> * drift + wide * terms()).cwiseQuotient(slacks).sum();
  }

 private:
  /// How far the rounding in G can move the barrier, for each unit of ‖z‖.
  [[nodiscard]] Scalar rate_error() const {
    return 2 * epsilon<Scalar> * rows.sway(basis.rowwise().norm()).cwiseQuotient(slacks).sum();
  }

  /// Shrinks the shifts, and returns the step that follows the center as they do. No slack loses
  /// more than nine tenths of itself.
  Vector<Scalar> draw_back(Vector<Scalar>& shifts) const {
    const Vector<Scalar> pressure = shifts.cwiseQuotient(slacks + shifts);
    const Vector<Scalar> step = fit(pressure);
    Vector<Scalar> relief(pressure.size());
    panel().apply(step, relief);
    const Scalar loss = (pressure - relief).maxCoeff();
    const Scalar fraction = 1 / std::max(loss / Scalar(0.9), Scalar{1});
    shifts *= 1 - fraction;
    return fraction * step;
  }

  void find_rates(const Vector<Scalar>& eased, const Interrupt& interrupted) {
    constexpr Index between_checks = 256;
    const Vector<Scalar> scales = -eased.cwiseInverse();
    rates.resize(rows.a->rows(), basis.cols());
    for (Index first = 0; first < basis.cols(); first += between_checks) {
      throw_if(interrupted);
      const auto columns = basis.middleCols(first, std::min(between_checks, basis.cols() - first));
      Blocks(rates.rows(), columns.size() / 8, 480).for_each([&](Block b) {
        auto part = rates.block(b.first, first, b.count, columns.cols());
        part.noalias() = rows.a->middleRows(b.first, b.count) * columns;
        part.array().colwise() *= b.of(scales);
      });
    }
  }

  void place(const Vector<Scalar>& free, const Matrix<Scalar>& frame) {
    origin = hull.offset + hull.kernel * free;
    basis.noalias() = hull.kernel * frame;
    slacks = rows.slacks(origin);
  }

  /// The size of the terms in each slack. A slack within their rounding is as good as 0.
  [[nodiscard]] Vector<Scalar> terms() const {
    const Vector<Scalar> sizes = origin.cwiseAbs() + basis.rowwise().norm();
    return rows.b.cwiseAbs() + rows.sway(sizes.cwiseMax(hull.shared(sizes)));
  }
};

}  // namespace barrierfw::detail
