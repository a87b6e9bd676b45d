#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "barrierfw/detail/kernels/powers_of_two.hpp"
#include "barrierfw/detail/polytope/enclosure.hpp"
#include "barrierfw/problems/center/inequalities.hpp"

namespace barrierfw::detail {

/// The user's system in units that bring the entries of [A b] near 1, which tolerances need in
/// order to mean anything. The units are powers of 2, so no digit changes.
template <Inequalities Rows>
struct Balanced : Rows {
  using Scalar = typename Rows::Scalar;
  using Source = typename Rows::Source;

  Balanced(const Source& matrix, const Vector<Scalar>& sides, const Interrupt& interrupted) {
    fit_exponents(matrix, sides, interrupted);
    convert(matrix, sides);
  }

  /// A few huge numbers, written for "no bound", pull the units far from the size of the set. If
  /// the sides differ enough for that, this takes the units from a box around the set, and returns
  /// true.
  bool refit(const Source& matrix, const Vector<Scalar>& sides, const Mask& equal,
             const Interrupt& interrupted) {
    const Eigen::ArrayX<Scalar> distances = this->b.array().abs() / norms.array();
    const auto telling = distances > 0 && distances.isFinite();
    const Scalar nearest = telling.select(distances, infinity<Scalar>).minCoeff();
    if (!(telling.select(distances, Scalar{0}).maxCoeff() > Scalar(1e7) * nearest)) return false;
    try {
      const Vector<double> units = Enclosure(linear_system(*this, equal), interrupted).units();
      for (Index i = 0; i < units.size(); ++i) column_exponents[i] += exponent_of(units[i]);
    } catch (const Error&) {
      return false;  // The search for a chart will say whether the set is empty or unbounded.
    }
    constexpr int none = std::numeric_limits<int>::min();
    for (Index j = 0; j < sides.size(); ++j) {
      int peak = sides[j] == 0 ? none : exponent_of(sides[j]);
      Rows::for_entries(matrix, {j, 1, 0}, [&](Index, Index i, Scalar value) {
        if (value != 0) peak = std::max(peak, exponent_of(value) + column_exponents[i]);
      });
      row_exponents[j] = peak == none ? 0 : peak;
    }
    convert(matrix, sides);
    return true;
  }

  Vector<int> row_exponents;     ///< From a slack here to the user's.
  Vector<int> column_exponents;  ///< From an xᵢ here to the user's.
  Vector<Scalar> norms;          ///< Σᵢ |Aⱼᵢ| for each row.

 private:
  void convert(const Source& matrix, const Vector<Scalar>& sides) {
    const Vector<Scalar> new_sides = times_powers_of_two(sides, -row_exponents);
    const int most = row_exponents.cwiseAbs().maxCoeff() + column_exponents.cwiseAbs().maxCoeff();
    if (most < std::numeric_limits<Scalar>::max_exponent - 2) {
      // The same as below, many times sooner.
      const auto down =
          times_powers_of_two<Scalar>(Vector<Scalar>::Ones(sides.size()), -row_exponents);
      const auto across =
          times_powers_of_two<Scalar>(Vector<Scalar>::Ones(matrix.cols()), column_exponents);
      const auto times = [&](Index j, Index i, Scalar value) {
        return value * (down[j] * across[i]);
      };
      Rows::operator=(Rows::from(matrix, times, new_sides));
    } else {
      const auto shifted = [&](Index j, Index i, Scalar value) {
        return std::ldexp(value, column_exponents[i] - row_exponents[j]);
      };
      Rows::operator=(Rows::from(matrix, shifted, new_sides));
    }
    norms = this->sway(Vector<Scalar>::Ones(matrix.cols()));
    if (!norms.allFinite() || !this->b.allFinite()) {
      throw Error({"A"}, "its entries are too far apart in size for the number type");
    }
  }

  /// The sums of the exponents in each row and each column of [A b], and the zeros in A.
  struct Exponents {
    Vector<Scalar> rows, columns;
    Index zeros;
  };

  static Exponents sum_exponents(const Source& matrix, const Vector<Scalar>& sides) {
    const Index n = matrix.cols();
    Vector<Index> rows = Vector<Index>::Zero(sides.size());
    Vector<double> sums(n + 2);  // The columns, and then the zeros.
    std::vector<Vector<double>> partial;
    Rows::sweep(matrix).sum_into(sums, partial, [&](Block block, Vector<double>& sum) {
      Vector<Index> columns = Vector<Index>::Zero(n + 2);
      const auto add = [n, down = rows.data(), across = columns.data()](Index j, Index i,
                                                                        Scalar value) {
        // The bits tell the exponent of most values, without a call.
        const auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(value));
        auto exponent = static_cast<Index>(bits >> 52U & 0x7FFU) - 1023;
        if (exponent < -1022 || exponent > 1023) [[unlikely]] {
          exponent = exponent_of(value);
          if (value == 0 && i < n) ++across[n + 1];
        }
        down[j] += exponent;
        across[i] += exponent;
      };
      Rows::for_entries(matrix, block, add);
      for (Index j = block.first; j < block.first + block.count; ++j) add(j, n, sides[j]);
      sum += columns.cast<double>();
    });
    return {rows.cast<Scalar>(), sums.head(n + 1).cast<Scalar>(), static_cast<Index>(sums[n + 1])};
  }

  /// By least squares on the entries that are not 0, rows and columns in turn. b is the last
  /// column.
  void fit_exponents(const Source& matrix, const Vector<Scalar>& sides,
                     const Interrupt& interrupted) {
    const Index m = matrix.rows(), n = matrix.cols();
    const Exponents logs = sum_exponents(matrix, sides);
    // A matrix without zeros needs no table of where they are.
    const bool full = std::same_as<Source, DenseView<Scalar>> && logs.zeros == 0;
    const auto present = [](Index, Index, Scalar value) -> Scalar { return value == 0 ? 0 : 1; };
    const Vector<Scalar> in_b = (sides.array() != 0).template cast<Scalar>();
    const Rows pattern = full ? Rows{} : Rows::from(matrix, present, in_b);
    const auto along_rows = [&](const Vector<Scalar>& across) -> Vector<Scalar> {
      if (full) return across.head(n).sum() + across[n] * in_b.array();
      return pattern.sway(across.head(n)) + across[n] * in_b;
    };
    const auto along_columns = [&](const Vector<Scalar>& down) {
      Vector<Scalar> totals = Vector<Scalar>::Constant(n + 1, down.sum());
      if (!full) totals.head(n) = pattern.combine(down);
      totals[n] = in_b.dot(down);
      return totals;
    };
    const Vector<Scalar> row_counts = along_rows(Vector<Scalar>::Ones(n + 1)).cwiseMax(1);
    const Vector<Scalar> column_counts = along_columns(Vector<Scalar>::Ones(m)).cwiseMax(1);
    Vector<Scalar> across = Vector<Scalar>::Zero(n + 1), down, last;
    for (int pass = 0; pass < 200; ++pass) {
      throw_if(interrupted);
      down = (logs.rows - along_rows(across)).cwiseQuotient(row_counts);
      last = across;
      across = (logs.columns - along_columns(down)).cwiseQuotient(column_counts);
      if ((across - last).cwiseAbs().maxCoeff() < Scalar(0.1)) break;
    }
    row_exponents = (down.array() + across[n]).round().template cast<int>();
    column_exponents = (across[n] - across.head(n).array()).round().template cast<int>();
  }
};

}  // namespace barrierfw::detail
