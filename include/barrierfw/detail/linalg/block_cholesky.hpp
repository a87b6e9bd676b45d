#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/storage/column_groups.hpp"

namespace barrierfw::detail {

/// The Cholesky factors of a block-diagonal matrix with many small blocks. A general routine would
/// take longer to set up each block than these loops take to factor it.
template <Real Scalar>
class BlockCholesky {
 public:
  BlockCholesky() = default;
  explicit BlockCholesky(ColumnGroups groups) : groups_(std::move(groups)) {}

  [[nodiscard]] const ColumnGroups& groups() const { return groups_; }

  /// Zeros, to which the caller adds the entries below the diagonal.
  Vector<Scalar>& blank() { return entries_.setZero(groups_.entries()); }

  /// `inverse` has the reciprocals of the diagonal. A variable with 0 there is left out.
  void factor(const Vector<Scalar>& inverse) {
    for_each_group([&](std::span<const int> members, Index corner) {
      Scalar* row = &entries_[corner];
      for (Index i = 0; i < std::ssize(members); row += ++i) {
        const Scalar given = inverse[at(members, i)];
        if (given == 0) {
          std::fill_n(row, i + 1, Scalar{0});
          continue;
        }
        const Scalar* earlier = &entries_[corner];
        for (Index k = 0; k < i; earlier += ++k)
          row[k] = (row[k] - dot(row, earlier, k)) * earlier[k];
        // Rounding must not make a singular block indefinite.
        const Scalar rest = std::max(1 - given * dot(row, row, i), 256 * epsilon<Scalar>);
        row[i] = std::sqrt(given / rest);
      }
    });
  }

  /// z = (LLᵀ)⁻¹r, and 0 for a variable that was left out. Returns ⟨r, z⟩.
  Scalar solve(const Vector<Scalar>& r, Vector<Scalar>& z) const {
    for_each_group([&](std::span<const int> members, Index corner) {
      const Scalar* row = &entries_[corner];
      for (Index i = 0; i < std::ssize(members); row += ++i) {
        Scalar sum = r[at(members, i)];
        for (Index k = 0; k < i; ++k) sum -= row[k] * z[at(members, k)];
        z[at(members, i)] = sum * row[i];
      }
      for (Index i = std::ssize(members) - 1; i >= 0; --i) {
        row -= i + 1;
        const Scalar known = z[at(members, i)] *= row[i];
        for (Index k = 0; k < i; ++k) z[at(members, k)] -= row[k] * known;
      }
    });
    return r.dot(z);
  }

 private:
  static Scalar dot(const Scalar* a, const Scalar* b, Index count) {
    return std::inner_product(a, a + count, b, Scalar{0});
  }

  template <std::invocable<std::span<const int>, Index> Visit>
  void for_each_group(Visit visit) const {
    Blocks(groups_.count(), 100, 256).for_each([&](Block b) {
      for (Index group = b.first; group < b.first + b.count; ++group) {
        const std::span<const int> members = groups_.members(group);
        visit(members, groups_.line(members[0]));
      }
    });
  }

  ColumnGroups groups_;
  Vector<Scalar> entries_;  ///< Of L, with the reciprocals on its diagonal.
};

}  // namespace barrierfw::detail
