#pragma once

#include <ClpSimplex.hpp>
#include <CoinPackedMatrix.hpp>
#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "barrierfw/core/types.hpp"
#include "barrierfw/detail/checks.hpp"

// The only file that knows COIN-OR Clp.

namespace barrierfw::detail {

using Mask = Eigen::Array<bool, Eigen::Dynamic, 1>;
using Entries = std::vector<Eigen::Triplet<double, Index>>;

/// The nonzero entries of a matrix, row by row.
template <AnyMatrix M>
Entries entries_of(const M& a) {
  Entries entries;
  const auto add = [&](Index j, Index i, auto value) {
    require_entry(static_cast<long double>(value), Sign::any, "A", j, i);
    if (value != 0) entries.emplace_back(j, i, static_cast<double>(value));
  };
  if constexpr (DenseMatrix<M>) {
    const auto& plain = a.eval();
    for (Index j = 0; j < a.rows(); ++j) {
      for (Index i = 0; i < a.cols(); ++i) add(j, i, plain(j, i));
    }
  } else {
    using Rows = Eigen::SparseMatrix<typename M::Scalar, Eigen::RowMajor, typename M::StorageIndex>;
    const Rows rows = a;
    for (Index j = 0; j < a.rows(); ++j) {
      for (typename Rows::InnerIterator entry(rows, j); entry; ++entry)
        add(j, entry.col(), entry.value());
    }
  }
  return entries;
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
  using Rows = Eigen::SparseMatrix<double, Eigen::RowMajor, Index>;

  /// `entries` are in the order of the rows, and within a row in that of the columns.
  LinearSystem(const Entries& entries, Index columns, Vector<double> sides, Mask equalities)
      : a(sides.size(), columns), b(std::move(sides)), equal(std::move(equalities)) {
    auto entry = entries.begin();
    for (Index j = 0; j < a.rows(); ++j) {
      a.startVec(j);
      for (; entry != entries.end() && entry->row() == j; ++entry) {
        a.insertBack(j, entry->col()) = entry->value();
      }
    }
    a.finalize();
  }

  /// Calls `use(column, value)` on the entries of row j.
  template <std::invocable<Index, double> Use>
  void for_row(Index j, Use use) const {
    for (Rows::InnerIterator entry(a, j); entry; ++entry) use(entry.col(), entry.value());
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

/// A `LinearSystem` with bounds on x, over which one cost after another is minimised. Each solve
/// starts from the last basis. A copy has a model of its own.
class LinearProgram {
 public:
  enum class Outcome { optimal, infeasible, unbounded, failed };

  /// Only the `used` rows count.
  LinearProgram(const LinearSystem& system, const Mask& used, const Vector<double>& lower,
                const Vector<double>& upper)
      : rows_(system.a.rows()) {
    std::vector<CoinBigIndex> starts{0};
    std::vector<int> columns;
    std::vector<double> values, floors, ceilings;
    for (Index j = 0; j < rows_; ++j) {
      if (!used[j]) continue;
      system.for_row(j, [&](Index i, double value) {
        columns.push_back(static_cast<int>(i));
        values.push_back(value);
      });
      used_.push_back(j);
      starts.push_back(static_cast<CoinBigIndex>(values.size()));
      floors.push_back(system.equal[j] ? system.b[j] : -COIN_DBL_MAX);
      ceilings.push_back(system.b[j]);
    }
    const CoinPackedMatrix matrix(false, static_cast<int>(lower.size()),
                                  static_cast<int>(used_.size()), starts.back(), values.data(),
                                  columns.data(), starts.data(), nullptr);
    const Vector<double> low = lower.cwiseMax(-COIN_DBL_MAX), high = upper.cwiseMin(COIN_DBL_MAX);
    model_.setLogLevel(0);
    model_.loadProblem(matrix, low.data(), high.data(), nullptr, floors.data(), ceilings.data());
    model_.setPrimalTolerance(tolerance);
    model_.setDualTolerance(tolerance);
    model_.setMaximumIterations(100 * (model_.numberRows() + model_.numberColumns()) + 1000);
  }

  /// Clp's tolerances are absolute, and near an optimum all of a cost, or all of what tells the
  /// vertices apart, falls below them. So the cost is scaled to a size far above them.
  Outcome minimize(const Vector<double>& cost) {
    const double peak = cost.cwiseAbs().maxCoeff();
    unit_ = std::max(peak / 1024, std::numeric_limits<double>::min());
    const Vector<double> scaled = cost / unit_;
    model_.chgObjCoefficients(scaled.data());
    model_.primal();
    if (model_.status() != 0 || model_.secondaryStatus() != 0) {
      // Clp's own scaling can hide a violation. A second opinion without it settles that.
      const int scaling = model_.scalingFlag();
      model_.scaling(0);
      model_.primal();
      model_.scaling(scaling);
    }
    return model_.isProvenOptimal()            ? Outcome::optimal
           : model_.isProvenPrimalInfeasible() ? Outcome::infeasible
           : model_.isProvenDualInfeasible()   ? Outcome::unbounded
                                               : Outcome::failed;
  }

  [[nodiscard]] Vector<double> point() const {
    return Vector<double>::Map(model_.getColSolution(), model_.numberColumns());
  }

  /// The y of the Lagrangian ⟨cost, x⟩ + ⟨y, Ax − b⟩.
  [[nodiscard]] Vector<double> multipliers() const {
    Vector<double> y = Vector<double>::Zero(rows_);
    for (Index k = 0; k < std::ssize(used_); ++k)
      y[at(used_, k)] = -unit_ * model_.getRowPrice()[k];
    return y;
  }

 private:
  static constexpr double tolerance = 1e-9;

  ClpSimplex model_;
  Index rows_;
  Indices used_;
  double unit_ = 1;
};

/// A point at which every row is strict that can be.
struct RelativeInterior {
  Vector<double> point;
  Mask tight;   ///< The rows that hold with equality on the whole set, declared or not.
  bool proven;  ///< Whether multipliers confirm that to rounding, rather than to Clp's tolerance.
};

/// One linear program finds it: maximise Σ tⱼ with Ax + t ≤ τb, 0 ≤ t ≤ 1
/// and τ ≥ 1. Scaling by τ lets every row that can be strict reach tⱼ = 1. Nothing is returned if
/// the set is empty.
inline std::optional<RelativeInterior> relative_interior(const LinearSystem& system) {
  const Index m = system.a.rows(), n = system.a.cols(), size = n + 1 + m;
  Entries entries;
  for (Index j = 0; j < m; ++j) {
    system.for_row(j, [&](Index i, double value) { entries.emplace_back(j, i, value); });
    if (system.b[j] != 0) entries.emplace_back(j, n, -system.b[j]);
    entries.emplace_back(j, n + 1 + j, 1);
  }
  Vector<double> lower = Vector<double>::Zero(size), cost = lower;
  Vector<double> upper = Vector<double>::Constant(size, infinity<double>);
  lower.head(n) = -upper.head(n);
  lower[n] = 1;
  upper.tail(m) = (!system.equal).cast<double>();
  cost.tail(m) = -upper.tail(m);
  LinearProgram program({entries, size, Vector<double>::Zero(m), system.equal},
                        Mask::Constant(m, true), lower, upper);
  const LinearProgram::Outcome outcome = program.minimize(cost);
  if (outcome == LinearProgram::Outcome::infeasible) return std::nullopt;

  const Vector<double> solution = program.point();
  const Mask tight = solution.tail(m).array() < 0.5;
  const auto [sum, terms] = system.combine(tight.select(program.multipliers(), 0));
  const bool cancels = sum.cwiseAbs().maxCoeff() <= 4096 * epsilon<double> * terms.maxCoeff();
  return RelativeInterior{solution.head(n) / solution[n], tight,
                          outcome == LinearProgram::Outcome::optimal && cancels};
}

}  // namespace barrierfw::detail
