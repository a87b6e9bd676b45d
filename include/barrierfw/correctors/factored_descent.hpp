#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/core/stopwatch.hpp"
#include "barrierfw/detail/factored/factor_model.hpp"
#include "barrierfw/detail/factored/lbfgs.hpp"
#include "barrierfw/detail/linalg/spectrum.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/oracles/spectraplex.hpp"
#include "barrierfw/structure/linear_term.hpp"
#include "barrierfw/structure/offset.hpp"
#include "barrierfw/structure/separable.hpp"

namespace barrierfw {
namespace detail {

/// The spectraplex in an oracle, with or without a linear term around it.
template <Oracle H>
const auto& spectraplex_of(H& h) {
  if constexpr (LinearTermOracle<H>) {
    return h.base();
  } else {
    return h;
  }
}

template <class H, class Entry>
concept OverSpectraplex =
    std::same_as<H, Spectraplex<Entry>> || LinearTermOn<H, Spectraplex<Entry>>;

}  // namespace detail

/// The corrector for a log-sum on a `Spectraplex`, with or without a linear term and an offset:
/// L-BFGS on a thin factor of X = VVᴴ. A factor that is too thin has false minima, so each round
/// widens it by the eigenvectors along which the oracle found descent, and drops the columns that
/// have died away.
template <RealOrComplex Entry = double>
class FactoredDescent {
 public:
  using Scalar = detail::RealOf<Entry>;

  /// A round breaks off once `time_limit` seconds have passed since this was made, as well as
  /// when the run itself is interrupted.
  explicit FactoredDescent(double time_limit = std::numeric_limits<double>::infinity())
      : time_limit_(time_limit) {}

  /// One round of descent on a factor of x.
  template <class I, class P = typename I::ProblemType>
    requires SeparableBarrier<typename P::BarrierType> &&
             (HomogeneousOperator<typename P::OperatorType> ||
              OffsetOperator<typename P::OperatorType>) &&
             detail::OverSpectraplex<typename P::OracleType, Entry>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    detail::require_alone(iterate.problem().barrier, "FactoredDescent");
    P& problem = iterate.problem();
    const Spectraplex<Entry>& set = detail::spectraplex_of(problem.oracle);
    const Index n = set.order();
    const Scalar theta = problem.barrier.theta();
    const bool fixed = set.kind() == Trace::exactly;
    const Square pull = -as_matrix<Entry>(iterate.gradient(), n);
    Square slope = Square::Zero(n, n), point = as_matrix<Entry>(x, n) / theta;
    if constexpr (LinearTermOracle<typename P::OracleType>) {
      const auto given = as_matrix<Entry>(problem.oracle.slope(), n);
      slope = (given + given.adjoint()) * Scalar{0.5};
    }

    const Scalar trace = point.real().trace(), bound = set.trace() / theta;
    if (!(trace > 0) || iterate.interrupted()) return false;

    // At the optimum S − pull + μI is semidefinite and annihilates X, which gives μ. Without an
    // offset ⟨pull, X⟩ = θ.
    constexpr bool has_offset = OffsetOperator<typename P::OperatorType>;
    const Scalar pulled = has_offset ? detail::inner(pull, point) : 1;
    Scalar multiplier = (pulled - detail::inner(slope, point)) / trace;
    if (!fixed) multiplier = std::max(multiplier, Scalar{0});
    auto rule = fixed ? detail::FactorScale::bound : detail::FactorScale::best;
    Vector<Scalar> offset;
    if constexpr (has_offset) {
      offset = problem.op.offset() / theta;
      const bool presses = multiplier > 0 && trace > bound * near_bound;
      rule = fixed || presses ? detail::FactorScale::bound : detail::FactorScale::unit;
      if (rule == detail::FactorScale::unit) multiplier = 0;
    }
    const Vector<Scalar> costs = set.detail_spectrum().values().array() + multiplier;
    const Scalar entering = iterate.step_size() * iterate.vertex().trace / theta;
    widen(point, costs, set.detail_spectrum(), entering);

    auto& op = detail::linear_part(problem.op);
    using Op = std::remove_reference_t<decltype(op)>;
    detail::FactorModel<Op, Entry> model(op, problem.barrier.weights() / theta, std::move(offset),
                                         slope, bound, rule);
    // Without amplitudes a wide factor costs no more than a thin one.
    if constexpr (!detail::HasAmplitudes<Op, Entry>) widest_ = n;
    const Square factor = truncate(model, point, entering, iterate.image() / theta);
    if (iterate.interrupted()) return false;
    precondition(pull + slope, std::max(multiplier, Scalar{0}), costs, factor);
    // A round that would end near the target goes on to it, which spares another.
    const Scalar goal = iterate.gap() / 1000;
    descend(model, (goal > 30 * iterate.target() ? goal : iterate.target() / 3) / theta, iterate);

    as_matrix<Entry>(x, n) = theta * model.matrix();
    widest_ = std::min(n, 2 * widest_);
    most_steps_ = std::min<Index>(1000, most_steps_ + most_steps_ / 2);
    return true;
  }

