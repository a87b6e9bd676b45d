#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/operators/function_operator.hpp"
#include "barrierfw/operators/with_offset.hpp"
#include "barrierfw/oracles/linear_term.hpp"
#include "barrierfw/oracles/relative_difference.hpp"
#include "barrierfw/oracles/smooth_penalty.hpp"
#include "barrierfw/oracles/total_variation.hpp"
#include "barrierfw/problems/common/job.hpp"
#include "barrierfw/problems/imaging/recorded_counts.hpp"

// The one model of both imaging jobs:
//
//     minimise  Σ (uⱼ − yⱼ ln uⱼ) + λ R(x − floor)   over floor ≤ x ≤ max,   u = Ax + b,
//
// where j runs over the counts that are not masked.

namespace barrierfw::detail {

/// The data of the model. A is behind a `FunctionOperator`, so that the solver is compiled once for
/// a convolution and for every kind of scanner.
template <Real Scalar>
struct PoissonImage {
  FunctionOperator<Scalar> system;
  Shape shape;                 ///< Of x.
  Vector<Scalar> counts;       ///< NaN where masked.
  Vector<Scalar> background;   ///< Empty for 0.
  Vector<Scalar> sensitivity;  ///< The column sums of A, over the rows that are not masked.
  Scalar max;
  Scalar brightest;  ///< At most `max`: a bound that some optimum with total variation obeys.
  Ranks ranks{};     ///< Each has its own rows of A, and their counts and background.

  [[nodiscard]] Scalar theta() const { return ranks.sum(observed(counts).sum()); }
  /// Of the flat image that explains all the counts.
  [[nodiscard]] Scalar level() const { return theta() / sensitivity.sum(); }

  /// Call it when counts have been masked.
  void update_sensitivity() {
    system.adjoint((!counts.array().isNaN()).template cast<Scalar>(), sensitivity);
    ranks.add_up(sensitivity);
    sensitivity = sensitivity.cwiseMax(Scalar{0});
  }

  /// u.
  [[nodiscard]] Vector<Scalar> means(const Vector<Scalar>& x) const {
    Vector<Scalar> u(system.rows());
    system.apply(x, u);
    if (background.size() > 0) u += background;
    return u;
  }
};

/// It borrows the operator.
template <LinearOperator A>
FunctionOperator<typename A::Scalar> products_of(A& a, const Ranks& ranks = {}) {
  using V = Vector<typename A::Scalar>;
  return {a.rows(), a.cols(), [&a](const V& x, V& u) { a.apply(x, u); },
          [&a](const V& y, V& g) { a.adjoint(y, g); }, ranks};
}

/// λ R, and the floor that it is measured from.
template <Real Scalar>
struct Regulariser {
  Prior prior = Prior::none;
  Scalar lambda = 0, gamma = 0, epsilon = 0, floor = 0;

  [[nodiscard]] bool is_relative() const {
    return prior == Prior::smooth || prior == Prior::curvature;
  }
};

/// The regulariser that a job's model names, with the defaults filled in and λ still 0 if it is to
/// be chosen. `level` is the image's mean level.
template <class Model, Real Scalar>
Regulariser<Scalar> regulariser_of(const Model& model, Prior prior, Scalar level) {
  Regulariser<Scalar> named{prior, model.lambda.value_or(0)};
  require_entry(named.lambda, Sign::nonnegative, "lambda");
  if (prior == Prior::none && named.lambda > 0)
    throw Error({"lambda"}, "there is no prior to weigh");
  if (!named.is_relative()) {
    if (!model.gamma && !model.epsilon) return named;
    throw Error({model.gamma ? "gamma" : "epsilon"}, "it is for the priors smooth and curvature");
  }
  named.gamma = model.gamma.value_or(prior == Prior::smooth ? 2 : 0);
  named.epsilon = model.epsilon.value_or((level > 0 ? level : 1) / 1000);
  require_entry(named.gamma, Sign::nonnegative, "gamma");
  require_entry(named.epsilon, Sign::positive, "epsilon");
  return named;
}

/// The h of (1.5). It starts at the best flat image, since the box's centre may be far too bright.
template <Real Scalar>
class ImageTerms : public WithLinearTerm<TotalVariation<Scalar>> {
 public:
  using Structure = Declares<ImageTerms, tag::LinearTerm>;

