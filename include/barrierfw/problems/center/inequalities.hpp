#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/detail/linalg/elimination.hpp"
#include "barrierfw/detail/polytope/linear_program.hpp"

namespace barrierfw::detail {

/// Rows of a system Ax ≤ b.
template <Real Scalar>
struct Inequalities {
  Matrix<Scalar> a;
  Vector<Scalar> b;

  [[nodiscard]] Inequalities rows(const Indices& chosen) const {
    return {a(chosen, Eigen::seqN(0, a.cols())), b(chosen)};
  }

  /// b − Ax. Far from the origin nearly all of it cancels, so it is summed in the widest type.
  [[nodiscard]] Vector<Scalar> slacks(const Vector<Scalar>& x) const {
    Vector<Scalar> slack(b.size());
    Blocks(b.size(), 4 * x.size(), 64).for_each([&](Block block) {
      for_fours(block.count, [&](const std::array<Index, 4>& j) {
        std::array<long double, 4> sums;
        unrolled<4>([&](std::size_t t) { sums[t] = b[block.first + j[t]]; });
        for (Index i = 0; i < x.size(); ++i) {
          const long double factor = x[i];
          const Scalar* column = &a(block.first, i);
          unrolled<4>([&](std::size_t t) { sums[t] -= factor * column[j[t]]; });
        }
        unrolled<4>(
            [&](std::size_t t) { slack[block.first + j[t]] = static_cast<Scalar>(sums[t]); });
      });
    });
    return slack;
  }

  /// |A| sizes: how far each row moves when each xᵢ is off by sizesᵢ.
  [[nodiscard]] Vector<Scalar> sway(const Vector<Scalar>& sizes) const {
    Vector<Scalar> sum = Vector<Scalar>::Zero(b.size());
    Blocks(b.size(), a.cols()).for_each([&](Block block) {
      for (Index i = 0; i < a.cols(); ++i)
        block.of(sum) += sizes[i] * a.col(i).segment(block.first, block.count).array().abs();
    });
    return sum;
  }

  [[nodiscard]] LinearSystem sparse(const Mask& equal) const {
    return {entries_of(a), a.cols(), b.template cast<double>(), equal};
  }
};

/// The solutions of Ax = b, as offset + kernel · ξ. Elimination, unlike an orthogonal basis, leaves
/// alone the variables that no equation mentions.
template <Real Scalar>
struct AffineHull {
  AffineHull(const Inequalities<Scalar>& equations, const Interrupt& interrupted)
      : offset(Vector<Scalar>::Zero(equations.a.cols())), linked(offset) {
    const Index n = offset.size();
    if (equations.b.size() == 0) {
      kernel.setIdentity(n, n);
      return;
    }
    const Scalar tolerance = static_cast<Scalar>(4 * n + 16) * epsilon<Scalar>;
    const Elimination<Scalar> lu(equations.a, tolerance, interrupted);
    kernel = lu.kernel();
    for (int refinement = 0; refinement < 2; ++refinement)
      offset += lu.solve(equations.slacks(offset));
    linked = (equations.a.array() != 0).colwise().any().template cast<Scalar>();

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
