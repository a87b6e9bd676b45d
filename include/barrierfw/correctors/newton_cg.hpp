#pragma once

#include <algorithm>
#include <utility>

#include "barrierfw/detail/newton/matrix_model.hpp"
#include "barrierfw/detail/newton/on_simplex.hpp"
#include "barrierfw/detail/newton/penalized_model.hpp"
#include "barrierfw/structure/offset.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// The corrector for a separable barrier when the answer has a large support, as an image has:
/// Newton steps by conjugate gradients. It only multiplies by A and A*, and needs the memory of a
/// few vectors. It is made for a nonnegative A.
template <Real Scalar = double>
class NewtonCg {
 public:
  /// On the simplex, as in the paper's PET. Some EM steps come first.
  template <class I, class P = typename I::ProblemType>
    requires SeparableBarrier<typename P::BarrierType> &&
             HomogeneousOperator<typename P::OperatorType> &&
             UnitSimplexOracle<typename P::OracleType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    P& problem = iterate.problem();
    const Scalar theta = problem.barrier.theta();
    auto log_sum = detail::matrix_free_model(problem.barrier, problem.op, iterate.image(), aids_);
    detail::OnSimplex model(log_sum, theta);
    if (std::exchange(first_, false) && iterate.gap() > theta / 1000) {
      model.multiplicative_steps(x, 10, iterate);
    }
    detail::MatrixFreeNewton(model, x, iterate)
        .run(std::max(iterate.target(), iterate.gap() / 10'000), 10);
    x /= x.sum();
    return true;
  }

  /// With a smooth penalty. The operator may have an offset.
  template <class I>
    requires detail::PenalizedProblem<typename I::ProblemType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    auto& problem = iterate.problem();
    bound_ = {};  // Its vector makes room for the method's.
    // The solver recomputes the gap, which must not come out just above the target.
    const Scalar goal = iterate.target() * Scalar(0.9);
    detail::MatrixFreeNewton(detail::PenalizedModel(problem, x, iterate.image(), notes_), x,
                             iterate)
        .run(goal, 16);
    detail::snap(problem.oracle, x);
    if (notes_.repaired && !iterate.interrupted()) {
      Vector<Scalar> u(problem.op.rows());
      problem.op.apply(x, u);
      bound_ = detail::PenalizedModel(problem, x, std::move(u), notes_).repaired_bound();
    }
    return true;
  }

  /// With a smooth penalty, a bound that a few lagging pixels do not spoil.
  [[nodiscard]] const DualBound<Scalar>& bound() const { return bound_; }

 private:
  detail::MatrixAids<Scalar> aids_;
  bool first_ = true;
  detail::PenalizedNotes<Scalar> notes_;
  DualBound<Scalar> bound_;
};

}  // namespace barrierfw
