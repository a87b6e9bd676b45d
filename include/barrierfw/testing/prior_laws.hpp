#pragma once

#include <cmath>

#include "barrierfw/structure/smooth_penalty.hpp"
#include "barrierfw/testing/examiner.hpp"

namespace barrierfw::testing {

namespace detail {

/// The laws of a `SmoothPrior` at a positive x. Derivatives are held to central differences.
template <SmoothPrior R, Real Scalar>
void check_prior_at(const R& prior, const Vector<Scalar>& x, Examiner<Scalar>& examiner) {
  const Scalar step = std::cbrt(epsilon<Scalar>), blur = 200 * step;
  const Vector<Scalar> zero = Vector<Scalar>::Zero(x.size());
  const Vector<Scalar> d = x.cwiseProduct(examiner.gaussian(x.size()));
  const auto gradient = [&](const Vector<Scalar>& point) {
    Vector<Scalar> g = zero;
    prior.add_gradient(point, g);
    return g;
  };
  const auto times_hessian = [&](const Vector<Scalar>& p) {
    Vector<Scalar> product = zero;
    prior.add_hessian_product(x, p, product);
    return product;
  };
  const Vector<Scalar> ahead = x + step * d, behind = x - step * d, curved = times_hessian(d);
  const Scalar value = prior.value(x), slope = gradient(x).dot(d);
  const Scalar size = std::abs(value) + gradient(x).cwiseProduct(d).cwiseAbs().sum();

  examiner.at_most("prior, least at 0", prior.value(zero), value, half_digits<Scalar> * size);
  examiner.equal("prior, gradient", slope, (prior.value(ahead) - prior.value(behind)) / (2 * step),
                 blur * size);
  examiner.equal("prior, slope", prior.slope(behind, d, step), slope, half_digits<Scalar> * size);
  examiner.at_most("prior, Hessian product",
                   (curved - (gradient(ahead) - gradient(behind)) / (2 * step)).norm(), 0,
                   blur * (curved.norm() + gradient(x).norm()));
  examiner.at_most("prior, convexity", 0, curved.dot(d), half_digits<Scalar> * size);

  Index i = 0;
  d.maxCoeff(&i);
  Vector<Scalar> diagonal = zero;
  prior.add_hessian_diagonal(x, diagonal);
  examiner.equal("prior, Hessian diagonal", diagonal[i],
                 times_hessian(Vector<Scalar>::Unit(x.size(), i))[i],
                 half_digits<Scalar> * diagonal.norm());
}

}  // namespace detail

/// Checks a prior's derivatives, its convexity and that it is least at 0, at points near 1.
template <SmoothPrior R>
Report check_prior(const R& prior, const Trials& trials = {}) {
  using Scalar = typename R::Scalar;
  detail::Examiner<Scalar> examiner(trials);
  for (int trial = 0; trial < trials.count; ++trial) {
    const Vector<Scalar> x = (examiner.gaussian(prior.dimension()) / 2).array().exp();
    detail::check_prior_at(prior, x, examiner);
  }
  return examiner.report;
}

}  // namespace barrierfw::testing
