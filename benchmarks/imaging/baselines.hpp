#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/core/options.hpp"
#include "barrierfw/core/result.hpp"
#include "barrierfw/core/stopwatch.hpp"
#include "barrierfw/operators/matrix.hpp"
#include "imaging/instances.hpp"

// The methods that section 4.2.1 compares, for  min L(z) = −Σ Yⱼ ln (Az)ⱼ  on the simplex (1.10).
// They use the library's own kernels, allocate nothing as they go, and take no logarithm that
// neither they nor an observer needs.

namespace bench {

/// L at one point at a time.
class Likelihood {
 public:
  Likelihood(const Eigen::SparseMatrix<double>& system, const Eigen::VectorXd& counts)
      : op_(system), f_(counts), u_(op_.rows()), y_(op_.rows()), gradient_(op_.cols()) {}

  void move_to(const Eigen::VectorXd& z) {
    op_.apply(z, u_);
    value_.reset();
  }
  [[nodiscard]] double theta() const { return f_.theta(); }
  [[nodiscard]] double value() {
    if (!value_) value_ = f_.value(u_);
    return *value_;
  }

  /// Brings `gradient` up to date, and returns Frank and Wolfe's gap, which it gives for nothing.
  double differentiate() {
    f_.gradient(u_, y_);
    op_.adjoint(y_, gradient_);
    return -gradient_.minCoeff() - theta();
  }
  [[nodiscard]] const Eigen::VectorXd& gradient() const { return gradient_; }

 private:
  barrierfw::SparseOperator<> op_;
  barrierfw::LogSum<> f_;
  Eigen::VectorXd u_, y_, gradient_;
  std::optional<double> value_;
};

/// The step (4.11): the point of the simplex that minimises ⟨g, ·⟩ + smoothness · D_r(·, z).
///
/// It is 1 / (cᵢ + t), with c = 1 / z + g / smoothness and the t at which that sums to 1. The
/// sum's reciprocal is concave in t and nearly linear, so Newton's method on it rises to the root
/// in a few steps. By Jensen's inequality, the t that centres g with weights z² is just below it.
inline void bregman_step(const Eigen::VectorXd& z, const Eigen::VectorXd& g, double smoothness,
                         Eigen::VectorXd& next) {
  const double centre = g.dot(z.cwiseAbs2()) / z.squaredNorm();
  next = z.array().inverse() + (g.array() - centre) * (1 / smoothness);
  next = (next.array() + std::max(0.0, 1 - next.minCoeff())).inverse();
  double sum = next.sum();
  for (int k = 0; k < 100 && sum > 1 + 1e-13; ++k, sum = next.sum()) {
    next.array() /= 1 + sum * (sum - 1) / next.squaredNorm() * next.array();
  }
  next *= 1 / sum;
}

/// Cover's EM (4.13): one pass an iteration.
struct Em {
  void step(Likelihood& likelihood, Eigen::VectorXd& z) const {
    // Weights that decay into the subnormal numbers would slow every product many times over.
    constexpr double negligible = 1e-200;
    z = (z.cwiseProduct(likelihood.gradient()) * (-1 / likelihood.theta())).cwiseMax(negligible);
    likelihood.move_to(z);
  }
};

/// RSGM-Fixed: the relatively smooth gradient method with the step 1 / θ.
class RsgmFixed {
 public:
  void step(Likelihood& likelihood, Eigen::VectorXd& z) {
    bregman_step(z, likelihood.gradient(), likelihood.theta(), next_);
    z.swap(next_);
    likelihood.move_to(z);
  }

 private:
  Eigen::VectorXd next_;
};

/// RSGM-LSBack: each iteration halves the smoothness constant, then doubles it until the model
/// bounds L at the new point. By (4.10), θ always does.
class RsgmBacktracking {
 public:
  void step(Likelihood& likelihood, Eigen::VectorXd& z) {
    const Eigen::VectorXd& g = likelihood.gradient();
    const double before = likelihood.value();
    for (fraction_ = std::max(fraction_ / 2, 1e-16);; fraction_ *= 2) {
      const double smoothness = fraction_ * likelihood.theta();
      bregman_step(z, g, smoothness, next_);
      likelihood.move_to(next_);
      ratio_ = next_.array() / z.array();
      const double model =
          before + g.dot(next_ - z) + smoothness * (ratio_ - 1 - ratio_.log()).sum();
      if (likelihood.value() <= model || fraction_ >= 1) break;
    }
    z.swap(next_);
  }

 private:
  double fraction_ = 1;  ///< The smoothness constant over θ.
  Eigen::VectorXd next_;
  Eigen::ArrayXd ratio_;
};

/// Runs one of these methods as `pet_reconstruction` runs its own: the start, the answer and the
/// objective are in emissions, though an observer's x is z. Some bin must see each voxel.
template <class Method>
  requires requires(Method method, Likelihood& likelihood, Eigen::VectorXd& z) {
    method.step(likelihood, z);
  }
barrierfw::Result<> solve_by(const PetInstance& pet, const barrierfw::Options<>& options) {
  const barrierfw::Stopwatch clock;
  const double theta = pet.counts.sum(), target = options.tolerance.value_or(1e-8) * theta;
  const Eigen::VectorXd scales =
      theta / (pet.system.transpose() * Eigen::VectorXd::Ones(pet.counts.size())).array();
  const Eigen::SparseMatrix<double> system = pet.system * scales.asDiagonal();
  Eigen::VectorXd z = Eigen::VectorXd::Ones(scales.size());
  if (options.start.size() > 0) z = options.start.cwiseQuotient(scales);
  z /= z.sum();

  Likelihood likelihood(system, pet.counts);
  likelihood.move_to(z);
  barrierfw::Result<> result{{.theta = theta}};
  for (Method method;; method.step(likelihood, z), ++result.iterations) {
    result.gap = likelihood.differentiate();
    result.seconds = clock.seconds();
    if (options.observer) {
      options.observer({result.iterations, result.seconds, likelihood.value() + theta, result.gap,
                        theta, z, result.y});
    }
    if (result.gap <= target || result.iterations >= options.max_iterations ||
        result.seconds >= options.time_limit)
      break;
  }
  using enum barrierfw::Status;
  result.status = result.gap <= target                   ? converged
                  : result.seconds >= options.time_limit ? time_limit
                                                         : iteration_limit;
  result.objective = likelihood.value() + theta;
  result.x = z.cwiseProduct(scales);
  return result;
}

}  // namespace bench
