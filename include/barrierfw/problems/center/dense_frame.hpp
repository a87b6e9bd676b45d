#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/detail/linalg/elimination.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"
#include "barrierfw/problems/center/inequalities.hpp"

namespace barrierfw::detail {

/// The solutions of Ax = b, as offset + kernel · ξ. Elimination, unlike an orthogonal basis, leaves
/// alone the variables that no equation mentions.
template <Real Scalar>
struct AffineHull {
  AffineHull(const DenseInequalities<Scalar>& equations, const Interrupt& interrupted)
      : offset(Vector<Scalar>::Zero(equations.a->cols())), linked(offset) {
    const Index n = offset.size();
    if (equations.b.size() == 0) {
      kernel.setIdentity(n, n);
      return;
    }
    const Scalar tolerance = static_cast<Scalar>(4 * n + 16) * epsilon<Scalar>;
    const Elimination<Scalar> lu(*equations.a, tolerance, interrupted);
    kernel = lu.kernel();
    for (int refinement = 0; refinement < 2; ++refinement)
      offset += lu.solve(equations.slacks(offset));
    linked = (equations.a->array() != 0).colwise().any().template cast<Scalar>();

    const Vector<Scalar> sizes = equations.b.cwiseAbs() + equations.sway(shared(offset.cwiseAbs()));
    const Vector<Scalar> misses = equations.slacks(offset).cwiseAbs() - tolerance * sizes;
    if (Index j = 0; misses.maxCoeff(&j) > 0) contradiction = j;
  }

  /// Elimination mixes the variables in the equations, so each errs as much as the largest.
  [[nodiscard]] Vector<Scalar> shared(const Vector<Scalar>& sizes) const {
    return linked * linked.cwiseProduct(sizes).maxCoeff();
  }

  Vector<Scalar> offset;
  Vector<Scalar> linked;  ///< 1 for each variable in an equation, and 0 for the others.
  Matrix<Scalar> kernel;
  std::optional<Index> contradiction;  ///< An equation that the others rule out.
};

}  // namespace barrierfw::detail
