#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/newton/whitened_rows.hpp"

namespace barrierfw::detail {

/// Mehrotra's primal–dual interior-point method for −ln det M + n Σxᵢ over the weights x ≥ 0 of
/// some rows. Its minimum lies on the simplex.
///
/// It is for rows that are all nearly as good as each other, such as points that lie on a sphere
/// but for their rounding. M has only r = n(n + 1)/2 different entries, so with more than r rows
/// the objective is linear in most directions, and the problem is in effect a dense linear program.
/// The Hessian is QQᵀ, where row i of Q lists the entries of zᵢzᵢᵀ. By Woodbury's identity a step
/// takes one factorisation of order r, however many rows there are.
template <Real Scalar>
class DesignInteriorPoint {
 public:
  DesignInteriorPoint(WhitenedRows<Scalar>& rows, Vector<Scalar>& x)
      : rows_(&rows), x_(&x), n_(rows.order()), rank_(n_ * (n_ + 1) / 2) {}

  /// Steps until the duality gap is far below `goal`, and then sets to 0 the weights on their way
  /// there. That disturbs the others a little, so Newton steps on those should follow.
  void run(Scalar goal, const Interrupt& interrupted) {
    Vector<Scalar>& x = *x_;
    const auto count = static_cast<Scalar>(x.size());
    move(each([&](Index i) { return (1 / count - x[i]) / 2; }));
    s_.setConstant(x.size(),
                   each([&](Index i) { return std::abs(gradient(i)); }).maxCoeff() + goal);
    for (int step = 0; step < most_steps && x.dot(s_) > goal / depth; ++step) {
      if (!factorize(interrupted)) break;
      const Step bold = newton_step(Vector<Scalar>::Zero(x.size()));
      const Scalar reach = std::min(Scalar{1}, longest(bold)), gap = x.dot(s_);
      const Scalar shrink = 1 - reach + reach * reach * bold.x.dot(bold.s) / gap;
      const Scalar centre = std::max(shrink * shrink * shrink, Scalar(0.01)) * gap / count;
      const Step d =
          newton_step(each([&](Index i) { return centre - reach * bold.x[i] * bold.s[i]; }));
      const Scalar length = std::min(Scalar{1}, Scalar(0.99) * longest(d));
      if (!std::isfinite(d.x.dot(d.s))) break;
      move(each([&](Index i) { return length * d.x[i]; }));
      s_ += length * d.s;
    }
    // A weight that stays is about 1/r or more, and the slack of one that leaves is `goal` or more.
    const Vector<Scalar> removal = each([&](Index i) {
      return 100 * static_cast<Scalar>(rank_) * goal * x[i] < s_[i] ? -x[i] : 0;
    });
    // M stays positive definite if they hold less than all of one direction.
    if (removal.dot(each([&](Index i) { return rows_->leverages()[i]; })) > Scalar(-0.5))
      move(removal);
  }

 private:
  static constexpr int most_steps = 50;
  /// How far below the goal to go. Deeper tells better which weights leave, but takes more steps.
  static constexpr Scalar depth = 1e4;

  struct Step {
    Vector<Scalar> x, s;
  };

  /// The vector of entry(i) for each row. A loop compiles in a fraction of an Eigen expression's
  /// time.
  template <std::invocable<Index> Entry>
  [[nodiscard]] Vector<Scalar> each(Entry entry) const {
    Vector<Scalar> values(x_->size());
    for (Index i = 0; i < values.size(); ++i) values[i] = entry(i);
    return values;
  }

  [[nodiscard]] Scalar gradient(Index i) const {
    return static_cast<Scalar>(n_) - rows_->leverages()[i];
  }

  [[nodiscard]] Scalar ratio(Index i) const { return (*x_)[i] / s_[i]; }

  void move(const Vector<Scalar>& d) {
    rows_->aim(d);
    rows_->advance(1);
    *x_ += d;
  }

