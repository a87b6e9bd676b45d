#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <span>
#include <vector>

#include "barrierfw/detail/kernels/blocks.hpp"

namespace barrierfw::detail {

/// The stored columns or rows of a sparse matrix, compressed or not. It borrows them.
///
/// One of A and Aᵀ gathers along these lines and the other scatters, so neither needs a transposed
/// copy.
template <Real S, std::signed_integral Stored>
class SparseLines {
 public:
  SparseLines() = default;

  template <SparseMatrix M>
  explicit SparseLines(const M& matrix)
      : count_(matrix.outerSize()),
        starts_(matrix.outerIndexPtr()),
        counts_(matrix.innerNonZeroPtr()),
        indices_(matrix.innerIndexPtr()),
        values_(matrix.valuePtr()) {}

  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] Index entries() const { return count_ == 0 ? 0 : starts_[count_] - starts_[0]; }

  [[nodiscard]] std::span<const Stored> indices(Index line) const {
    return {indices_ + starts_[line], indices_ + end(line)};
  }
  [[nodiscard]] const S* values(Index line) const { return values_ + starts_[line]; }

  /// The entry of a line at this index, stored or not.
  [[nodiscard]] S find(Index line, Index index) const {
    const Stored* last = indices_ + end(line);
    const Stored* found = std::lower_bound(indices_ + starts_[line], last, index);
    return found != last && *found == index ? values_[found - indices_] : 0;
  }

  /// Whether the indices rise strictly along every line.
  [[nodiscard]] bool is_ordered() const {
    for (Index line = 0; line < count_; ++line) {
      const Stored* last = indices_ + end(line);
      if (std::adjacent_find(indices_ + starts_[line], last, std::greater_equal{}) != last)
        return false;
    }
    return true;
  }

  /// Calls visit(index, value) along a line.
  template <std::invocable<Index, S> Visit>
  void for_line(Index line, Visit visit) const {
    for (Index k = starts_[line], last = end(line); k < last; ++k) visit(indices_[k], values_[k]);
  }

  /// Sums term(entry, factor from `in`) along each line if it `gathers`, and otherwise across them.
  template <std::invocable<S, S> Term>
  void multiply(bool gathers, const Vector<S>& in, Vector<S>& out, Term term) const {
    const Blocks blocks(count_, 2 * entries() / std::max<Index>(count_, 1) + 1, 64);
    if (gathers) {
      blocks.for_each([&](Block b) {
        for (Index line = b.first; line < b.first + b.count; ++line) {
          out[line] = gather(line, in.data(), term);
        }
      });
      return;
    }
    blocks.sum_into(out, partial_, [&](Block b, Vector<S>& sum) {
      if (scatter_short_lines(b, in, sum, term)) return;
      for (Index line = b.first; line < b.first + b.count; ++line) {
        const S factor = in[line];
        if (factor == 0) continue;
        for_line(line, [&](Index other, S value) { sum[other] += term(value, factor); });
      }
    });
  }

  /// Four running sums, because one would wait on each addition in turn. The last four terms may
  /// repeat an entry, and count it once, which is quicker than a second loop.
  template <std::invocable<S, S> Term>
  S gather(Index line, const S* in, Term term) const {
    const auto entry = [&](Index k) { return term(values_[k], in[indices_[k]]); };
    const Index last = end(line) - 1;
    Index k = starts_[line];
    if (k > last) return 0;
    S a = 0, b = 0, c = 0, d = 0;
    for (; k + 4 <= last; k += 4)
      a += entry(k), b += entry(k + 1), c += entry(k + 2), d += entry(k + 3);
    const auto once = [&](Index j) {
      static constexpr std::array<S, 7> present{1, 1, 1, 1, 0, 0, 0};
      return term(at(present, j + 3 - last) * values_[std::min(j, last)],
                  in[indices_[std::min(j, last)]]);
    };
    return (a + entry(k) + (b + once(k + 1))) + (c + once(k + 2) + (d + once(k + 3)));
  }

 private:
  [[nodiscard]] Index end(Index line) const {
    return counts_ == nullptr ? starts_[line + 1] : starts_[line] + counts_[line];
  }

  /// The end of a short line is mispredicted, which takes longer than its entries do. So this
  /// writes out each entry's factor, and takes the whole block in one loop. False, with nothing
  /// done, if the lines are long or most could be skipped.
  template <std::invocable<S, S> Term>
  bool scatter_short_lines(Block b, const Vector<S>& in, Vector<S>& sum, Term term) const {
    constexpr Index most = 768, run = 16;
    const Index first = starts_[b.first], count = starts_[b.first + b.count] - first;
    if (counts_ != nullptr || count > most) return false;
    const S* given = &in[b.first];
    if (2 * std::count(given, given + b.count, S{0}) > b.count) return false;
    std::array<S, most + run> factors;
    for (Index line = b.first; line < b.first + b.count; ++line) {
      for (Index k = starts_[line]; k < starts_[line + 1]; k += run)
        Eigen::Array<S, run, 1>::Map(&at(factors, k - first)).setConstant(in[line]);
    }
    for (Index k = 0; k < count; ++k)
      sum[indices_[first + k]] += term(values_[first + k], at(factors, k));
    return true;
  }

  Index count_ = 0;
  const Stored* starts_ = nullptr;
  const Stored* counts_ = nullptr;  ///< Null when compressed.
  const Stored* indices_ = nullptr;
  const S* values_ = nullptr;
  mutable std::vector<Vector<S>> partial_;
};

}  // namespace barrierfw::detail
