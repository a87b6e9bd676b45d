#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"
#include "barrierfw/operators/convolution.hpp"
#include "barrierfw/oracles/linear_term.hpp"
#include "barrierfw/oracles/total_variation.hpp"
#include "barrierfw/problems/common/job.hpp"

namespace barrierfw::detail {

/// The h of (1.5). It starts at the best flat image, since the box's centre may be far too bright.
template <Real Scalar>
class ImageTerms : public WithLinearTerm<TotalVariation<Scalar>> {
 public:
  using Structure = Declares<ImageTerms, tag::LinearTerm>;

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

  [[nodiscard]] Result<Scalar> restore(Scalar lambda, Options<Scalar> options) const {
    if (theta_ == 0) {  // There is no barrier then, and F ≥ 0 = F(0).
      Watch watch(options);
      const Vector<Scalar> zeros = Vector<Scalar>::Zero(pixels());
      return known_answer<Scalar>({{.y = zeros}, zeros}, watch);
    }
    const bool fast = options.is_fast();
    const Scalar upper = fast ? brightest_ : max_;
    TotalVariation<Scalar> tv(image_.rows(), image_.cols(), lambda, upper);
    Problem problem{LogSum<Scalar>{counts()}, blur_,
                    ImageTerms<Scalar>{std::move(tv), blur_.column_sums(), level_}};
    if (options.start.size() == 0) options.start = fast ? smooth_start(problem) : counts();
    options.start = options.start.cwiseMin(upper);
    return solve(std::move(problem), std::move(options));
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

  DenseView<Scalar> image_;
  Convolution<Scalar> blur_;
  Scalar gain_, theta_ = 0, max_ = 0;
  Scalar brightest_ = 0;  ///< A bound that some optimum obeys, at most `max_`.
  Scalar level_ = 0;      ///< Of the best flat image.
};

}  // namespace barrierfw::detail