  /// Calls visit(column of Q, a, b, factor), for the column that holds factor · z_a z_b.
  template <std::invocable<Index, Index, Index, Scalar> Visit>
  void for_each_entry(Visit visit) const {
    for (Index a = 0, column = 0; a < n_; ++a) {
      for (Index b = 0; b <= a; ++b)
        visit(column++, a, b, a == b ? 1 : std::numbers::sqrt2_v<Scalar>);
    }
  }

  /// Factors I + QᵀDQ, for D = diag(x / s).
  bool factorize(const Interrupt& interrupted) {
    constexpr Index height = 128;
    const Vector<Scalar> roots = each([&](Index i) { return std::sqrt(ratio(i)); });
    const Matrix<Scalar> z = rows_->rows(all_indices(x_->size()));
    const Index parts = Blocks(z.rows(), rank_ * rank_, height).parts(), batch = 2 * parts * height;
    std::vector<Matrix<Scalar>> blocks(static_cast<std::size_t>(parts),
                                       blank_block<Scalar>(height, rank_));
    std::vector<Matrix<Scalar>> sums(blocks.size(), Matrix<Scalar>::Zero(rank_, rank_));
    for (Index first = 0; first < z.rows(); first += batch) {
      if (interrupted()) return false;
      Blocks(std::min(batch, z.rows() - first), rank_ * rank_, height).for_each([&](Block b) {
        Matrix<Scalar>& block = at(blocks, b.part);
        for_each_entry([&](Index column, Index j, Index k, Scalar factor) {
          const Index top = first + b.first;
          for_lanes<Scalar>({0, b.count, 0}, [factor, root = &roots[top], left = &z(top, j),
                                              right = &z(top, k), to = &block(0, column)](auto at) {
            at.store(to, factor * at(root) * at(left) * at(right));
          });
        });
        add_gram(block, block, b.count, rank_, at(sums, b.part).data());
      });
    }
    factor_.setIdentity(rank_, rank_);
    for (const Matrix<Scalar>& sum : sums) factor_ += sum;
    for (Index k = 0; k < rank_; ++k) factor_(k, k) *= 1 + 16 * epsilon<Scalar>;
    return Eigen::LLT<Eigen::Ref<Matrix<Scalar>>>(factor_).info() == Eigen::Success;
  }

  /// Newton's step towards gradient = s and xᵢsᵢ = productsᵢ.
  Step newton_step(const Vector<Scalar>& products) {
    const auto free_step = [&](Index i) { return products[i] / s_[i] - ratio(i) * gradient(i); };
    rows_->aim(each(free_step));
    Vector<Scalar> w(rank_), correction(x_->size());
    for_each_entry(
        [&](Index k, Index a, Index b, Scalar factor) { w[k] = factor * rows_->change()(a, b); });
    const auto lower =
        std::as_const(factor_).topLeftCorner(rank_, rank_).template triangularView<Eigen::Lower>();
    lower.solveInPlace(w);
    lower.adjoint().solveInPlace(w);
    Matrix<Scalar> form(n_, n_);
    for_each_entry(
        [&](Index k, Index a, Index b, Scalar factor) { form(a, b) = form(b, a) = w[k] / factor; });
    rows_->forms_of_all(form, correction);
    return {each([&](Index i) { return free_step(i) - ratio(i) * correction[i]; }),
            each([&](Index i) { return gradient(i) + correction[i] - s_[i]; })};
  }

  /// The longest step that keeps x and s positive.
  [[nodiscard]] Scalar longest(const Step& d) const {
    Scalar least = 0;
    for (Index i = 0; i < s_.size(); ++i)
      least = std::min({least, d.x[i] / (*x_)[i], d.s[i] / s_[i]});
    return least < 0 ? -1 / least : infinity<Scalar>;
  }

  WhitenedRows<Scalar>* rows_;
  Vector<Scalar>* x_;
  Index n_, rank_;
  Vector<Scalar> s_;
  Matrix<Scalar> factor_;
};

}  // namespace barrierfw::detail
