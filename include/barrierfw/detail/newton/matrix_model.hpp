#pragma once

#include <algorithm>
#include <utility>

#include "barrierfw/detail/linalg/block_cholesky.hpp"
#include "barrierfw/detail/newton/coupled_columns.hpp"
#include "barrierfw/detail/newton/log_sum_model.hpp"
#include "barrierfw/detail/newton/stiff_directions.hpp"
#include "barrierfw/detail/storage/row_strips.hpp"

namespace barrierfw::detail {

/// What a `MatrixModel` leaves to the next one.
template <Real Scalar>
struct MatrixAids {
  LogSumWorkspace<Scalar> vectors;
  RowStrips<Scalar> copy;
  StiffDirections<Scalar> stiff;
  BlockCholesky<Scalar> blocks;
  bool surveyed = false;  ///< Whether independent groups have been looked for.
  bool independent = false;
  Index products = 10;  ///< Of the last Newton step, or a guess for the first.
  Index too_wide = std::numeric_limits<Index>::max();  ///< A copy of so many columns did not fit.
};

/// A `LogSumModel` of an operator whose entries can be read, which helps conjugate gradients in
/// three ways. None touches the gradient, and so none limits the accuracy of the answer.
///
/// Where the rows are short, the columns tend to fall into small groups that hardly interact, and
/// the Hessian's blocks on those are the preconditioner. Otherwise the products use a rough copy of
/// the columns that are free to move, and long columns have their stiff directions learnt.
template <SeparableBarrier F, ReadableOperator A>
class MatrixModel : public LogSumModel<F, A> {
 public:
  using Scalar = typename F::Scalar;

  MatrixModel(F& f, A& a, const Vector<Scalar>& u, MatrixAids<Scalar>& aids)
      : LogSumModel<F, A>(f, a, u, aids.vectors), ranks_(&ranks_of(f)), a_(&a), aids_(&aids) {
    const auto [rows, entries] = ranks_->template sum<Index>(a.rows(), entries_in(a));
    short_rows_ = entries <= 24 * rows;
    // Then a product costs much more time than the directions do, and the matrix more memory.
    learns_ = !short_rows_ && entries >= 3 * StiffDirections<Scalar>::most * a.cols();
  }

  /// Before the Hessian's `diagonal` is changed, for a step that moves the variables that are not
  /// `held`.
  template <std::predicate<Index> Held>
  void focus(const Vector<Scalar>& diagonal, Held held) {
    const Index needed = std::exchange(aids_->products, 0);
    if constexpr (GroupingOperator<A>) {
      if (short_rows_) return choose_groups(diagonal, needed);
    }
    choose_copy(diagonal, held, needed);
    if (learns_) aids_->stiff.review(d(), *ranks_);
  }

  /// If there are any, they must be prepared before the products of each step.
  [[nodiscard]] StiffDirections<Scalar>* stiff_directions() {
    return learns_ ? &aids_->stiff : nullptr;
  }

  /// There are none unless the rows are short.
  [[nodiscard]] const ColumnGroups& groups() const { return aids_->blocks.groups(); }
  /// Whether no row links two groups.
  [[nodiscard]] bool independent() const { return aids_->independent; }

  /// The blocks of the system whose diagonal has this inverse.
  const BlockCholesky<Scalar>& factor(const Vector<Scalar>& inverse)
    requires GroupingOperator<A>
  {
    Vector<Scalar>& entries = aids_->blocks.blank();
    a_->group_products(d(), groups(), inverse, entries, aids_->vectors.w);
    ranks_->add_up(entries);
    aids_->blocks.factor(inverse);
    return aids_->blocks;
  }

  void hessian_product(const Vector<Scalar>& p, Vector<Scalar>& product) {
    ++aids_->products;
    if (copied_) {
      aids_->copy.multiply(d(), p, product);
      ranks_->add_up(product);
    } else {
      LogSumModel<F, A>::hessian_product(p, product);
    }
    if (learns_) aids_->stiff.learn(p, product);
  }

 private:
  [[nodiscard]] const Vector<Scalar>& d() const { return aids_->vectors.d; }

  /// Independent groups always pay. To cut links pays only where the diagonal does badly, and then
  /// each round cuts anew, by its own weights.
  void choose_groups(const Vector<Scalar>& diagonal, Index needed) {
    if (independent() || regrouped_) return;
    regrouped_ = needed >= 25 || groups().count() > 0;
    if (std::exchange(aids_->surveyed, true) && !regrouped_) return;
    aids_->blocks = {};
    CoupledColumns coupled(*a_, d(), diagonal);
    aids_->blocks = BlockCholesky<Scalar>(coupled.find(*ranks_, regrouped_));
    aids_->independent = !coupled.cut();
  }

  /// Keeps the last copy if it has all the free columns, and not too many others.
  template <std::predicate<Index> Held>
  void choose_copy(const Vector<Scalar>& diagonal, Held held, Index needed) {
    Indices free;
    for (Index i = 0; i < diagonal.size(); ++i) {
      if (std::isnormal(diagonal[i]) && !held(i)) free.push_back(i);
    }
    const Indices& old = aids_->copy.columns();
    const Index count = std::ssize(free), surplus = std::ssize(old) - count;
    copied_ = count > 0 && std::ranges::includes(old, free);
    if (copied_ ? surplus * needed < 10 * count : needed < 4 || count >= aids_->too_wide) return;
    // A column that was free a moment ago may well be so again.
    if (!copied_ && 8 * surplus < count) {
      Indices both;
      std::ranges::set_union(old, free, std::back_inserter(both));
      free = std::move(both);
    }
    // A strip takes 20 bytes, and with fewer than two entries is no faster than the matrix itself.
    const Index room = 10 * entries_in(*a_);
    copied_ = aids_->copy.copy(*a_, std::move(free), d(), diagonal, room);
    if (!copied_) aids_->too_wide = count * 3 / 4;
  }

  const Ranks* ranks_;
  A* a_;
  MatrixAids<Scalar>* aids_;
  bool short_rows_ = false, learns_ = false, regrouped_ = false, copied_ = false;
};

/// The best model of a log-sum of this operator for conjugate gradients.
template <SeparableBarrier F, LinearOperator A, Real Scalar>
auto matrix_free_model(F& f, A& a, const Vector<Scalar>& u, MatrixAids<Scalar>& aids) {
  if constexpr (ReadableOperator<A>) {
    return MatrixModel<F, A>(f, a, u, aids);
  } else {
    return LogSumModel<F, A>(f, a, u, aids.vectors);
  }
}

}  // namespace barrierfw::detail
