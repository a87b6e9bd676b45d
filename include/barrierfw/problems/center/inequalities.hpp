#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/detail/kernels/powers_of_two.hpp"
#include "barrierfw/detail/polytope/linear_program.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"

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

inline Indices indices_of(const Mask& mask) {
  Indices indices;
  for (Index j = 0; j < mask.size(); ++j) {
    if (mask[j]) indices.push_back(j);
  }
  return indices;
}

/// The user's system in units that bring the entries of [A b] near 1, which tolerances need in
/// order to mean anything. The units are powers of 2, so no digit changes.
template <Real Scalar>
struct Balanced : Inequalities<Scalar> {
  Balanced(const DenseView<Scalar>& matrix, const Vector<Scalar>& sides) {
    fit_exponents(matrix, sides);
    this->a.resize(matrix.rows(), matrix.cols());
    const Index overflows = sweep(matrix).sum(Index{0}, [&](Block block) {
      for (Index i = 0; i < matrix.cols(); ++i) {
        for (Index j = block.first; j < block.first + block.count; ++j)
          this->a(j, i) = std::ldexp(matrix(j, i), column_exponents[i] - row_exponents[j]);
      }
      return this->a.middleRows(block.first, block.count).array().isInf().count();
    });
    this->b = times_powers_of_two(sides, -row_exponents);
    if (overflows > 0 || !this->b.allFinite()) {
      throw Error({"A"}, "its entries are too far apart in size for the number type");
    }
  }

  Vector<int> row_exponents;     ///< From a slack here to the user's.
  Vector<int> column_exponents;  ///< From an xᵢ here to the user's.

 private:
  static Blocks sweep(const DenseView<Scalar>& a) { return Blocks(a.rows(), 8 * a.cols(), 512); }

  /// By least squares on the entries that are not 0, rows and columns in turn.
  void fit_exponents(const DenseView<Scalar>& matrix, const Vector<Scalar>& sides) {
    const Index m = matrix.rows(), n = matrix.cols();
    Matrix<Scalar> present(m, n + 1);
    Vector<Scalar> row_logs = Vector<Scalar>::Zero(m), column_logs(n + 1);
    std::vector<Vector<Scalar>> partial;
    sweep(matrix).sum_into(column_logs, partial, [&](Block block, Vector<Scalar>& sums) {
      for (Index i = 0; i <= n; ++i) {
        for (Index j = block.first; j < block.first + block.count; ++j) {
          const Scalar entry = i < n ? matrix(j, i) : sides[j];
          const auto exponent = static_cast<Scalar>(exponent_of(entry));
          present(j, i) = entry == 0 ? 0 : 1;
          row_logs[j] += exponent;
          sums[i] += exponent;
        }
      }
    });

    const ColumnPanel<Scalar> pattern(present, n + 1);
    Vector<Scalar> row_counts(m), column_counts(n + 1), down(m), last(n + 1);
    pattern.apply(Vector<Scalar>::Ones(n + 1), row_counts);
    pattern.adjoint(Vector<Scalar>::Ones(m), column_counts);
    Vector<Scalar> across = Vector<Scalar>::Zero(n + 1);
    for (int pass = 0; pass < 200; ++pass) {
      pattern.apply(across, down);
      down = (row_logs - down).cwiseQuotient(row_counts.cwiseMax(1));
      last = across;
      pattern.adjoint(down, across);
      across = (column_logs - across).cwiseQuotient(column_counts.cwiseMax(1));
      if ((across - last).cwiseAbs().maxCoeff() < Scalar(0.1)) break;
    }
    row_exponents = (down.array() + across[n]).round().template cast<int>();
    column_exponents = (across[n] - across.head(n).array()).round().template cast<int>();
  }
};

/// The solutions of Ax = b, as offset + kernel · ξ. Elimination, unlike an orthogonal basis, leaves
/// alone the variables that no equation mentions.
template <Real Scalar>
struct AffineHull {
  explicit AffineHull(const Inequalities<Scalar>& equations)
      : offset(Vector<Scalar>::Zero(equations.a.cols())), linked(offset) {
    const Index n = offset.size();
    if (equations.b.size() == 0) {
      kernel.setIdentity(n, n);
      return;
    }
    const Scalar tolerance = static_cast<Scalar>(4 * n + 16) * epsilon<Scalar>;
    Eigen::FullPivLU<Matrix<Scalar>> lu(equations.a);
    lu.setThreshold(tolerance);
    kernel = lu.rank() < n ? Matrix<Scalar>(lu.kernel()) : Matrix<Scalar>(n, 0);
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
