#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/polytope/double_double.hpp"
#include "barrierfw/detail/polytope/linear_system.hpp"

namespace barrierfw::detail {

/// Numbers between 1 and 2 in size, of either sign, in a sequence that is the same every time.
class Jitter {
 public:
  double operator()() {
    bits_ = bits_ * 6364136223846793005U + 1442695040888963407U;  // Knuth's generator.
    const double uniform = static_cast<double>(bits_ >> 11U) * 0x1p-52 - 1;
    return uniform + std::copysign(1, uniform);
  }

 private:
  std::uint64_t bits_ = 1;
};

/// Gaussian elimination on sparse equations Ax = b, to find their rank and what they determine.
///
/// A small entry may be real, as the trace of a vitamin in a flux network is. So an entry counts as
/// 0 only if the rounding of the data explains it. To tell that, each number carries its derivative
/// along a random relative change of the data.
template <Real Scalar>
class SparseElimination {
 public:
  /// Pivots are chosen as if each column were multiplied by its weight, and a column of weight 0
  /// is left out. Throws `CutShort`.
  SparseElimination(const RowsOf<Scalar>& a, const Vector<Scalar>& b, Vector<double> weights,
                    const Interrupt& interrupted)
      : side_(a.cols()),
        weights_(std::move(weights)),
        pivot_of_(Vector<Index>::Constant(side_ + 1, -1)),
        waiting_(Vector<Index>::Zero(side_ + 1)),
        work_(static_cast<std::size_t>(side_ + 1)) {
    std::vector<Row> rows(static_cast<std::size_t>(a.rows()));
    for (Index j = 0; j < a.rows(); ++j) {
      for_row(a, j, [&](Index i, Scalar value) {
        if (weights_[i] > 0) at(rows, j).push_back({i, datum(value)});
        ++waiting_[i];
      });
    }
    // Short rows go first, because they fill the others least.
    Indices order = all_indices(a.rows());
    std::ranges::stable_sort(order, {}, [&](Index j) { return at(rows, j).size(); });
    for (const Index j : order) {
      throw_if(interrupted);
      if (b[j] != 0) at(rows, j).push_back({side_, datum(b[j])});
      Row rest = reduce(at(rows, j));
      if (rest.empty()) continue;
      if (rest.size() > 1 || rest[0].column != side_) {
        add_pivot(std::move(rest));
        independent.push_back(j);
      } else if (!contradiction) {
        contradiction = j;
      }
    }
  }

  /// The solution that is 0 in the free variables.
  [[nodiscard]] Vector<DoubleDouble> solution() const {
    std::vector<Number> x(work_.size());
    x.back().value = -1;
    return substitute(std::move(x));
  }

  /// The solution of Ax = 0 that agrees with `guess` in the free variables.
  [[nodiscard]] Vector<double> null_vector(const Vector<double>& guess) const {
    std::vector<Number> x(work_.size());
    for (Index i = 0; i < side_; ++i) at(x, i).value = guess[i];
    return substitute(std::move(x)).template cast<double>();
  }

  /// The variables that differ between solutions: those that a random one of Ax = 0 moves.
  [[nodiscard]] Mask varying() {
    Vector<double> guess(side_);
    for (double& entry : guess) entry = jitter_();
    return null_vector(guess).array() != 0;
  }

  Indices independent;                 ///< Equations that imply all the others.
  std::optional<Index> contradiction;  ///< An equation that the others rule out.

 private:
  struct Number {
    DoubleDouble value{};
    double derivative = 0;
  };

  struct Sum : Number {
    double largest = 0;  ///< Of its terms.

    void subtract(const Number& a, const Number& b) {
      this->value -= a.value * b.value;
      this->derivative -= a.derivative * b.value.high + a.value.high * b.derivative;
      largest = std::max(largest, std::abs(a.value.high * b.value.high));
    }
  };

  struct Term {
    Index column;
    Number number;
  };
  using Row = std::vector<Term>;

  /// The equation x[column] + Σ rest = 0, in which b is the last column and its x is −1.
  struct Pivot {
    Index column;
    Row rest;
  };

  /// Longer sums gather more rounding, but the derivative accounts for most of that.
  [[nodiscard]] bool vanishes(const Sum& sum) const {
    const auto ulps = static_cast<double>(std::min<Index>(4 * side_ + 16, 1024));
    const double terms = std::max(sum.largest, std::abs(sum.derivative));
    return std::abs(sum.value.high) <= ulps * static_cast<double>(epsilon<Scalar>) * terms;
  }

  Number datum(Scalar value) { return {value, static_cast<double>(value) * jitter_()}; }

  /// What is left of a row once the pivots so far are taken out of it, earliest first.
  Row reduce(const Row& row) {
    Indices touched;
    std::priority_queue<Index, Indices, std::greater<>> due;
    const auto cell = [&](Index i) -> Sum& {
      std::optional<Sum>& sum = at(work_, i);
      if (sum) return *sum;
      touched.push_back(i);
      if (pivot_of_[i] >= 0) due.push(pivot_of_[i]);
      return sum.emplace();
    };
    for (const auto& [i, number] : row) {
      cell(i) = {number};
      --waiting_[i];
    }
    while (!due.empty()) {
      const Pivot& pivot = at(pivots_, due.top());
      due.pop();
      const Sum multiple = cell(pivot.column);
      if (vanishes(multiple)) continue;
      for (const auto& [i, number] : pivot.rest) cell(i).subtract(multiple, number);
    }
    Row rest;
    for (const Index i : touched) {
      if (const Sum& sum = cell(i); pivot_of_[i] < 0 && !vanishes(sum)) rest.push_back({i, sum});
      at(work_, i).reset();
    }
    return rest;
  }

  /// Among the entries within a tenth of the largest, takes the one that the fewest rows wait for.
  void add_pivot(Row row) {
    const auto size = [&](const Term& term) {
      return term.column == side_ ? 0 : weights_[term.column] * std::abs(term.number.value.high);
    };
    const double least = size(*std::ranges::max_element(row, {}, size)) / 10;
    const auto chosen = std::ranges::min_element(row, {}, [&](const Term& term) {
      return std::tuple(term.column == side_, size(term) < least, waiting_[term.column]);
    });
    const auto [column, pivot] = *chosen;
    row.erase(chosen);
    for (auto& [i, number] : row) {
      number.value /= pivot.value;
      number.derivative -= number.value.high * pivot.derivative;
      number.derivative /= pivot.value.high;
    }
    pivot_of_[column] = std::ssize(pivots_);
    pivots_.push_back({column, std::move(row)});
  }

  /// Completes x, of which the free variables are given.
  [[nodiscard]] Vector<DoubleDouble> substitute(std::vector<Number> x) const {
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      Sum sum;
      for (const auto& [i, number] : pivot->rest) sum.subtract(number, at(x, i));
      at(x, pivot->column) = vanishes(sum) ? Sum{} : sum;
    }
    Vector<DoubleDouble> values(side_);
    for (Index i = 0; i < side_; ++i) values[i] = at(x, i).value;
    return values;
  }

  Index side_;  ///< The column that holds b.
  Vector<double> weights_;
  Vector<Index> pivot_of_;  ///< For each column, or −1.
  Vector<Index> waiting_;   ///< For each column, how many of the rows still to come have it.
  std::vector<std::optional<Sum>> work_;
  std::vector<Pivot> pivots_;
  Jitter jitter_;
};

}  // namespace barrierfw::detail
