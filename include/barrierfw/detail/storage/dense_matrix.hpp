#pragma once

#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/columns.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"

namespace barrierfw::detail {

/// The products of a `MatrixOperator` on dense storage.
template <Real S>
class DenseProducts {
 public:
  using Scalar = S;

  template <DenseMatrix M>
  explicit DenseProducts(M&& matrix) : view_(std::forward<M>(matrix)) {}

  [[nodiscard]] Index rows() const { return view_.rows(); }
  [[nodiscard]] Index cols() const { return view_.cols(); }
  [[nodiscard]] Index entries() const { return rows() * cols(); }
  [[nodiscard]] const DenseView<S>& view() const { return view_; }

  /// A sparse x costs only its own columns.
  void apply(const Vector<S>& x, Vector<S>& u) const {
    support_.clear();
    support_.reserve(static_cast<std::size_t>(cols()));
    for (Index j = 0; j < cols(); ++j) {
      if (x[j] != 0) support_.push_back(j);
    }
    if (std::ssize(support_) * (view_.row_major() ? 8 : 2) < cols()) return apply_on_support(x, u);
    if (has_long_rows()) return blocks().for_each([&](Block b) { multiply_rows(b, x, u); });
    view_.visit([&](const auto& a) {
      blocks().for_each([&](Block b) {
        u.segment(b.first, b.count).noalias() = a.middleRows(b.first, b.count) * x;
      });
    });
  }

  void apply(UnitVertex vertex, Vector<S>& u) const {
    u.resize(rows());
    column(vertex.index, u);
  }

  void column(Index j, Eigen::Ref<Vector<S>> out) const {
    view_.visit([&](const auto& a) { out = a.col(j); });
  }

  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    if (has_long_rows()) {
      return blocks().sum_into(g, partial_, [&](Block b, Vector<S>& sum) {
        add_rows(b, sum, [&](Index i) { return y[i]; });
      });
    }
    view_.visit([&](const auto& a) {
      blocks().sum_into(g, partial_, [&](Block b, Vector<S>& sum) {
        sum.noalias() += a.middleRows(b.first, b.count).transpose() * y.segment(b.first, b.count);
      });
    });
  }

  /// u = Ax and g = Aᵀ(w / u), where 0 / 0 counts as 0. It is for storage by rows, and reads each
  /// row from memory once.
  void detail_pull(const Vector<S>& x, const Vector<S>& w, Vector<S>& u, Vector<S>& g) const {
    Blocks(rows(), 2 * cols(), 256).sum_into(g, partial_, [&](Block b, Vector<S>& sum) {
      multiply_rows(b, x, u);
      add_rows(b, sum, [&](Index i) { return w[i] == 0 ? 0 : w[i] / u[i]; });
    });
  }

  void adjoint_squared(const Vector<S>& d, Vector<S>& s) const {
    const auto stored = view_.stored().array();
    blocks().sum_into(s, partial_, [&](Block b, Vector<S>& sum) {
      if (view_.row_major()) {
        add_rows</*Squared=*/true>(b, sum, [&](Index i) { return d[i]; });
      } else {
        for (Index j = 0; j < cols(); ++j) {
          sum[j] += (b.of(d) * stored.col(j).segment(b.first, b.count)).square().sum();
        }
      }
    });
  }

  /// Where the chosen columns lie, each in one piece: in place if they do, or else in `copies`.
  [[nodiscard]] std::vector<const S*> columns(const Indices& chosen, Matrix<S>& copies) const {
    std::vector<const S*> starts;
    if (!view_.row_major()) {
      for (const Index j : chosen) starts.push_back(&view_(0, j));
      return starts;
    }
    const Index count = std::ssize(chosen);
    if (copies.cols() < count) copies.resize(rows(), std::min(cols(), count + count / 2));
    Blocks(rows(), 4 * count, 1024).for_each([&](Block b) {
      // Eight rows fill a cache line of each copy.
      for (Index top = b.first; top < b.first + b.count; top += 8) {
        const Index height = std::min<Index>(8, b.first + b.count - top);
        const Index step = view_.stored().outerStride();
        const S *from = row(top), *later = row(top + ahead + height <= rows() ? top + ahead : top);
        for (Index k = 0; k < count; ++k) {
          S* to = &copies(top, k);
          for (Index i = 0, j = at(chosen, k); i < height; ++i, j += step) {
            Eigen::internal::prefetch(later + j);
            to[i] = from[j];
          }
        }
      }
    });
    for (Index k = 0; k < count; ++k) starts.push_back(&copies(0, k));
    return starts;
  }

