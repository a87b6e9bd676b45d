#pragma once

#include <Eigen/Cholesky>
#include <cmath>

#include "barrierfw/structure/log_det.hpp"
#include "barrierfw/structure/separable.hpp"
#include "barrierfw/testing/examiner.hpp"

// The laws of the structure that a barrier can declare, at a point u inside its cone.

namespace barrierfw::testing::detail {

template <SeparableBarrier F, Real Scalar>
void check_separable(F& f, Vector<Scalar> u, Examiner<Scalar>& examiner) {
  const Vector<Scalar>& w = f.weights();
  examiner.require("separable, a weight of at least 0 for each entry",
                   w.size() == u.size() && w.minCoeff() >= 0);
  if (w.size() != u.size()) return;
  const Vector<Scalar> logs = (w.array() > 0).select(u, Scalar{1}).array().log();
  const Scalar allowance = half_digits<Scalar> * (w.sum() + w.dot(logs.cwiseAbs()));
  examiner.equal("separable, f(u) = -sum of w ln u", f.value(u), -w.dot(logs), allowance);
  u = (w.array() > 0).select(u, Scalar{0});
  examiner.equal("separable, an entry of weight 0 is free", f.value(u), -w.dot(logs), allowance);
}

/// Both criteria of a design are read off the Cholesky factor of U = LLᵀ.
template <DesignBarrier F, Real Scalar>
void check_criterion(F& f, const Vector<Scalar>& u, Examiner<Scalar>& examiner) {
  const Index n = f.order();
  examiner.require("criterion, u holds a matrix of its order", u.size() == n * n);
  if (u.size() != n * n) return;
  const auto given = Matrix<Scalar>::Map(u.data(), n, n);
  Matrix<Scalar> factor = (given + given.transpose()) / 2;
  examiner.require("criterion, U is positive definite where f is finite",
                   Eigen::LLT<Eigen::Ref<Matrix<Scalar>>>(factor).info() == Eigen::Success);
  const Scalar value = f.value(u), allowance = half_digits<Scalar> * (f.theta() + std::abs(value));
  if constexpr (LogDetBarrier<F>) {
    examiner.equal("log-det, f(U) = -ln det U", value, -2 * factor.diagonal().array().log().sum(),
                   allowance);
  } else {
    const Matrix<Scalar> white = factor.template triangularView<Eigen::Lower>().solve(f.root());
    examiner.equal("trace of the inverse, f(U) = ln tr(K^T U^-1 K)", value,
                   std::log(white.squaredNorm()), allowance);
  }
}

template <Barrier F, Real Scalar>
void check_barrier_structure([[maybe_unused]] F& f, [[maybe_unused]] const Vector<Scalar>& u,
                             [[maybe_unused]] Examiner<Scalar>& examiner) {
  if constexpr (SeparableBarrier<F>) check_separable(f, u, examiner);
  if constexpr (DesignBarrier<F>) check_criterion(f, u, examiner);
}

}  // namespace barrierfw::testing::detail