 private:
  using Square = Matrix<Entry>;

  /// A trace above this share of its bound is on it. Nearer to 1, rounding would hide that.
  static constexpr Scalar near_bound = 1 - 1000 * detail::epsilon<Scalar>;

  /// The step brought in the best eigenvector, with the trace `entering`. The runners-up get less,
  /// in proportion to their promise.
  static void widen(Square& point, const Vector<Scalar>& costs,
                    const detail::Spectrum<Entry>& spectrum, Scalar entering) {
    if (!(costs[0] < 0)) return;
    const Index count = (costs.array() < costs[0] / 16).count() - 1;
    if (count <= 0) return;
    const Vector<Scalar> traces = entering / 2 * (costs.segment(1, count) / costs[0]);
    const Square factor = spectrum.vectors(1, count) * traces.cwiseSqrt().asDiagonal();
    point.noalias() += factor * factor.adjoint();
  }

  /// Starts the model on the leading eigenvectors of X: those that are not negligible beside the
  /// one just entered, and more if some count would otherwise be left without an explanation.
  template <class Model>
  Square truncate(Model& model, const Square& point, Scalar entering, const Vector<Scalar>& image) {
    const detail::Spectrum<Entry> spectrum(point);
    const Vector<Scalar> traces = spectrum.values().cwiseMax(Scalar{0});
    const Index n = traces.size();
    const Scalar negligible = std::max(entering / 64, 64 * detail::epsilon<Scalar> * traces[n - 1]);
    Index width = std::clamp<Index>((traces.array() > negligible).count(), 1, widest_);
    for (;; width = std::min(n, 2 * width)) {
      Square factor =
          spectrum.vectors(n - width, width) * traces.tail(width).cwiseSqrt().asDiagonal();
      model.reset(factor);
      if (width == n || model.exceeds(image / 10'000)) return factor;
    }
  }

  /// For column k of V the Hessian is about (shareₖ + δ) M. M measures both the counts and the
  /// slope, shareₖ is the column's part of ⟨M, X⟩, and δ is the relative size of the oracle's cost.
  /// Without the shares, a faint column would converge as slowly as it is faint.
  void precondition(Square metric, Scalar multiplier, const Vector<Scalar>& costs,
                    const Square& factor) {
    const Scalar ridge = detail::epsilon<Scalar> * metric.diagonal().real().maxCoeff();
    metric.diagonal() *= 1 + std::sqrt(detail::epsilon<Scalar>);
    metric.diagonal().array() += multiplier + ridge;
    const Scalar size = detail::as_flat(metric).stableNorm();
    const Square identity = Square::Identity(metric.rows(), metric.cols());
    Eigen::LLT<Square> cholesky(metric);
    if (cholesky.info() != Eigen::Success) cholesky.compute(metric = size * identity);
    inverse_metric_ = cholesky.solve(identity);

    const Square weighted = metric * factor;
    column_scales_ = weighted.cwiseProduct(factor.conjugate()).real().colwise().sum().transpose();
    const Scalar floor = costs.stableNorm() / size + detail::epsilon<Scalar>;
    column_scales_ = (column_scales_.array() / column_scales_.sum() + floor).inverse();
  }

  /// L-BFGS, until the preconditioned gradient is below `goal` and well below what it was.
  template <class Model>
  void descend(Model& model, Scalar goal, const Interrupt& interrupted) const {
    detail::Lbfgs<Entry> estimate;
    Square gradient, scaled, direction, change, scaled_change;
    const auto differentiate = [&] {
      model.gradient(gradient);
      scaled.noalias() = inverse_metric_ * gradient;
      scaled *= column_scales_.asDiagonal();
      return std::sqrt(detail::inner(gradient, scaled));
    };
    Scalar norm = differentiate();
    // A gradient that is mere rounding must not be chased: L-BFGS would learn from noise and stray.
    const Scalar well_below = std::max(norm / 16, 1024 * detail::epsilon<Scalar>);
    goal = std::max(std::min(goal, well_below), 4 * detail::epsilon<Scalar>);
    for (Index step = 0; step < most_steps_ && norm > goal; ++step) {
      estimate.direction(gradient, scaled, direction);
      const Scalar alpha = model.search(direction, -detail::inner(gradient, direction));
      if (alpha == 0 || clock_.seconds() >= time_limit_ || interrupted()) return;
      direction *= alpha;
      change.swap(gradient);
      scaled_change.swap(scaled);
      norm = differentiate();
      change = gradient - change;
      scaled_change = scaled - scaled_change;
      estimate.learn(direction, change, scaled_change);
    }
  }

  double time_limit_;
  Stopwatch clock_;
  // Early rounds are cheap and rough. Later ones may go further, for the sake of hard problems.
  Index widest_ = 4, most_steps_ = 30;
  Square inverse_metric_;
  Vector<Scalar> column_scales_;
};

}  // namespace barrierfw