  ImageTerms(TotalVariation<Scalar> tv, const Vector<Scalar>& sensitivity, Scalar level)
      : WithLinearTerm<TotalVariation<Scalar>>(std::move(tv), sensitivity), level_(level) {}

  [[nodiscard]] Vector<Scalar> start() const {
    return Vector<Scalar>::Constant(this->dimension(), std::min(level_, this->base().upper()));
  }

 private:
  Scalar level_;
};

/// Adds the floor to the iterates that the observer sees. An interim report goes without it,
/// because it comes when the corrector's memory is at its peak.
template <Real Scalar>
void observe_above(Options<Scalar>& options, Scalar floor) {
  if (!options.observer) return;
  options.observer = [observer = std::move(options.observer), floor](const Progress<Scalar>& now) {
    if (now.interim) return observer(now);
    const Vector<Scalar> x = now.x.array() + floor;
    return observer({now.iteration, now.seconds, now.objective, now.gap, now.theta, x, now.y});
  };
}

/// Solves for x − floor, with the floor's light already in the background. The problem's parts take
/// the place of the data, so that no image is held twice.
template <Real Scalar, Oracle H>
Result<Scalar> solve_with(H h, PoissonImage<Scalar>& data, Scalar constant,
                          Options<Scalar> options) {
  data.sensitivity = {};
  if (options.start.size() > 0) h.snap(options.start);
  Problem problem{LogSum<Scalar>{observed(data.counts), data.ranks},
                  WithOffset{data.system, data.background}, std::move(h), constant};
  data.counts = data.background = {};
  return solve(std::move(problem), std::move(options));
}

/// Solves the model. A start is clipped to the domain.
template <Real Scalar>
Result<Scalar> restore(PoissonImage<Scalar> data, const Regulariser<Scalar>& r,
                       Options<Scalar> options) {
  const Index pixels = data.system.cols(), bins = data.system.rows();
  if (!data.ranks.alone()) options.ranks = data.ranks;
  Watch watch(options, pixels, bins);
  const Scalar theta = data.theta(), level = data.level();
  if (r.floor > 0) {
    data.background = data.means(Vector<Scalar>::Constant(pixels, r.floor));
    options.start.array() -= r.floor;
    observe_above(options, r.floor);
  }
  const Scalar constant =
      data.ranks.sum(data.background.size() == 0
                         ? 0
                         : data.counts.array().isNaN().select(Scalar{0}, data.background).sum());
  Result<Scalar> result;
  if (theta == 0 || !(level < infinity<Scalar>)) {
    // With no counts there is no barrier, and with no sensitivity x does not matter.
    result.x.setZero(pixels);
    result.y.setZero(bins);
    result.objective = constant;
    if (theta > 0) {
      const LogSum<Scalar> f{observed(data.counts), data.ranks};
      const Vector<Scalar> u = data.means(result.x);
      result.objective += f.value(u);
      f.gradient(u, result.y);
    }
    result.theta = theta;
    result.rounding = 16 * epsilon<Scalar> * (std::abs(result.objective) + constant + theta);
    result = known_answer(std::move(result), watch);
  } else if (r.prior == Prior::tv) {
    const Scalar room = data.max - r.floor;
    TotalVariation<Scalar> tv(data.shape, r.lambda,
                              options.is_fast() ? std::min(room, data.brightest) : room);
    if (!options.is_fast()) tv.interrupt_by(watch);
    result = solve_with(ImageTerms<Scalar>{std::move(tv), data.sensitivity, level}, data, constant,
                        std::move(options));
  } else {
    const RelativeDifference<Scalar> prior(
        data.shape,
        {r.lambda, r.gamma, r.is_relative() ? r.epsilon : 1, r.prior == Prior::curvature ? 2 : 1});
    result =
        solve_with(SmoothPenalty{prior, std::move(data.sensitivity), theta, data.max - r.floor},
                   data, constant, std::move(options));
  }
  if (r.floor > 0) result.x = (result.x.array() + r.floor).min(data.max);
  return result;
}

}  // namespace barrierfw::detail
