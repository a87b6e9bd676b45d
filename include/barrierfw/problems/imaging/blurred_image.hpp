#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/correctors/primal_dual.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"
#include "barrierfw/operators/convolution.hpp"
#include "barrierfw/oracles/linear_term.hpp"
#include "barrierfw/problems/common/solve.hpp"
#include "barrierfw/problems/imaging/counts.hpp"

namespace barrierfw::detail {

/// The h of (1.5). It starts at the best flat image, since the box's centre may be far too bright.
template <Real Scalar>
class ImageTerms : public WithLinearTerm<TotalVariation<Scalar>> {
 public:
  ImageTerms(TotalVariation<Scalar> tv, const Vector<Scalar>& column_sums, Scalar level)
      : WithLinearTerm<TotalVariation<Scalar>>(std::move(tv), column_sums), level_(level) {}

  [[nodiscard]] Vector<Scalar> start() const {
    return Vector<Scalar>::Constant(this->dimension(), level_);
  }

 private:
  Scalar level_;
};

/// The checked data of a deblurring job, which can be solved for any λ.
template <Real Scalar>
class BlurredImage {
 public:
  BlurredImage(DenseView<Scalar> image, const Matrix<Scalar>& kernel, Boundary boundary,
               std::optional<Scalar> max)
      : image_(std::move(image)),
        blur_(image_.rows(), image_.cols(), kernel, boundary),
        gain_(kernel.sum()) {
    require_entries(kernel, Sign::nonnegative, "kernel");
    if (max) require_entry(*max, Sign::positive, "max");
    image_.visit([&](const auto& y) { require_counts(y, "image"); });
    const Vector<Scalar> y = counts(), sums = blur_.column_sums();
    theta_ = y.sum();
    const Scalar least_sum = (sums.array() > 0).select(sums, infinity<Scalar>).minCoeff();
    max_ = max.value_or(theta_ / least_sum);
    // Dimming the brightest pixels together cannot raise TV. So at an optimum one of them explains
    // no more counts than it reaches, and a reflecting border lets it reach each tap four times.
    const auto taps = static_cast<Scalar>((kernel.array() > 0).count());
    const Scalar reach = (boundary == Boundary::reflect ? 4 : 1) * taps * y.maxCoeff();
    brightest_ = std::min(max_, std::min(theta_, reach) / least_sum);
    level_ = std::min(max_, theta_ / sums.sum());
    if (theta_ > 0 && !(std::isnormal(level_) && std::isfinite(max_))) {
      throw Error({"kernel"}, "at its scale, the restored image is out of range");
    }
  }

  [[nodiscard]] Index pixels() const { return blur_.cols(); }
  [[nodiscard]] Scalar theta() const { return theta_; }
  [[nodiscard]] Scalar max() const { return max_; }
  /// The sum of the kernel.
  [[nodiscard]] Scalar gain() const { return gain_; }
  [[nodiscard]] const Convolution<Scalar>& blur() const { return blur_; }

  [[nodiscard]] Vector<Scalar> counts() const {
    Vector<Scalar> y(pixels());
    image_.visit([&](const auto& a) { Matrix<Scalar>::Map(y.data(), a.rows(), a.cols()) = a; });
    return y;
  }

  /// Throws unless `start` is empty, or an image in the box. It names a pixel by row and column.
  void require_start(const Vector<Scalar>& start) const {
    if (start.size() == 0) return;
    require_size(start.size(), pixels(), "start", "pixel");
    const auto x = Matrix<Scalar>::Map(start.data(), image_.rows(), image_.cols());
    require_entries(x, Sign::nonnegative, "start");
    if (Index i = 0, j = 0; x.maxCoeff(&i, &j) > max_ && theta_ > 0) {
      throw Error({"start", i, j}, show(x(i, j)) + " is above the maximum, " + show(max_));
    }
  }

  [[nodiscard]] Result<Scalar> restore(Scalar lambda, Options<Scalar> options,
                                       Stopwatch clock) const {
    if (theta_ == 0) return solve_without_counts(pixels(), pixels(), options, clock);
    const bool fast = is_fast(options);
    const Scalar upper = fast ? brightest_ : max_;
    TotalVariation<Scalar> tv(image_.rows(), image_.cols(), lambda, upper);
    // Near the optimum the cut is at its hardest, and the corrector proves more than it could.
    if (fast) tv.limit_rounds(1);
    Problem problem{LogSum<Scalar>{counts()}, blur_,
                    ImageTerms<Scalar>{std::move(tv), blur_.column_sums(), level_}};
    if (options.start.size() == 0) options.start = fast ? smooth_start(problem) : counts();
    options.start = options.start.cwiseMin(upper);
    return solve(std::move(problem), std::move(options), PrimalDual<Scalar>{steps_a_call()}, clock);
  }

 private:
  /// The back-projected counts, or the flat image where λ is so large that it is the better one.
  template <AnyProblem P>
  Vector<Scalar> smooth_start(P& problem) const {
    Vector<Scalar> back(pixels()), u = problem.barrier.weights() / gain_;
    const auto objective_at = [&](const Vector<Scalar>& x) {
      problem.op.apply(x, u);
      return problem.barrier.value(u) + problem.oracle.value(x);
    };
    problem.op.adjoint(u, back);
    back = (back / gain_).cwiseMin(brightest_);
    const Vector<Scalar> flat = problem.oracle.start();
    return objective_at(back) < objective_at(flat) ? back : flat;
  }

  /// Fewer where steps are slow, since a time limit or an observer acts only between iterations.
  [[nodiscard]] Index steps_a_call() const {
    const double work = static_cast<double>(pixels()) * (blur_.cost() + 30);
    return static_cast<Index>(std::clamp(2.5e9 / work, 10.0, 50.0));
  }

  DenseView<Scalar> image_;
  Convolution<Scalar> blur_;
  Scalar gain_, theta_ = 0, max_ = 0;
  Scalar brightest_ = 0;  ///< A bound that some optimum obeys, at most `max_`.
  Scalar level_ = 0;      ///< Of the best flat image.
};

}  // namespace barrierfw::detail
