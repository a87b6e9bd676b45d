#pragma once

#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/separation.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"

namespace barrierfw {

/// The indicator of the convex hull of some atoms, one in each row of a matrix. The matrix is
/// borrowed as by `MatrixOperator`.
template <Real S = double>
class ConvexHull {
 public:
  using Scalar = S;

  /// With an atom in each row.
  template <DenseMatrix M>
  explicit ConvexHull(M&& atoms) : atoms_(std::forward<M>(atoms)), scores_(atoms_.rows()) {
    detail::require_nonempty(atoms_.rows(), atoms_.cols(), "atoms");
    atoms_.visit([&](const auto& a) {
      detail::require_entries(a, detail::Sign::any, "atoms");
      mean_ = a.colwise().mean();
    });
  }

  [[nodiscard]] Index dimension() const { return atoms_.cols(); }
  [[nodiscard]] S value(const Vector<S>& /*x*/) const { return 0; }
  [[nodiscard]] S variation() const { return 0; }
  /// The mean of the atoms.
  [[nodiscard]] Vector<S> start() const { return mean_; }

  /// Ties go to the first atom.
  void minimize(const Vector<S>& cost, Vector<S>& v) const {
    atoms_.visit([&](const auto& a) {
      scores_.noalias() = a * cost;
      Index best = 0;
      scores_.minCoeff(&best);
      v = a.row(best);
    });
  }

  /// Searches for a plane between x and the hull, and may miss a point that is barely outside.
  [[nodiscard]] bool contains(const Vector<S>& x) const { return !detail::is_separated(*this, x); }

 private:
  detail::DenseView<S> atoms_;
  Vector<S> mean_;
  mutable Vector<S> scores_;
};

template <DenseMatrix M>
ConvexHull(M&&) -> ConvexHull<ScalarOf<M>>;

static_assert(Oracle<ConvexHull<>>);

}  // namespace barrierfw
