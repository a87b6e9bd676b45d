#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/problems/center/frame.hpp"
#include "barrierfw/problems/center/tight_rows.hpp"

namespace barrierfw::detail {

/// A frame on the affine hull of a polytope, with an origin near its center. Each slack is
/// slacksⱼ (1 + (Gz)ⱼ), and the Newton decrement ‖Gᵀ1‖ at the origin is at most ¼.
template <Frame F>
struct Chart {
  using Scalar = typename F::Scalar;
  using Rows = typename F::Rows;

  Indices tight, loose;  ///< The rows that hold with equality everywhere, and the others.
  Rows rows;             ///< The loose ones.
  F frame;
  Vector<Scalar> slacks{};
  Scalar decrement = 0;
  Pinch<Scalar> pinch{};  ///< Of the last search, by place among the loose rows.

  Chart(const Rows& system, const Mask& equal, const Interrupt& interrupted)
      : tight(indices_of(equal)),
        loose(indices_of(!equal)),
        rows(system.rows(loose)),
        frame(rows, system.rows(tight), interrupted) {}

  /// Moves the origin to the center, and so proves that the set is bounded and has an interior. It
  /// fails on a set that is empty, flat or unbounded. Unless `patient`, it also takes a set for
  /// flat that is merely tiny beside 1.
  bool settle(bool patient, const Interrupt& interrupted) {
    frame.reset();
    pinch = {};
    slacks = rows.rough_slacks(frame.origin());
    if (loose.empty()) return frame.dimension() == 0;
    try {
      return search(patient, interrupted);
    } catch (const Unresolved&) {
      return false;
    }
  }

  /// How far the rounding in these coordinates can move the barrier's minimum, or its value at x.
  /// An error in G counts for as far as the center can be from the origin, which the decrement
  /// bounds.
  [[nodiscard]] Scalar rounding(const Vector<Scalar>& x, const Vector<Scalar>& slacks_at_x) const {
    if (loose.empty()) return 0;
    const auto wide = static_cast<Scalar>(epsilon<long double>);
    const Scalar error = frame.rate_error();
    const Scalar way = std::min(Scalar{1}, 2 * decrement + 4 * error);
    const Scalar drift = std::max(frame.drift(frame.origin()).cwiseQuotient(slacks).sum(),
                                  frame.drift(x).cwiseQuotient(slacks_at_x).sum());
    return error * way + 2 * (drift + wide * terms().cwiseQuotient(slacks).sum());
  }

 private:
  using Array = Eigen::ArrayX<Scalar>;

  /// A Newton step, with the changes of s and y as shares of themselves.
  struct Step {
    Vector<Scalar> x;
    Array s, y;

    /// How much of a change to take, so that nothing loses more than nine tenths of itself.
    static Scalar share(const Array& change) {
      return 1 / std::max(-change.minCoeff() / Scalar(0.9), Scalar{1});
    }
    [[nodiscard]] Scalar length() const { return std::min(share(s), share(y)); }
  };

  /// The primal–dual Newton method on  Ax + s = b,  Aᵀy = 0,  sⱼyⱼ = 1,  from any x. The rows are
  /// first moved out by `shifts` until s is positive, and the steps draw them back.
  bool search(bool patient, const Interrupt& interrupted) {
    const Array norms = rows.sway(Vector<Scalar>::Ones(frame.origin().size()));
    Array shifts = Array::Zero(norms.size()), products = Array::Ones(norms.size());
    if (!(slacks.array() > std::sqrt(epsilon<Scalar>) * terms().array()).all()) {
      const Scalar depth = (norms > 0).select(-slacks.array() / norms, 0).maxCoeff();
      shifts = std::max(2 * depth, Scalar{1}) * norms;
    }
    Scalar last_decrement = infinity<Scalar>;
    bool dual_feasible = false;

    for (int count = 0; count < (patient ? 2000 : 150); ++count) {
      const bool inside = shifts.isZero(0);
      // With y = 1/s the weights are those of the barrier's own Hessian, which a chart needs.
      const bool primal = inside && ((products - 1).abs() < Scalar(0.2)).all();
      if (primal) products.setOnes();
      const Scalar margin = find_slacks(shifts, norms, primal, patient || inside ? 0 : 1);
      if (!(margin > 8 * epsilon<Scalar>)) return false;
      const Array s = slacks.array() + shifts;
      if (!inside && dual_feasible) pinch.see(s, products, shifts.maxCoeff(), margin);
      throw_if(interrupted);
      if (!frame.factor(products.sqrt() / s, primal, interrupted)) return false;
      if (primal && frame.is_round()) {
        decrement = frame.adjoint(products).norm();
        if (decrement <= Scalar{0.25}) {
          // The G of a thin set has few digits, and its errors grow with the way to the center.
          const bool accurate = frame.rate_error() * decrement <= std::sqrt(epsilon<Scalar>) / 1000;
          if (accurate || decrement >= last_decrement / 2) return true;
          last_decrement = decrement;
        }
      }

      const Step step = corrected_step(products, shifts / s);
      const Scalar forward = Step::share(step.s), dual = Step::share(step.y);
      frame.move(forward * step.x);
      shifts *= 1 - forward;
      products *= (1 + forward * step.s) * (1 + dual * step.y);
      dual_feasible = dual_feasible || dual == 1;
    }
    return false;
  }

  /// Sets the slacks at the origin. Returns the least ratio of a shifted one to the size of its
  /// terms, with `extra` added to the size of every xᵢ. Unless the slacks must be `exact`, rough
  /// ones and a bound on the ratio will do while they keep half of their digits.
  Scalar find_slacks(const Array& shifts, const Array& norms, bool exact, Scalar extra) {
    const auto margin = [&](const Array& sizes) {
      const Array ratios = (slacks.array() + shifts) / sizes;
      return (ratios > 0).all() ? ratios.minCoeff() : 0;
    };
    slacks = exact ? rows.slacks(frame.origin()) : rows.rough_slacks(frame.origin());
    const Scalar largest = frame.sizes(frame.origin()).maxCoeff();
    const Scalar bound = margin(rows.b.array().abs() + (largest + extra) * norms);
    if (bound > std::sqrt(epsilon<Scalar>)) return bound;
    if (!exact) slacks = rows.slacks(frame.origin());
    return margin(terms().array() + extra * norms);
  }

  /// Newton's step, or Mehrotra's correction of it for the product of the two changes, if that goes
  /// as far. `pressure` is the share of each s that is a shift.
  [[nodiscard]] Step corrected_step(const Array& products, const Array& pressure) const {
    const Array roots = products.sqrt();
    const auto towards = [&](const Array& goal) {
      Fit<Scalar> fit = frame.fit(goal / roots + roots * pressure);
      const Array change = fit.growth.array() / roots - pressure;
      return Step{std::move(fit.step), change, goal / products - 1 - change};
    };
    const Step plain = towards(Array::Ones(products.size()));
    const Scalar taken = Step::share(plain.s) * Step::share(plain.y);
    const Step corrected = towards(1 - taken * products * plain.s * plain.y);
    return corrected.length() >= plain.length() ? corrected : plain;
  }

  /// The size of the terms in each slack. A slack within their rounding is as good as 0.
  [[nodiscard]] Vector<Scalar> terms() const {
    return rows.b.cwiseAbs() + rows.sway(frame.sizes(frame.origin()));
  }
};

}  // namespace barrierfw::detail
