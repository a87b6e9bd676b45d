#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/detail/storage/column_groups.hpp"
#include "barrierfw/structure/column_access.hpp"

namespace barrierfw::detail {

/// A rough copy of some columns of A, made to multiply by Aᵀ diag(d)² A quickly and often.
///
/// The columns of diag(d) A are scaled to a length of 1, so that nothing overflows, and each entry
/// keeps only the upper half of a `float`. That adds about 10⁻⁶ to the eigenvalues, which is less
/// than a hundred steps of conjugate gradients can resolve.
///
/// Each row is cut into strips of eight entries, and a strip of zeros is left out. So a product
/// uses vector instructions even on a sparse matrix, and reads the copy only once.
template <Real Scalar>
class RowStrips {
 public:
  /// Rising. It is empty if there is no copy.
  [[nodiscard]] const Indices& columns() const { return columns_; }

  /// Copies the `columns`, whose squared lengths under the weights d are in `squares`. False, with
  /// no copy kept, if that would take more than `most_bytes`.
  template <ReadableOperator A>
  bool copy(A& a, Indices columns, const Vector<Scalar>& d, const Vector<Scalar>& squares,
            Index most_bytes) {
    columns_ = std::move(columns);
    const Index count = std::ssize(columns_), across = padded(count, 2 * Index{width}) / width;
    const bool full = entries_in(a) == a.rows() * a.cols();
    starts_.assign(static_cast<std::size_t>(d.size() + 1), full ? across : 0);
    if (!full) count_strips(a);
    std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), Index{0});
    if (starts_.back() * Index{sizeof(Strip) / 2 + sizeof(int)} > most_bytes) {
      *this = {};
      return false;
    }
    if (starts_.back() > places_.size()) {
      pairs_.resize(width, starts_.back() / 2);
      places_.resize(starts_.back());
    }
    d_ = d;
    lengths_.resize(count);
    for (Index k = 0; k < count; ++k) lengths_[k] = std::sqrt(squares[at(columns_, k)]);
    fill(a, full ? across : 0);
    in_.setZero(across * width);
    out_.resize(across * width);
    return true;
  }

  /// Aᵀ diag(d)² A p, on the columns of the copy, and 0 on the others. d may have changed since.
  void multiply(const Vector<Scalar>& d, const Vector<Scalar>& p, Vector<Scalar>& product) {
    Scalar size = std::numeric_limits<Scalar>::min();
    for (Index k = 0; k < lengths_.size(); ++k)
      size = std::max(size, std::abs(p[at(columns_, k)]) * lengths_[k]);
    for (Index k = 0; k < lengths_.size(); ++k)
      in_[k] = rounded(p[at(columns_, k)] * lengths_[k] / size);
    const Index work = 4 * starts_.back() / std::max<Index>(d.size(), 1) + 1;
    Blocks(d.size(), work, 64).sum_into(out_, partial_, [&](Block b, Vector<float>& sum) {
      for (Index row = b.first; row < b.first + b.count; ++row) {
        const Scalar change = d_[row] > 0 ? d[row] / d_[row] : 0;
        add_row(at(starts_, row), at(starts_, row + 1), static_cast<float>(change * change),
                sum.data());
      }
    });
    product.setZero();
    for (Index k = 0; k < lengths_.size(); ++k)
      product[at(columns_, k)] = static_cast<Scalar>(out_[k]) * size * lengths_[k];
  }

 private:
  static constexpr int width = 8;
  using Strip = Eigen::Array<float, width, 1>;

  /// For a number of size at most 1. Products of tiny ones would be subnormal, and slow.
  static float rounded(Scalar value) {
    return static_cast<float>(value) * static_cast<float>(std::abs(value) > Scalar(1e-10));
  }

  /// Stores such a number as entry k of a strip, without a branch. Two strips share eight words, so
  /// that either is one shift or mask away from `float`.
  void write(Index strip, Index k, Scalar value) {
    const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(value));
    const bool matters = bits << 1U > std::bit_cast<std::uint32_t>(1e-10F) << 1U;
    const std::uint32_t half = ((bits + 0x8000U) >> 16U) * static_cast<std::uint32_t>(matters);
    pairs_(k, strip >> 1) |= half << 16 * (strip & 1);
  }

  static float even_entry(std::uint32_t word) { return std::bit_cast<float>(word << 16U); }
  static float odd_entry(std::uint32_t word) { return std::bit_cast<float>(word & 0xFFFF0000U); }

  template <ReadableOperator A>
  void count_strips(A& a) {
    Indices last(starts_.size(), -1);
    a.for_each_in_columns(columns_, [&](Index k, Index row, Scalar /*value*/) {
      at(starts_, row) += std::exchange(at(last, row), k / width) == k / width ? 0 : 1;
    });
    for (Index& count : starts_) count += count % 2;
  }

  /// `across` is the number of strips in each row, or 0 if that varies.
  template <ReadableOperator A>
  void fill(A& a, Index across) {
    pairs_.leftCols(starts_.back() / 2).setZero();
    places_.head(starts_.back()).setZero();
    const Vector<Scalar> factors = lengths_.cwiseInverse();
    const auto entry = [&](Index k, Index row, Scalar value) {
      return d_[row] * value * factors[k];
    };
    if (across > 0) {
      for (Index s = 0; s < starts_.back(); ++s)
        places_[s] = s < across ? static_cast<int>(s) * width : places_[s - across];
      return a.for_each_in_columns(columns_, [&](Index k, Index row, Scalar value) {
        write(row * across + k / width, k % width, entry(k, row, value));
      });
    }
    struct Cursor {
      Index strip;
      int place;
    };
    std::vector<Cursor> cursors;
    for (const Index start : starts_) cursors.push_back({start - 1, -1});
    a.for_each_in_columns(columns_, [&](Index k, Index row, Scalar value) {
      Cursor& cursor = at(cursors, row);
      const int place = static_cast<int>(k) & -width;
      cursor = {cursor.strip + (cursor.place == place ? 0 : 1), place};
      places_[cursor.strip] = place;
      write(cursor.strip, k - place, entry(k, row, value));
    });
  }

  /// sum += weight ⟨b, in⟩ b, for the row b of these strips. Eigen cannot shift the bits of a
  /// `float`, so the loops over k are left to the compiler's vectoriser.
  [[gnu::flatten]] void add_row(Index first, Index end, float weight, float* sum) const {
    const std::uint32_t* words = pairs_.data();
    const int* places = places_.data();
    Strip even = Strip::Zero(), odd = Strip::Zero();
    for (Index s = first; s < end; s += 2) {
      const float *left = in_.data() + places[s], *right = in_.data() + places[s + 1];
      const std::uint32_t* pair = words + width / 2 * s;
      for (int k = 0; k < width; ++k) {
        even[k] += even_entry(pair[k]) * left[k];
        odd[k] += odd_entry(pair[k]) * right[k];
      }
    }
    const float factor = weight * (even + odd).sum();
    // This half would leave the memory bus idle, so it asks for what the next row will need.
    const Index ahead = std::min(end - first + 32, starts_.back() - end);
    for (Index s = first; s < end; s += 2) {
      const std::uint32_t* pair = words + width / 2 * s;
      Eigen::internal::prefetch(pair + width / 2 * ahead);
      for (int k = 0; k < width; ++k) {
        even[k] = even_entry(pair[k]);
        odd[k] = odd_entry(pair[k]);
      }
      Strip::Map(sum + places[s]) += factor * even;
      Strip::Map(sum + places[s + 1]) += factor * odd;
    }
  }

  Indices columns_;
  Indices starts_;  ///< The first strip of each row, and then the number of strips.
  /// A column for each two strips. Every row has an even number of them.
  Eigen::Matrix<std::uint32_t, width, Eigen::Dynamic> pairs_;
  Eigen::VectorXi places_;  ///< Where each strip begins among the columns of the copy.
  Vector<Scalar> d_, lengths_;
  Vector<float> in_, out_;
  std::vector<Vector<float>> partial_;
};

}  // namespace barrierfw::detail
