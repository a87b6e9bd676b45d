#pragma once

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <optional>
#include <type_traits>

#include "barrierfw/detail/polytope/double_double.hpp"
#include "barrierfw/detail/polytope/linear_system.hpp"

namespace barrierfw::detail {

/// Solves with the sparse matrix K = [P Cᵀ; C −Q], where P and Q are diagonal and nonnegative.
///
/// With a small ridge on P and Q it has an LDLᵀ factor in any order, so the order is chosen once,
/// for sparsity alone. Refinement against K itself, with residuals in twice the precision, takes
/// the ridge out again. Once that stops converging, the factor is computed in twice the precision
/// too.
template <Real Scalar>
class SaddleSystem {
 public:
  /// `entries` are those of C, which has `rows` rows and `columns` columns.
  SaddleSystem(const EntriesOf<Scalar>& entries, Index rows, Index columns)
      : columns_(columns), size_(rows + columns) {
    if (size_ == 0) return;
    std::vector<Eigen::Triplet<double, Index>> pattern;
    for (Index k = 0; k < size_; ++k) pattern.emplace_back(k, k, 1);
    for (const auto& entry : entries) pattern.emplace_back(entry.col(), columns + entry.row(), 1);
    Sparse<double> upper(size_, size_);
    upper.setFromTriplets(pattern.begin(), pattern.end());
    Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Index> order;
    Eigen::AMDOrdering<Index>()(upper.selfadjointView<Eigen::Upper>(), order);
    place_.resize(size_);
    for (Index k = 0; k < size_; ++k) place_[order.indices()[k]] = k;

    for (Index k = 0; k < size_; ++k) entries_.push_back({k, k, 0});
    for (const auto& entry : entries)
      entries_.push_back({entry.col(), columns + entry.row(), entry.value()});
    std::ranges::sort(entries_, {}, [&](const Entry& entry) { return position(entry); });
  }

  /// Factors the K with this `diagonal`, that of P and then that of Q, and with the columns and
  /// then the rows of C times `scales`. They should be powers of 2 that bring K's entries near 1.
  void factor(const Vector<Scalar>& diagonal, const Vector<Scalar>& scales) {
    for (Entry& entry : entries_) {
      const Index k = entry.first;
      entry.scaled = k == entry.second ? DoubleDouble(k < columns_ ? diagonal[k] : -diagonal[k])
                                       : entry.value * scales[k] * scales[entry.second];
    }
    if (size_ > 0 && (wide_ || !compute(narrow_))) widen();
  }

  /// The solution with the ridge left in. Call it only after `solve` has failed.
  [[nodiscard]] Vector<Scalar> damped_solve(const Vector<Scalar>& right) const {
    return substitute(*wide_, right.template cast<DoubleDouble>()).template cast<Scalar>();
  }

  /// K⁻¹ right, or nothing if refinement does not converge. The part for the columns, and that for
  /// the rows, each have the relative error `accuracy`, beside their own size or that of `right`.
  [[nodiscard]] std::optional<Vector<Scalar>> solve(const Vector<Scalar>& right, double accuracy) {
    if (size_ == 0) return right;
    for (;; widen()) {
      auto found = wide_ ? refine(*wide_, right, accuracy) : refine(*narrow_, right, accuracy);
      if (found || wide_) return found;
    }
  }

 private:
  template <class Number>
  using Sparse = Eigen::SparseMatrix<Number, Eigen::ColMajor, Index>;
  template <class Number>
  using Factor = Eigen::SimplicialLDLT<Sparse<Number>, Eigen::Upper, Eigen::NaturalOrdering<Index>>;

  /// An entry of K's upper half.
  struct Entry {
    Index first, second;
    DoubleDouble value, scaled{};
  };

