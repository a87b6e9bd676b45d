#pragma once

#include "barrierfw/correctors/full_correction.hpp"
#include "barrierfw/detail/working_set/column_newton.hpp"
#include "barrierfw/detail/working_set/row_newton.hpp"

namespace barrierfw {
namespace detail {

/// Up to this many constraints the working set is the faster from the first round on.
inline constexpr Index few_constraints = 32;

/// An oracle whose number of constraints is a constant, which spares compiling a method for more.
template <class H, Index Most>
concept AtMostConstraints = requires { requires(H::constraints() <= Most); };

}  // namespace detail

/// The corrector for a `SeparableBarrier` with a `ColumnOperator`, and for a design, on any
/// `PolyhedralOracle`: bounds, some linear constraints and a linear term.
///
/// It minimises F by Newton's method over a working set: the support of x, and the variables that
/// the oracle's last gradient favours. So each iteration reads the whole data once, and few are
/// needed. Design candidates that provably cannot be in the answer never enter the set. Where the
/// support is too large for a dense Hessian it goes on in bounded memory: by conjugate gradients on
/// a plain simplex, and a block of variables at a time otherwise.
///
/// Each change of the active set costs the square of the number of constraints. So where those are
/// many, the first rounds are `FullCorrection`'s, whose cost does not depend on them.
template <Real Scalar = double>
class WorkingSetNewton : detail::ColumnNewton<Scalar>, detail::RowNewton<Scalar> {
 public:
  /// Chooses a working set, and minimises over it.
  template <class I>
    requires Corrector<detail::ColumnNewton<Scalar>, I> || Corrector<detail::RowNewton<Scalar>, I>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    if constexpr (!detail::AtMostConstraints<typename I::ProblemType::OracleType,
                                             detail::few_constraints>) {
      const Index count = iterate.problem().oracle.constraints();
      if (count > detail::few_constraints && rounds_++ < detail::few_constraints + count / 2)
        return many_.correct(iterate, x);
    }
    if constexpr (Corrector<detail::ColumnNewton<Scalar>, I>) {
      return detail::ColumnNewton<Scalar>::correct(iterate, x);
    } else {
      return detail::RowNewton<Scalar>::correct(iterate, x);
    }
  }

 private:
  FullCorrection<Scalar> many_;
  Index rounds_ = 0;
};

}  // namespace barrierfw
