#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/linalg/information_factor.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/structure/log_det.hpp"

namespace barrierfw::detail {

/// `Composition` for f(Ax) = −ln det M, with M = Σ xᵢ aᵢaᵢᵀ.
///
/// It keeps a whitener W, with WᵀMW = I. The gradient is minus the leverages ℓᵢ = ‖Wᵀaᵢ‖², and a
/// step towards a single row costs O(n²), plus one O(mn) update of the leverages.
template <LogDetBarrier F, OuterProductOperator A>
class DesignComposition {
 public:
  using Scalar = typename F::Scalar;

  DesignComposition(F& f, A& a)
      : f_(&f),
        a_(&a),
        n_(f.order()),
        factor_(n_),
        turned_(n_, n_),
        g_(a.cols()),
        y_(n_ * n_),
        z_(n_),
        q_(n_),
        row_(n_) {}

  Scalar reset(const Vector<Scalar>& x) {
    pending_ = Pending::everything;
    if (!factor_.compute(features(), x)) return infinity<Scalar>;
    w_ = factor_.whitener().leftCols(n_);
    value_ = 2 * features().log_determinant() - factor_.log_determinant();
    return value_;
  }

  /// The leverages wait until here, because a corrector may well move x again first.
  void differentiate() {
    if (pending_ == Pending::everything) {
      features().leverages(factor_.whitener(), g_);
      Blocks(g_.size(), 1).for_each([&](Block b) { b.of(g_) = -b.of(g_); });
      find_dual();
    } else if (pending_ == Pending::rank_one) {
      // M⁻¹ has become growth · (M⁻¹ − qqᵀ).
      features().for_each_product(q_, [&](Block b, const auto& products) {
        b.of(g_) = growth_ * (b.of(g_) + products.square());
      });
      features().to_data_coordinates(q_);
      for (Index j = 0; j < n_; ++j) y_.segment(j * n_, n_) += q_[j] * q_;
      y_ *= growth_;
    }
    pending_ = Pending::nothing;
  }

  [[nodiscard]] const Matrix<Scalar>& whitener() const { return w_; }
  [[nodiscard]] const Vector<Scalar>& dual() const { return y_; }
  [[nodiscard]] const Vector<Scalar>& gradient() const { return g_; }

  /// Working on the factor, rounding grows with the root of M's condition number only.
  [[nodiscard]] Scalar sensitivity() const { return std::sqrt(order()) * factor_.condition(); }
  [[nodiscard]] Scalar cancellation() const { return 0; }

  void aim(UnitVertex v) {
    whiten(v.index);
    leverage_ = z_.squaredNorm();
  }

  /// For any other vertex the barrier itself does the work, at the identity: f is affine invariant.
  void aim(const Vector<Scalar>& v) {
    leverage_.reset();
    if (identity_.size() == 0) identity_ = Matrix<Scalar>::Identity(n_, n_).reshaped();
    direction_ = -identity_;
    for (Index i = 0; i < v.size(); ++i) {
      if (v[i] == 0) continue;
      whiten(i);
      for (Index j = 0; j < n_; ++j) direction_.segment(j * n_, n_) += (v[i] * z_[j]) * z_;
    }
  }

  [[nodiscard]] Scalar local_norm() { return std::sqrt(along(0).curvature); }

  /// Towards a row, the whitened direction zzᵀ − I has the eigenvalue ℓ − 1 once, and otherwise −1.
  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) {
    if (!leverage_) return along_(*f_, identity_, direction_, alpha);
    const Scalar stretch = 1 + alpha * (*leverage_ - 1);
    if (stretch <= 0 || (alpha >= 1 && n_ > 1)) return {};
    const Scalar towards = (*leverage_ - 1) / stretch;
    const Scalar across = n_ > 1 ? 1 / (1 - alpha) : 0;
    return {(order() - 1) * across - towards, (order() - 1) * across * across + towards * towards};
  }

  /// Khachiyan's step.
  [[nodiscard]] std::optional<Scalar> minimizer() const {
    if (!leverage_) return std::nullopt;
    return *leverage_ > order() ? (*leverage_ - order()) / (order() * (*leverage_ - 1)) : 0;
  }

  /// M becomes (1 − α)(M + β aaᵀ) with β = α / (1 − α), and Sherman–Morrison gives the rest.
  Scalar advance(Scalar alpha, const Vector<Scalar>& x) {
    if (!leverage_ || alpha > Scalar{0.5}) return reset(x);
    const Scalar beta = alpha / (1 - alpha);
    const Scalar root = std::sqrt(1 + beta * *leverage_);
    if (root > 100) return reset(x);  // The update would cancel too many digits.
    growth_ = 1 / (1 - alpha);
    q_.noalias() = w_ * z_;
    for (Index j = 0; j < n_; ++j) w_.col(j) -= (beta / (root * (root + 1)) * z_[j]) * q_;
    w_ *= std::sqrt(growth_);
    q_ *= std::sqrt(beta) / root;
    pending_ = Pending::rank_one;
    value_ -= order() * std::log1p(-alpha) + std::log1p(beta * *leverage_);
    return value_;
  }

 private:
  enum class Pending { nothing, rank_one, everything };

  [[nodiscard]] const auto& features() const { return a_->features(); }
  [[nodiscard]] Scalar order() const { return static_cast<Scalar>(n_); }

  /// y = −Σ qqᵀ over the columns q of W, in the data's own coordinates.
  void find_dual() {
    for (Index j = 0; j < n_; ++j) {
      q_ = w_.col(j);
      features().to_data_coordinates(q_);
      for (Index i = 0; i < n_; ++i) turned_(j, i) = q_[i];
    }
    y_.setZero();
    add_gram(turned_, turned_, n_, n_, y_.data());
    for (Index j = 0; j < n_; ++j) {
      for (Index i = j; i < n_; ++i) y_[i * n_ + j] = y_[j * n_ + i] = -y_[j * n_ + i];
    }
  }

  /// z = Wᵀaᵢ.
  void whiten(Index i) {
    features().read(i, row_);
    for (Index j = 0; j < n_; ++j) z_[j] = w_.col(j).dot(row_);
  }

  F* f_;
  A* a_;
  Index n_;
  InformationFactor<Scalar> factor_;  ///< As of the last `reset`.
  Matrix<Scalar> w_, turned_;
  Vector<Scalar> g_, y_, z_, q_, row_, identity_, direction_;
  Along<F> along_;
  std::optional<Scalar> leverage_;  ///< Of the vertex, if it is a single row.
  Scalar value_ = 0;
  Scalar growth_ = 1;
  Pending pending_ = Pending::everything;
};

}  // namespace barrierfw::detail
