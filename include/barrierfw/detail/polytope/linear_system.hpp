#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/powers_of_two.hpp"
#include "barrierfw/detail/storage/sparse_matrix.hpp"

namespace barrierfw::detail {

using Mask = Eigen::Array<bool, Eigen::Dynamic, 1>;
template <Real Scalar>
using EntriesOf = std::vector<Eigen::Triplet<Scalar, Index>>;
using Entries = EntriesOf<double>;
template <Real Scalar>
using RowsOf = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, Index>;

inline Indices indices_of(const Mask& mask) {
  Indices indices;
  for (Index j = 0; j < mask.size(); ++j) {
    if (mask[j]) indices.push_back(j);
  }
  return indices;
}

/// The nonzero entries of a matrix, row by row.
template <Real Scalar = double, AnyMatrix M>
EntriesOf<Scalar> entries_of(const M& a) {
  EntriesOf<Scalar> entries;
  const auto add = [&](Index j, Index i, auto value) {
    require_entry(static_cast<long double>(value), Sign::any, "A", j, i);
    if (value != 0) entries.emplace_back(j, i, static_cast<Scalar>(value));
  };
  if constexpr (DenseMatrix<M>) {
    const auto& plain = a.eval();
    for (Index j = 0; j < a.rows(); ++j) {
      for (Index i = 0; i < a.cols(); ++i) add(j, i, plain(j, i));
    }
  } else {
    SparseProducts<Scalar, typename M::StorageIndex>(a).for_each_entry(add);
    std::ranges::stable_sort(entries, {}, [](const auto& entry) { return entry.row(); });
  }
  return entries;
}

/// The matrix of `entries` that are in the order of the rows, and within a row of the columns.
template <Real Scalar>
RowsOf<Scalar> rows_from(const EntriesOf<Scalar>& entries, Index rows, Index columns) {
  RowsOf<Scalar> a(rows, columns);
  a.reserve(std::ssize(entries));
  auto entry = entries.begin();
  for (Index j = 0; j < rows; ++j) {
    a.startVec(j);
    for (; entry != entries.end() && entry->row() == j; ++entry)
      a.insertBack(j, entry->col()) = entry->value();
  }
  a.finalize();
  return a;
}

/// Calls `use(column, value)` on the entries of row j.
template <Real Scalar, std::invocable<Index, Scalar> Use>
void for_row(const RowsOf<Scalar>& a, Index j, Use use) {
  for (typename RowsOf<Scalar>::InnerIterator entry(a, j); entry; ++entry)
    use(entry.col(), entry.value());
}

/// Which of `rows` rows a list of equalities names.
inline Mask equality_mask(const Indices& equalities, Index rows) {
  Mask equal = Mask::Constant(rows, false);
  for (const Index j : equalities) {
    if (j < 0 || j >= rows) throw Error({"equalities"}, "there is no row " + std::to_string(j));
    equal[j] = true;
  }
  return equal;
}

/// Ax ≤ b, with equality on the rows marked `equal`.
struct LinearSystem {
  using Rows = RowsOf<double>;

  /// `entries` are in the order of the rows, and within a row in that of the columns.
  LinearSystem(const Entries& entries, Index columns, Vector<double> sides, Mask equalities)
      : a(rows_from(entries, sides.size(), columns)),
        b(std::move(sides)),
        equal(std::move(equalities)) {}

  /// Calls `use(column, value)` on the entries of row j.
  template <std::invocable<Index, double> Use>
  void for_row(Index j, Use use) const {
    detail::for_row(a, j, use);
  }

  [[nodiscard]] Index length(Index j) const {
    return a.outerIndexPtr()[j + 1] - a.outerIndexPtr()[j];
  }

  /// A full row needs no search.
  [[nodiscard]] double entry(Index j, Index i) const {
    return length(j) == a.cols() ? a.valuePtr()[a.outerIndexPtr()[j] + i] : a.coeff(j, i);
  }

  /// The largest entry of row j, with each column in its unit if there are any.
  [[nodiscard]] double peak(Index j, const Vector<double>* units = nullptr) const {
    double most = 0;
    for_row(j, [&](Index i, double value) {
      most = std::max(most, std::abs(value) * (units != nullptr ? (*units)[i] : 1));
    });
    return most;
  }

  /// Aᵀy, and |A|ᵀ|y|, to which its rounding is in proportion.
  [[nodiscard]] std::pair<Vector<double>, Vector<double>> combine(const Vector<double>& y) const {
    Vector<double> sum = Vector<double>::Zero(a.cols()), size = sum;
    for (Index j = 0; j < a.rows(); ++j) {
      if (y[j] == 0) continue;
      for_row(j, [&](Index i, double value) {
        sum[i] += y[j] * value;
        size[i] += std::abs(y[j] * value);
      });
    }
    return {sum, size};
  }

  Rows a;
  Vector<double> b;
  Mask equal;
};

/// A system in the variables xᵢ / unitᵢ, with each row scaled by a power of two to a peak near 1.
/// A row that is not `kept` becomes 0 ≤ 1, so that the others keep their numbers.
struct ScaledSystem {
  ScaledSystem(const LinearSystem& from, Mask rows, Vector<double> column_units)
      : kept(std::move(rows)),
        units(std::move(column_units)),
        factors(Vector<double>::Zero(kept.size())),
        system(scale(from)) {}

  Mask kept;
  Vector<double> units;
  Vector<double> factors;  ///< What each row was multiplied by, and 0 if it is not kept.
  LinearSystem system;

 private:
  LinearSystem scale(const LinearSystem& from) {
    Entries entries;
    for (Index j = 0; j < kept.size(); ++j) {
      if (!kept[j]) continue;
      const double peak = from.peak(j, &units);
      factors[j] = scale_towards_one(peak > 0 ? peak : from.b[j]);
      from.for_row(
          j, [&](Index i, double a) { entries.emplace_back(j, i, a * units[i] * factors[j]); });
    }
    return {entries, units.size(), kept.select(from.b.cwiseProduct(factors), 1), from.equal};
  }
};

/// Thrown when a system is singular as far as the arithmetic can tell.
struct Unresolved {};

inline Error empty_polytope() {
  return {{"polytope"}, "it is empty: no point meets all the constraints"};
}

}  // namespace barrierfw::detail
