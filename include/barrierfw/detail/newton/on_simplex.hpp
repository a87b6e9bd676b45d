#pragma once

#include <algorithm>

#include "barrierfw/detail/newton/matrix_free_newton.hpp"

namespace barrierfw::detail {

/// A model f(Ax) on the unit simplex, as a `BoxModel`. It borrows the model.
///
/// By homogeneity the sum constraint can go: φ(x) = f(Ax) + θ Σxᵢ has its minimum over x ≥ 0 on the
/// simplex, and rescaling any x onto the simplex lowers φ. So a method leaves x off the simplex by
/// a factor near 1, which the caller divides out.
template <MatrixFreeModel Model>
class OnSimplex {
 public:
  using Scalar = typename Model::Scalar;
  static constexpr Scalar forcing = Scalar(0.1), caution = 20;

  OnSimplex(Model& model, Scalar theta) : model_(&model), theta_(theta) {}

  [[nodiscard]] Index size() const { return model_->size(); }
  [[nodiscard]] Scalar unit() const { return model_->unit(); }
  [[nodiscard]] Scalar upper() const { return infinity<Scalar>; }

  void gradient(Vector<Scalar>& g) {
    model_->gradient(g);
    g.array() += theta_;
  }

  [[nodiscard]] Standing<Scalar> standing(const Vector<Scalar>& x, const Vector<Scalar>& g,
                                          Scalar /*goal*/, Vector<Scalar>& /*scratch*/) const {
    const Scalar gap = (theta_ - g.minCoeff()) * x.sum() - theta_;
    return {gap, std::min(gap / theta_, Scalar{1})};
  }

  void hessian_product(const Vector<Scalar>& p, Vector<Scalar>& out) {
    model_->hessian_product(p, out);
  }
  void hessian_diagonal(Vector<Scalar>& diagonal) { model_->hessian_diagonal(diagonal); }

  /// The model, if it is a `MatrixModel`.
  [[nodiscard]] Model& matrix_model() const
    requires requires { &Model::independent; }
  {
    return *model_;
  }

  void aim(const Vector<Scalar>& direction) {
    model_->aim(direction);
    linear_ = theta_ * direction.sum();
  }

  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) {
    const auto [slope, curvature] = model_->along(alpha);
    return {slope + linear_, curvature};
  }

  void advance(Scalar alpha) { model_->advance(alpha); }

  /// EM steps, x ← x ∘ (−∇f) / θ. They are cheap, always descend, and settle the large scales.
  void multiplicative_steps(Vector<Scalar>& x, int count, const Interrupt& interrupted) {
    Vector<Scalar> step(x.size());
    for (int taken = 0; taken < count && !interrupted(); ++taken) {
      model_->gradient(step);
      if (step.maxCoeff() > 0) return;  // The operator has negative entries.
      step = x.cwiseProduct(step / -theta_) - x;
      model_->aim(step);
      if (!(model_->along(1).slope < infinity<Scalar>)) return;
      model_->advance(1);
      x += step;
    }
  }

 private:
  Model* model_;
  Scalar theta_, linear_ = 0;
};

}  // namespace barrierfw::detail
