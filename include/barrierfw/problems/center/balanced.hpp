#pragma once

#include <cmath>

#include "barrierfw/detail/kernels/powers_of_two.hpp"
#include "barrierfw/detail/polytope/enclosure.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"
#include "barrierfw/problems/center/inequalities.hpp"

namespace barrierfw::detail {

/// The user's system in units that bring the entries of [A b] near 1, which tolerances need in
/// order to mean anything. The units are powers of 2, so no digit changes.
template <Real Scalar>
struct Balanced : Inequalities<Scalar> {
  Balanced(const DenseView<Scalar>& matrix, const Vector<Scalar>& sides,
           const Interrupt& interrupted) {
    fit_exponents(matrix, sides, interrupted);
    convert(matrix, sides);
  }

  /// A few huge numbers, written for "no bound", pull the units far from the size of the set. If
  /// the sides differ enough for that, this takes the units from a box around the set, and returns
  /// true.
  bool refit(const DenseView<Scalar>& matrix, const Vector<Scalar>& sides, const Mask& equal,
             const Interrupt& interrupted) {
    const Eigen::ArrayX<Scalar> distances =
        this->b.array().abs() / this->a.array().abs().rowwise().maxCoeff();
    const auto telling = distances > 0 && distances.isFinite();
    const Scalar nearest = telling.select(distances, infinity<Scalar>).minCoeff();
    if (!(telling.select(distances, Scalar{0}).maxCoeff() > Scalar(1e7) * nearest)) return false;
    try {
      const Vector<double> units = Enclosure(this->sparse(equal), interrupted).units();
      for (Index i = 0; i < units.size(); ++i) column_exponents[i] += exponent_of(units[i]);
    } catch (const Error&) {
      return false;  // The search for a chart will say whether the set is empty or unbounded.
    }
    constexpr int none = std::numeric_limits<int>::min();
    for (Index j = 0; j < sides.size(); ++j) {
      int peak = sides[j] == 0 ? none : exponent_of(sides[j]);
      for (Index i = 0; i < matrix.cols(); ++i) {
        if (matrix(j, i) != 0)
          peak = std::max(peak, exponent_of(matrix(j, i)) + column_exponents[i]);
      }
      row_exponents[j] = peak == none ? 0 : peak;
    }
    convert(matrix, sides);
    return true;
  }

  Vector<int> row_exponents;     ///< From a slack here to the user's.
  Vector<int> column_exponents;  ///< From an xᵢ here to the user's.

 private:
  void convert(const DenseView<Scalar>& matrix, const Vector<Scalar>& sides) {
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

  static Blocks sweep(const DenseView<Scalar>& a) { return Blocks(a.rows(), 8 * a.cols(), 512); }

  /// By least squares on the entries that are not 0, rows and columns in turn.
  void fit_exponents(const DenseView<Scalar>& matrix, const Vector<Scalar>& sides,
                     const Interrupt& interrupted) {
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
      throw_if(interrupted);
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

}  // namespace barrierfw::detail
