#pragma once

#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

/// f(Ax) as a Newton method sees it: a function of `size()` variables, at a point that it moves.
///
///   gradient(g)     the gradient; call it first at each new point
///   aim(d)          sets the direction
///   along(α)        the `Derivatives` along it
///   advance(α)      moves along it
///   unit()          the barrier's `unit`
template <class M>
concept LocalModel = requires(M& model, Vector<typename M::Scalar>& v, typename M::Scalar alpha) {
  { model.size() } -> std::convertible_to<Index>;
  model.gradient(v);
  model.aim(v);
  { model.along(alpha) } -> std::same_as<Derivatives<typename M::Scalar>>;
  model.advance(alpha);
  { model.unit() } -> std::convertible_to<typename M::Scalar>;
};

/// A model that can form its Hessian on some variables, with entries good to `M::hessian_noise`.
template <class M>
concept DenseModel = LocalModel<M> && requires(M& model, const Indices& subset) {
  { model.hessian(subset) } -> std::same_as<Matrix<typename M::Scalar>>;
  M::hessian_noise;
};

/// A model that can multiply by its Hessian, and give its diagonal.
template <class M>
concept MatrixFreeModel = LocalModel<M> && requires(M& model, Vector<typename M::Scalar>& v) {
  model.hessian_product(v, v);
  model.hessian_diagonal(v);
};

/// Whether φ(α) < φ(0), for φ the model along its direction plus a term of slope `linear`.
///
/// Near the optimum φ changes by less than its own rounding, so this compares slopes instead: by
/// convexity, φ(α) − φ(0) ≤ ½α (φ′(½α) + φ′(α)).
template <LocalModel Model, Real Scalar = typename Model::Scalar>
bool descends(Model& model, Scalar linear, Scalar alpha, Derivatives<Scalar> at_alpha) {
  const Scalar slope = at_alpha.slope + linear;
  if (slope <= 0) return true;
  return slope < infinity<Scalar> && slope + model.along(alpha / 2).slope + linear < 0;
}

}  // namespace barrierfw::detail
