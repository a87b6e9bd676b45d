#pragma once

#include <utility>
#include <vector>

#include "barrierfw/problems/center/center_matrix.hpp"
#include "barrierfw/problems/center/dense_frame.hpp"
#include "barrierfw/problems/center/in_chart.hpp"
#include "barrierfw/problems/center/sparse_frame.hpp"

namespace barrierfw {

/// What is known about Ax ≤ b.
struct CenterModel {
  /// The rows that hold with equality. Equalities that are only implied need not be named.
  std::vector<Index> equalities{};
};

/// `x` is the center. The objective is (1.13), −Σ ln (b − Ax)ⱼ over the rows that are not `tight`,
/// and θ is their number. `y` has an entry for every row, 0 for a tight one.
///
/// If the call is cut short before it has found a point inside the set, x and y are empty, and the
/// objective and the gap are +∞.
template <Real Scalar = double>
struct CenterResult : Result<Scalar> {
  std::vector<Index> tight{};  ///< The rows that hold with equality on the whole set.
  Index dimension = 0;         ///< Of the set.
};

namespace detail {

/// A watch that interrupts nothing in the first quarter of a second.
template <Real Scalar>
struct Grace {
  Watch<Scalar>* watch;

  [[nodiscard]] bool interrupted() const { return watch->interrupted() && watch->seconds() > 0.25; }
};

/// The whole job, with one kind of factor.
template <Frame F, Real Scalar>
CenterResult<Scalar> center_by(const typename F::Rows::Source& a, const Vector<Scalar>& b,
                               const Mask& equal, const Options<Scalar>& options,
                               Watch<Scalar>& watch) {
  // There is no answer to give without a chart, so a search that is soon over is let finish.
  Grace<Scalar> grace{&watch};
  const Charted<F> found = find_chart<F>(a, b, equal, grace);
  CenterResult<Scalar> result{center_of(found, options, watch), found.chart.tight,
                              found.chart.frame.dimension()};
  if (!result.y.allFinite()) result.y.resize(0);
  result.seconds = watch.seconds();
  return result;
}

template <Real Scalar>
CenterResult<Scalar> solve_center(const CenterMatrix<Scalar>& a, const Vector<Scalar>& b,
                                  const CenterModel& model, Options<Scalar> options) {
  Watch watch(options, a.cols(), a.rows());
  require_nonempty(a.rows(), a.cols(), "A");
  require_size(b.size(), a.rows(), "b", "row of A");
  const bool sparse = a.check_and_choose();
  require_entries(b, Sign::any, "b");
  const Mask equal = equality_mask(model.equalities, a.rows());
  try {
    // The linear programs of the plain methods need the rows in a basis, which is dense.
    if (sparse && options.is_fast()) {
      try {
        return center_by<SparseFrame<Scalar>>(a.sparse(), b, equal, options, watch);
      } catch (const Unresolved&) {
        if (!a.fits_dense()) throw;  // A dense frame resolves thinner sets.
      }
    }
    return center_by<DenseFrame<Scalar>>(a.dense(), b, equal, options, watch);
  } catch (const Unresolved&) {
    throw Error({"polytope"}, "it is thinner than the precision of the number type can resolve");
  } catch (const CutShort&) {
    return {{{.status = *watch.cause(),
              .objective = infinity<Scalar>,
              .gap = infinity<Scalar>,
              .seconds = watch.seconds()}}};
  }
}

}  // namespace detail

/// The analytic center of the polytope Ax ≤ b: the x that maximises the product of the slacks. It
/// needs COIN-OR Clp: link `barrierfw::clp`.
///
/// No interior point is needed, and a flat set gets the center of its relative interior. A set that
/// is empty, unbounded or too thin for the number type is refused. A may be dense or sparse, and
/// one that is mostly zeros gets a sparse factorisation.
template <AnyMatrix M, DenseMatrix B>
CenterResult<ScalarOf<M>> analytic_center(const M& a, const B& b, const CenterModel& model,
                                          Options<ScalarOf<M>> options = {}) {
  using Scalar = ScalarOf<M>;
  if (!options.clock) options.clock.emplace();
  return detail::solve_center(detail::CenterMatrix<Scalar>(a), detail::to_vector<Scalar>(b, "b"),
                              model, std::move(options));
}

/// The same, with no equality named.
template <AnyMatrix M, DenseMatrix B>
CenterResult<ScalarOf<M>> analytic_center(const M& a, const B& b,
                                          Options<ScalarOf<M>> options = {}) {
  return analytic_center(a, b, CenterModel{}, std::move(options));
}

}  // namespace barrierfw
