#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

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
    move((1 / count - x.array()) / 2);
    s_.setConstant(x.size(), gradient().cwiseAbs().maxCoeff() + goal);
    for (int step = 0; step < most_steps && x.dot(s_) > goal / depth; ++step) {
      if (!factorize(interrupted)) break;
      const Step bold = newton_step(Vector<Scalar>::Zero(x.size()));
      const Scalar reach = std::min(Scalar{1}, longest(bold)), gap = x.dot(s_);
      const Scalar shrink = (x + reach * bold.x).dot(s_ + reach * bold.s) / gap;
      const Scalar centre = std::max(shrink * shrink * shrink, Scalar(0.01)) * gap / count;
      const Step d = newton_step(centre - reach * bold.x.array() * bold.s.array());
      const Scalar length = std::min(Scalar{1}, Scalar(0.99) * longest(d));
      if (!d.x.allFinite()) break;
      move(length * d.x);
      s_ += length * d.s;
    }
    // A weight that stays is about 1/r or more, and the slack of one that leaves is `goal` or more.
    const auto leaves = x.array() * (static_cast<Scalar>(rank_) * goal) < s_.array() / 100;
    const Vector<Scalar> removal = leaves.select(-x, Scalar{0});
    if (removal.dot(rows_->leverages()) > Scalar(-0.5))
      move(removal);  // M stays positive definite.
  }

 private:
  static constexpr int most_steps = 50;
  /// How far below the goal to go. Deeper tells better which weights leave, but takes more steps.
  static constexpr Scalar depth = 1e4;

  struct Step {
    Vector<Scalar> x, s;
  };

  [[nodiscard]] Vector<Scalar> gradient() const {
    return static_cast<Scalar>(n_) - rows_->leverages().array();
  }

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
    ratios_ = x_->cwiseQuotient(s_);
    const Matrix<Scalar> z = rows_->rows(all_indices(x_->size()));
    Matrix<Scalar> block = blank_block<Scalar>(height, rank_);
    factor_.setIdentity(rank_, rank_);
    for (Index first = 0; first < z.rows(); first += height) {
      if (interrupted()) return false;
      const Block rows{first, std::min(height, z.rows() - first), 0};
      const Vector<Scalar> roots = rows.of(ratios_).sqrt();
      for_each_entry([&](Index column, Index a, Index b, Scalar factor) {
        for (Index i = 0; i < rows.count; ++i) {
          block(i, column) = factor * roots[i] * z(first + i, a) * z(first + i, b);
        }
      });
      add_gram(block, block, rows.count, rank_, factor_.data());
    }
    factor_.diagonal() *= 1 + 16 * epsilon<Scalar>;
    return Eigen::LLT<Eigen::Ref<Matrix<Scalar>>>(factor_).info() == Eigen::Success;
  }

  /// Newton's step towards gradient = s and xᵢsᵢ = productsᵢ.
  Step newton_step(const Vector<Scalar>& products) {
    const Vector<Scalar> wanted = products.cwiseQuotient(*x_), residual = wanted - gradient();
    rows_->aim(ratios_.cwiseProduct(residual));
    Vector<Scalar> w(rank_), correction(x_->size());
    for_each_entry(
        [&](Index k, Index a, Index b, Scalar factor) { w[k] = factor * rows_->change()(a, b); });
    const auto lower = std::as_const(factor_).template triangularView<Eigen::Lower>();
    lower.solveInPlace(w);
    lower.adjoint().solveInPlace(w);
    Matrix<Scalar> form(n_, n_);
    for_each_entry(
        [&](Index k, Index a, Index b, Scalar factor) { form(a, b) = form(b, a) = w[k] / factor; });
    rows_->forms_of_all(form, correction);
    return {ratios_.cwiseProduct(residual - correction), gradient() + correction - s_};
  }

  /// The longest step that keeps x and s positive.
  [[nodiscard]] Scalar longest(const Step& d) const {
    const Scalar least =
        std::min(d.x.cwiseQuotient(*x_).minCoeff(), d.s.cwiseQuotient(s_).minCoeff());
    return least < 0 ? -1 / least : infinity<Scalar>;
  }

  WhitenedRows<Scalar>* rows_;
  Vector<Scalar>* x_;
  Index n_, rank_;
  Vector<Scalar> s_, ratios_;
  Matrix<Scalar> factor_;
};

}  // namespace barrierfw::detail
