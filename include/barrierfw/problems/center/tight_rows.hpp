#pragma once

#include <cmath>

#include "barrierfw/detail/polytope/sparse_elimination.hpp"
#include "barrierfw/problems/center/inequalities.hpp"

// The rows of a flat set that hold with equality although nobody has said so.

namespace barrierfw::detail {

/// Guesses the tight rows of a flat set from the way in which the search for its inside fails.
///
/// The search moves the rows out, and draws them back. On a flat set the slacks s of the tight rows
/// shrink with the shifts until rounding ends the search, while the others settle. Their
/// multipliers y grow as 1/s, so that they come to make up Aᵀy = 0 by themselves.
template <Real Scalar>
class Pinch {
 public:
  using Array = Eigen::ArrayX<Scalar>;

  /// Sees an iterate at which Aᵀy = 0. `products` are the sⱼyⱼ, `shift` is the largest shift, and
  /// `margin` is the least ratio of an s to the size of its terms.
  void see(const Array& s, const Array& products, Scalar shift, Scalar margin) {
    if (first_.size() == 0 && margin < std::sqrt(epsilon<Scalar>)) {
      first_ = s;
      first_shift_ = shift;
    }
    if (margin > 1024 * epsilon<Scalar> || !(shift < first_shift_ / 1000)) return;
    // The iterates stray from the central path, by less than this factor.
    constexpr Scalar stray = 30;
    const Array y = products / s;
    const Mask shrunk = s / first_ <= stray * shift / first_shift_;
    multipliers_ = shrunk.select(y / y.maxCoeff(), 0).template cast<double>();
  }

  /// A multiple of y on the rows that have shrunk with the shifts, and 0 on the others. It is empty
  /// if the search has not come near rounding.
  [[nodiscard]] const Vector<double>& multipliers() const { return multipliers_; }

 private:
  Array first_;  ///< s, when half of its digits were first lost.
  Scalar first_shift_ = 0;
  Vector<double> multipliers_;
};

/// Multipliers y near `guess` which prove that the rows with y > 0 are tight, or else 0.
///
/// Let Aᵀy = 0, with y > 0 on the new rows, any y on the `equal` ones, and 0 elsewhere. Then
/// Σ yⱼ (b − Ax)ⱼ is the same for all x. The caller must check that one x meets all these rows with
/// equality. If so the sum is 0, and no point of the set leaves any of them a slack.
///
/// Elimination corrects the guess until Aᵀy = 0 holds in each entry, to the rounding of the data.
template <Inequalities Rows>
Vector<double> cancelling_multipliers(const Rows& system, const Mask& equal,
                                      const Vector<double>& guess, const Interrupt& interrupted) {
  using Scalar = typename Rows::Scalar;
  const Index n = system.a->cols();
  // The largest multipliers take the corrections, and those of either sign before all others.
  const Vector<double> weights = equal.select(1e100 * guess.cwiseAbs().maxCoeff(), guess);
  Mask tight = equal || guess.array() > 0;
  for (int attempt = 0; attempt < 8 && (tight != equal).any(); ++attempt) {
    const Indices rows = indices_of(tight);
    const RowsOf<Scalar> columns =
        rows_from(entries_of<Scalar>(*system.rows(rows).a), std::ssize(rows), n).transpose();
    Vector<double> y = Vector<double>::Zero(guess.size());
    y(rows) =
        SparseElimination<Scalar>(columns, Vector<Scalar>::Zero(n), weights(rows), interrupted)
            .null_vector(guess(rows));
    if ((equal || y.array() >= 0).all()) return y;
    tight = equal || y.array() > 0;
  }
  return Vector<double>::Zero(guess.size());
}

/// Whether ⟨b, y⟩, the slack that such multipliers leave to their rows, is no more than what
/// rounding the data would give a flat set near x.
template <Inequalities Rows>
bool leave_no_slack(const Rows& system, const Vector<double>& y,
                    const Vector<typename Rows::Scalar>& x) {
  using Scalar = typename Rows::Scalar;
  const Vector<long double> wide = y.cast<long double>();
  const Vector<Scalar> terms = system.b.cwiseAbs() + system.sway(x.cwiseAbs());
  return wide.dot(system.b.template cast<long double>()) <=
         epsilon<Scalar> * wide.cwiseAbs().dot(terms.template cast<long double>());
}

}  // namespace barrierfw::detail
