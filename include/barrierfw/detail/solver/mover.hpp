#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/solvers/iterate.hpp"

namespace barrierfw::detail {

/// An `Iterate` with the operations that change it, which are the solver's alone.
template <AnyProblem P>
class Mover : public Iterate<P> {
  using Base = Iterate<P>;
  using Base::alpha_, Base::f_, Base::gap_, Base::h_, Base::h_vertex_;
  using Base::problem_, Base::smooth_, Base::vertex_, Base::x_;

 public:
  using Scalar = typename P::Scalar;

  /// Begins at `start`, or at the oracle's own if that is empty, and consults the oracle there.
  Mover(P problem, Vector<Scalar> start, Scalar tolerance) : Base(std::move(problem), tolerance) {
    const bool warm = start.size() > 0;
    if (warm) require_feasible(start);
    x_ = warm ? std::move(start) : Vector<Scalar>(oracle().start());
    require_size(x_.size(), oracle().dimension(), "the oracle's start", "coordinate");
    if (begin(/*or_else_blend=*/warm)) return;
    if (warm) {
      x_ = (x_ + oracle().start()) / 2;
      if (begin(false)) return;
    }
    throw Error({"problem"},
                "f(Ax) or its gradient is not finite at the start: the data holds a NaN, or no "
                "start was given that the operator maps inside the barrier's cone");
  }

  /// Whether everything was computed from x itself, rather than updated along steps.
  [[nodiscard]] bool fresh() const { return steps_since_reset_ == 0; }
  /// The allowance for rounding in the gap.
  [[nodiscard]] Scalar noise() const { return noise_; }
  /// The allowance for rounding in the objective.
  [[nodiscard]] Scalar objective_noise() const {
    return noise_ + ulps * epsilon<Scalar> * (std::abs(f_) + std::abs(problem_->constant));
  }
  /// The allowance that a result states. It takes a sweep more, so the steps do without it.
  [[nodiscard]] Scalar rounding() const {
    return objective_noise() + ulps * epsilon<Scalar> * smooth_.cancellation();
  }
  /// G, plus whatever an inexact oracle admits to.
  [[nodiscard]] Scalar proven_gap() const { return gap_ + slack_; }

  /// v = argmin ⟨∇f(Ax), Av⟩ + h(v), and G = ⟨∇f(Ax), A(x − v)⟩ + h(x) − h(v).
  void consult_oracle() {
    if (!try_oracle())
      throw Error({"problem"}, "the gradient, or the oracle's answer, is not finite");
  }

  /// The segment from x to the oracle's vertex.
  Base& segment() {
    smooth_.aim(vertex_);
    return *this;
  }

  /// x ← x + α (v − x).
  void advance(Scalar alpha) {
    if (!(alpha >= 0 && alpha <= 1)) throw Error({"step"}, show(alpha) + " is outside [0, 1]");
    alpha_ = alpha;
    Blocks(x_.size(), 1).for_each([&](Block b) { b.of(x_) *= 1 - alpha; });
    add_vertex(x_, alpha, vertex_);
    f_ = smooth_.advance(alpha, x_);
    h_ = oracle().value(x_);
    if (++steps_since_reset_ >= steps_between_resets || !std::isfinite(f_)) refresh();
  }

  /// Moves to `candidate` unless F is higher there by more than rounding. Close to the optimum a
  /// good step changes F by less than that, and must not be refused.
  void move_if_no_worse(Vector<Scalar>& candidate) {
    if (candidate.size() != x_.size() || !std::isfinite(sum_of(candidate))) return;
    // Only an oracle with `objection` is known to test membership exactly and cheaply.
    if constexpr (requires { oracle().objection(candidate); }) {
      if (!oracle().contains(candidate)) return;
    }
    const Scalar limit = f_ + h_ + objective_noise() / 2;
    x_.swap(candidate);
    if (reset() && f_ + h_ <= limit) return;
    x_.swap(candidate);
    refresh();
  }

  /// Discards the drift of updated quantities.
  void refresh() {
    if (!reset()) throw Error({"step"}, "it left the domain of the barrier");
  }

  void interrupt_by(Interrupt interrupt) { this->interrupt_ = std::move(interrupt); }

  Vector<Scalar> release_x() { return std::move(x_); }

 private:
  static constexpr Index steps_between_resets = 500;
  static constexpr Scalar ulps = 16;

  auto& oracle() { return problem_->oracle; }

  void require_feasible(const Vector<Scalar>& start) {
    require_size(start.size(), oracle().dimension(), "start", "coordinate of x");
    if (!std::isfinite(sum_of(start))) require_entries(start, Sign::any, "start");
    if (const auto error = objection(oracle(), start)) {
      throw Error({"start", error->place().row}, error->cause());
    }
  }

  /// A warm start so near the cone's boundary that D² would overflow is as good as outside it.
  bool begin(bool or_else_blend) {
    if (!reset() || !try_oracle()) return false;
    const Scalar limit = std::sqrt(std::sqrt(std::numeric_limits<Scalar>::max()));
    return !or_else_blend || gap_ / problem_->barrier.theta() < limit;
  }

  bool reset() {
    snap(oracle(), x_);
    ranks_of(problem_->barrier).broadcast(x_);  // So that a certificate is about one point.
    f_ = smooth_.reset(x_);
    h_ = oracle().value(x_);
    steps_since_reset_ = 0;
    return std::isfinite(f_ + h_);
  }

  bool try_oracle() {
    smooth_.differentiate();
    const Vector<Scalar>& g = smooth_.gradient();
    using Pair = Eigen::Array<Scalar, 2, 1>;
    const Pair sums = Blocks(g.size(), 1).sum(Pair{0, 0}, [&](Block b) {
      return Pair{(b.of(g) * b.of(x_)).sum(), (b.of(g) * b.of(x_)).abs().sum()};
    });
    const Scalar at_x = sums[0];
    if (!std::isfinite(at_x)) return false;
    if constexpr (requires { oracle().minimize(g, x_, vertex_); }) {
      oracle().minimize(g, x_, vertex_);
    } else {
      oracle().minimize(g, vertex_);
    }
    slack_ = slack_of(oracle());
    h_vertex_ = oracle().value(vertex_);
    const Scalar at_vertex = vertex_.dot(g);
    const Scalar gap = (at_x - at_vertex) + (h_ - h_vertex_);
    if (!std::isfinite(gap + slack_)) return false;

    if (fresh()) sensitivity_ = smooth_.sensitivity() + sums[1];
    const Scalar size = sensitivity_ + std::abs(at_vertex) + std::abs(h_) + std::abs(h_vertex_);
    noise_ = ulps * epsilon<Scalar> * size;
    if (gap + slack_ < -(noise_ + std::sqrt(epsilon<Scalar>) * size)) {
      throw Error({"oracle"}, "its answer is worse than the current point, by " + show(-gap) +
                                  ": it does not minimise, or the start is outside its domain");
    }
    gap_ = std::max(gap, Scalar{0});
    return true;
  }

  Scalar slack_ = 0, sensitivity_ = 0, noise_ = 0;
  Index steps_since_reset_ = 0;
};

}  // namespace barrierfw::detail