  /// See `ReadableOperator`. It leaves out the rows whose number is no multiple of `stride`.
  template <std::invocable<Index, Index, S> Visit>
  void for_each_in_columns(const Indices& chosen, Visit visit, Index stride = 1) const {
    // In tiles, so that neither the reader nor a writer by rows leaps about in memory.
    const Index count = std::ssize(chosen), width = view_.row_major() ? count : 8;
    view_.visit([&](const auto& a) {
      for (Index top = 0; top < rows(); top += 128 * stride) {
        for (Index left = 0; left < count; left += width) {
          for (Index i = top; i < std::min(top + 128 * stride, rows()); i += stride) {
            for (Index k = left; k < std::min(left + width, count); ++k)
              visit(k, i, a(i, at(chosen, k)));
          }
        }
      }
    });
  }

 private:
  /// The processor does not foresee a few entries of each row, so they are asked for so many rows
  /// early.
  static constexpr Index ahead = 24;

  /// Long columns stream best; short or very wide matrices still get a block for each thread.
  [[nodiscard]] Blocks blocks() const {
    return Blocks(rows(), cols(), std::clamp<Index>(rows() / 16, 64, 4096));
  }

  void apply_on_support(const Vector<S>& x, Vector<S>& u) const {
    Blocks(rows(), std::ssize(support_)).for_each([&](Block b) {
      if (!view_.row_major())
        return combine_columns([&](Index j) { return &view_(0, j); }, x, b, u);
      for (Index i = b.first; i < b.first + b.count; ++i) {
        const S *from = row(i), *later = row(std::min(i + ahead, rows() - 1));
        S sum = 0;
        for (const Index j : support_) {
          Eigen::internal::prefetch(later + j);
          sum += x[j] * from[j];
        }
        u[i] = sum;
      }
    });
  }

  /// Eigen's products read such rows as one stream, at half the speed of `for_far_rows`.
  [[nodiscard]] bool has_long_rows() const { return view_.row_major() && cols() >= 32; }

  /// For storage by rows.
  [[nodiscard]] const S* row(Index i) const {
    return view_.stored().data() + i * view_.stored().outerStride();
  }

  void multiply_rows(Block b, const Vector<S>& x, Vector<S>& u) const {
    for_far_rows(b, [&]<std::size_t N>(const std::array<Index, N>& i) {
      std::array<typename Lanes<S>::Values, N> sums;
      std::array<const S*, N> from;
      unrolled<N>([&](std::size_t t) {
        sums[t].setZero();
        from[t] = row(i[t]);
      });
      for_lanes<S>({0, cols(), 0}, [&sums, from, x = x.data()](auto at) {
        unrolled<N>([&](std::size_t t) {
          if constexpr (std::same_as<decltype(at), Lanes<S>>) {
            sums[t] += at(from[t]) * at(x);
          } else {
            sums[t][0] += from[t][at.first] * x[at.first];
          }
        });
      });
      unrolled<N>([&](std::size_t t) { u[i[t]] = sums[t].sum(); });
    });
  }

  /// sum += y(i) rowᵢ over a block, or the squares of those entries.
  template <bool Squared = false, std::invocable<Index> Factor>
  void add_rows(Block b, Vector<S>& sum, Factor y) const {
    for_far_rows(b, [&]<std::size_t N>(const std::array<Index, N>& i) {
      std::array<S, N> weights;
      std::array<const S*, N> from;
      unrolled<N>([&](std::size_t t) {
        weights[t] = y(i[t]);
        from[t] = row(i[t]);
      });
      for_lanes<S>({0, cols(), 0}, [=, to = sum.data()](auto at) {
        auto total = at(to);
        unrolled<N>([&](std::size_t t) {
          const auto terms = (weights[t] * at(from[t])).eval();
          if constexpr (Squared) {
            total += terms.square();
          } else {
            total += terms;
          }
        });
        at.store(to, total);
      });
    });
  }

  DenseView<S> view_;
  mutable Indices support_;
  mutable std::vector<Vector<S>> partial_;
};

}  // namespace barrierfw::detail
