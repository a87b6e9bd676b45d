#pragma once

#include <algorithm>
#include <utility>

#include "barrierfw/detail/newton/log_sum_model.hpp"
#include "barrierfw/detail/newton/matrix_free_newton.hpp"
#include "barrierfw/structure/offset.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// The corrector for a separable barrier on the simplex when the answer has a large support, as in
/// PET: some EM steps, then Newton steps by conjugate gradients. It only multiplies by A and A*,
/// and needs the memory of a few vectors. It is made for a nonnegative A.
template <Real Scalar = double>
class NewtonCg {
 public:
  template <class I, class P = typename I::ProblemType>
    requires SeparableBarrier<typename P::BarrierType> &&
             HomogeneousOperator<typename P::OperatorType> &&
             UnitSimplexOracle<typename P::OracleType>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    P& problem = iterate.problem();
    const Scalar theta = problem.barrier.theta();
    detail::LogSumModel model(problem.barrier, problem.op, iterate.image(), workspace_);
    detail::MatrixFreeNewton newton(model, theta, x, iterate);
    if (std::exchange(first_, false) && iterate.gap() > theta / 1000)
      newton.multiplicative_steps(20);
    newton.run(std::max(iterate.target(), iterate.gap() / 100), 5);
    x /= x.sum();
    return true;
  }

 private:
  detail::LogSumWorkspace<Scalar> workspace_;
  bool first_ = true;
};

}  // namespace barrierfw