  /// A ridge hides the part of K that is smaller than itself. But the two must have a product
  /// above the precision, or a pivot may be lost in rounding. P can bear the larger one, because
  /// the caller scales it to be large enough on the null space of C.
  template <class Number>
  [[nodiscard]] double ridge(Index k) const {
    constexpr bool narrow = std::is_same_v<Number, double>;
    return k < columns_ ? (narrow ? 1e-5 : 1e-8) : (narrow ? -1e-11 : -1e-22);
  }

  /// The column and the row of an entry in the reordered upper half.
  [[nodiscard]] std::pair<Index, Index> position(const Entry& entry) const {
    const Index a = place_[entry.first], b = place_[entry.second];
    return {std::max(a, b), std::min(a, b)};
  }

  template <class Number>
  bool compute(std::optional<Factor<Number>>& factor) const {
    Sparse<Number> upper(size_, size_);
    upper.reserve(std::ssize(entries_));
    upper.startVec(0);
    for (const Entry& entry : entries_) {
      const auto [column, row] = position(entry);
      const double added = row == column ? ridge<Number>(entry.first) : 0;
      upper.insertBack(row, column) = static_cast<Number>(entry.scaled + added);
      if (row == column && column + 1 < size_) upper.startVec(column + 1);
    }
    upper.finalize();
    if (!factor) factor.emplace().analyzePattern(upper);
    factor->factorize(upper);
    return factor->info() == Eigen::Success;
  }

  void widen() {
    narrow_.reset();
    if (!compute(wide_)) throw Unresolved{};
  }

  template <class Number>
  [[nodiscard]] Vector<DoubleDouble> substitute(const Factor<Number>& factor,
                                                Vector<DoubleDouble> right) const {
    Vector<Number> ordered(size_);
    for (Index k = 0; k < size_; ++k) ordered[place_[k]] = static_cast<Number>(right[k]);
    const Vector<Number> solution = factor.solve(ordered);
    for (Index k = 0; k < size_; ++k) right[k] = solution[place_[k]];
    return right;
  }

  template <class Number>
  [[nodiscard]] std::optional<Vector<Scalar>> refine(const Factor<Number>& factor,
                                                     const Vector<Scalar>& right,
                                                     double accuracy) const {
    using Pair = Eigen::Array2d;  // For the columns, and for the rows.
    const Pair least = Pair::Constant(static_cast<double>(right.cwiseAbs().maxCoeff()));
    Vector<DoubleDouble> x = Vector<DoubleDouble>::Zero(size_);
    Vector<DoubleDouble> residual = right.template cast<DoubleDouble>();
    double last = infinity<double>;
    for (int round = 0;; ++round) {
      const Vector<DoubleDouble> correction = substitute(factor, residual);
      Pair change = Pair::Zero(), size = least;
      for (Index k = 0; k < size_; ++k) {
        const DoubleDouble step = correction[k];
        x[k] += step;
        if (!std::isfinite(x[k].high)) return std::nullopt;
        const Index part = k < columns_ ? 0 : 1;
        change[part] = std::max(change[part], std::abs(step.high));
        size[part] = std::max(size[part], std::abs(x[k].high));
      }
      if ((change <= accuracy * size).all()) return x.template cast<Scalar>();
      // Corrections that halve each time bound the error by the last of them.
      const double error = (change / size).maxCoeff();
      if (round > 1 && !(error <= last / 2)) return std::nullopt;
      last = error;

      residual = right.template cast<DoubleDouble>();
      for (const Entry& entry : entries_) {
        residual[entry.first] -= entry.scaled * x[entry.second];
        if (entry.first != entry.second) residual[entry.second] -= entry.scaled * x[entry.first];
      }
    }
  }

  Index columns_, size_;
  Vector<Index> place_;         ///< Of each unknown, in the order of elimination.
  std::vector<Entry> entries_;  ///< By `position`.
  std::optional<Factor<double>> narrow_;
  std::optional<Factor<DoubleDouble>> wide_;
};

}  // namespace barrierfw::detail
