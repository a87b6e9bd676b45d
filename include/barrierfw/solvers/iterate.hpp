#pragma once

#include <memory>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/core/problem.hpp"
#include "barrierfw/detail/solver/composition.hpp"
#include "barrierfw/detail/solver/design_composition.hpp"
#include "barrierfw/detail/solver/trace_composition.hpp"

namespace barrierfw {
namespace detail {

template <Barrier F, LinearOperator A>
struct CompositionFor {
  using type = Composition<F, A>;
};
template <LogDetBarrier F, OuterProductOperator A>
  requires(!InheritsStructure<F> && !InheritsStructure<A>)
struct CompositionFor<F, A> {
  using type = DesignComposition<F, A>;
};
template <TraceInverseBarrier F, OuterProductOperator A>
  requires(!InheritsStructure<F> && !InheritsStructure<A>)
struct CompositionFor<F, A> {
  using type = TraceComposition<F, A>;
};

/// The solver's working form of f(Ax).
template <AnyProblem P>
using CompositionOf =
    typename CompositionFor<typename P::BarrierType, typename P::OperatorType>::type;

template <AnyProblem P>
class Mover;

}  // namespace detail

/// The state of a run: a point x, and what the oracle last said about it. A step policy sees it as
/// its `Segment`, and a corrector reads from it.
template <AnyProblem P>
class Iterate {
 public:
  using Scalar = typename P::Scalar;
  using ProblemType = P;                                ///< The type of the problem.
  using VertexType = VertexOf<typename P::OracleType>;  ///< The type of the oracle's answers.

  /// The solver's own copy of the problem.
  [[nodiscard]] P& problem() const { return *problem_; }
  /// The current point.
  [[nodiscard]] const Vector<Scalar>& x() const { return x_; }
  /// F(x).
  [[nodiscard]] Scalar objective() const { return f_ + h_ + problem_->constant; }
  /// The gap at which the run converges.
  [[nodiscard]] Scalar target() const { return target_; }

  /// Ax. For a design the solver does without it, and each call computes it.
  [[nodiscard]] const Vector<Scalar>& image() const {
    if constexpr (requires { smooth_.image(); }) {
      return smooth_.image();
    } else {
      image_.resize(problem_->op.rows());
      problem_->op.apply(x_, image_);
      return image_;
    }
  }

  /// A*∇f(Ax), the gradient of the smooth part at x. Each call costs a product with A*.
  [[nodiscard]] Vector<Scalar> gradient_at_x() const {
    Vector<Scalar> y(problem_->op.rows()), g(x_.size());
    problem_->barrier.gradient(image(), y);
    detail::whole_adjoint(problem_->barrier, problem_->op, y, g);
    return g;
  }

  /// Whether the time limit or the observer wants the run to end. A corrector that takes long asks
  /// between its steps, and then returns the best point that it has.
  [[nodiscard]] bool interrupted() const { return interrupt_(); }

  // A corrector runs after the step, so for it the next three describe the point before the step.

  /// A*∇f(Ax), the cost that the oracle was given.
  [[nodiscard]] const Vector<Scalar>& gradient() const { return smooth_.gradient(); }
  /// The oracle's answer v.
  [[nodiscard]] const VertexType& vertex() const { return vertex_; }
  /// The Frank–Wolfe gap G of (2.3).
  [[nodiscard]] Scalar gap() const { return gap_; }
  /// The α of the last step.
  [[nodiscard]] Scalar step_size() const { return alpha_; }

  // The rest of `Segment`.

  [[nodiscard]] Scalar local_norm() { return smooth_.local_norm(); }
  [[nodiscard]] Scalar unit() { return detail::unit_of(problem_->barrier); }

  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) {
    const auto [slope, curvature] = smooth_.along(alpha);
    return {slope + (h_vertex_ - h_), curvature};
  }

  /// The best step, where it has a closed form.
  [[nodiscard]] std::optional<Scalar> minimizer() const {
    return h_vertex_ == h_ ? smooth_.minimizer() : std::nullopt;
  }

  /// Not part of the public interface: the solver's working form of f(Ax).
  [[nodiscard]] const auto& detail_smooth() const { return smooth_; }

 private:
  friend class detail::Mover<P>;

  Iterate(P problem, Scalar tolerance)
      : problem_(std::make_unique<P>(std::move(problem))),
        smooth_(problem_->barrier, problem_->op),
        vertex_(detail::blank_vertex<VertexType>(problem_->op.cols())),
        target_(tolerance * problem_->barrier.theta()) {}

  std::unique_ptr<P> problem_;  ///< On the heap, because `smooth_` points into it.
  detail::CompositionOf<P> smooth_;
  mutable Vector<Scalar> image_;  ///< Only where `smooth_` does without it.
  Interrupt interrupt_;
  Vector<Scalar> x_;
  VertexType vertex_;
  Scalar target_;
  Scalar f_ = 0, h_ = 0, h_vertex_ = 0, gap_ = 0, alpha_ = 0;
};

}  // namespace barrierfw
