#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/newton/local_model.hpp"

namespace barrierfw::detail {

/// Affine-scaling Newton–CG for a model on the unit simplex, in the memory of a few vectors.
///
/// By homogeneity the sum constraint can go: φ(x) = f(Ax) + θ Σxᵢ has its minimum over x ≥ 0 on the
/// simplex, and rescaling any x onto the simplex lowers φ. With g = ∇φ, the step solves
/// (∇²f + diag(max(g, 0) / x)) d = −g, which is Newton's method for the conditions xᵢgᵢ = 0.
template <MatrixFreeModel Model>
class MatrixFreeNewton {
 public:
  using Scalar = typename Model::Scalar;

  static constexpr int most_products = 100;

  /// x is left off the simplex by a factor near 1.
  MatrixFreeNewton(Model& model, Scalar theta, Vector<Scalar>& x, Interrupt interrupted)
      : model_(&model), theta_(theta), x_(&x), interrupted_(std::move(interrupted)) {
    for (Vector<Scalar>* v : {&g_, &diagonal_, &d_, &step_, &product_}) v->resize(x.size());
  }

  /// EM steps, x ← x ∘ (−∇f) / θ. They are cheap, always descend, and settle the large scales.
  void multiplicative_steps(int count) {
    for (int step = 0; step < count && !interrupted_(); ++step) {
      model_->gradient(g_);
      if (g_.maxCoeff() > 0) return;  // The operator has negative entries.
      step_ = x_->cwiseProduct(g_ / -theta_) - *x_;
      model_->aim(step_);
      if (!(model_->along(1).slope < infinity<Scalar>)) return;
      move();
    }
  }

  /// Newton steps until the gap is at most `goal`, or at most `most_steps` of them. It gives up,
  /// and returns false, if a step needs more than `patience` products: a sign of ill conditioning.
  bool run(Scalar goal, int most_steps, int patience = most_products) {
    for (int step = 0; step < most_steps && !interrupted_(); ++step) {
      model_->gradient(g_);
      const Scalar gap = -g_.minCoeff() * x_->sum() - theta_;
      if (step > 0 && gap <= goal) break;
      g_.array() += theta_;
      model_->hessian_diagonal(diagonal_);
      if (!solve_for_direction(std::min(gap / theta_, Scalar{1}), patience)) return false;
      if (!search()) break;
    }
    return true;
  }

 private:
  /// Conjugate gradients, preconditioned by the diagonal. A variable at 0 that wants to stay there
  /// has an infinite diagonal entry, and so takes no part.
  ///
  /// With more variables than the data can tell apart the Hessian is singular, so its diagonal
  /// grows by the fraction `damping`, as in Levenberg and Marquardt's method.
  bool solve_for_direction(Scalar damping, int patience) {
    const auto x = x_->array();
    const auto stays = g_.array() > 0 && x * diagonal_.array() <= epsilon<Scalar> * g_.array();
    const Vector<Scalar> barrier =
        (stays || g_.array() <= 0).select(Scalar{0}, g_.array() / x) + damping * diagonal_.array();
    const Vector<Scalar> inverse = stays.select(Scalar{0}, (diagonal_ + barrier).array().inverse());

    Vector<Scalar> residual = -g_;
    Vector<Scalar> p = inverse.cwiseProduct(residual);
    Scalar size = residual.dot(p);
    const Scalar enough = size * forcing * forcing;
    d_.setZero();
    for (int k = 0; k < most_products && size > enough && !interrupted_(); ++k) {
      if (k == patience) return false;
      model_->hessian_product(p, product_);
      product_ += barrier.cwiseProduct(p);
      const Scalar curvature = p.dot(product_);
      if (!(curvature > 0)) break;
      d_ += (size / curvature) * p;
      residual -= (size / curvature) * product_;
      const Scalar before = std::exchange(size, residual.dot(inverse.cwiseProduct(residual)));
      p = inverse.cwiseProduct(residual) + (size / before) * p;
    }
    d_ = stays.select(-x, d_.array());
    return true;
  }

  /// Backtracks along the direction, bent so that no variable shrinks more than 50-fold. One that
  /// is on its way out, and too small to matter to its own gradient, goes to exactly 0.
  bool search() {
    const auto x = x_->array();
    for (Scalar length = 1; length > Scalar(1e-6) && !interrupted_(); length /= 2) {
      const auto wanted = length * d_.array();
      const auto leaves = wanted < Scalar(-0.9) * x && 3 * x * diagonal_.array() < g_.array();
      step_ = leaves.select(-x, wanted.max(Scalar(-0.98) * x));
      if (!(g_.dot(step_) < 0)) continue;
      model_->aim(step_);
      if (!descends(*model_, theta_ * step_.sum(), Scalar{1}, model_->along(1))) continue;
      move();
      return true;
    }
    return false;
  }

  void move() {
    model_->advance(1);
    *x_ += step_;
  }

  static constexpr Scalar forcing = Scalar(0.1);

  Model* model_;
  Scalar theta_;
  Vector<Scalar>* x_;
  Interrupt interrupted_;
  Vector<Scalar> g_, diagonal_, d_, step_, product_;
};

}  // namespace barrierfw::detail
