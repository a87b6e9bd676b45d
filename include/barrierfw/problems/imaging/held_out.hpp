#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>
#include <vector>

#include "barrierfw/problems/imaging/poisson_image.hpp"

namespace barrierfw::detail {

/// How well a regulariser predicts counts that it was not shown.
template <Real Scalar>
struct Trial {
  Regulariser<Scalar> regulariser;
  Eigen::ArrayXd losses{};               ///< One for each hidden count.
  std::vector<Vector<Scalar>> images{};  ///< One for each fold.
  double surplus = 0;  ///< The fraction by which the means exceed the counts, in all.
  Ranks ranks{};       ///< Each has the losses of its own counts.

  [[nodiscard]] double loss() const { return ranks.sum(losses.sum()); }

  /// Whether it predicts better than `other`, by more than `margin` standard errors.
  [[nodiscard]] bool beats(const Trial& other, double margin = 0) const {
    const auto gains = other.losses - losses;
    const auto [gain, squares] = ranks.sum(gains.sum(), gains.square().sum());
    return gain > margin * std::sqrt(squares);
  }
};

/// Cross-validation of a `PoissonImage`. Each fold hides another seventh of the counts, the same
/// ones every time, and is restored roughly from the rest.
template <Real Scalar>
class HeldOut {
 public:
  /// Small data gets up to `parts` folds, so that they hold about `effort` counts in all. `noise`
  /// is the relative noise of a typical pixel.
  HeldOut(PoissonImage<Scalar> data, Index effort, double noise, Interrupt interrupted)
      : data_(std::move(data)),
        bins_(data_.ranks.sum(data_.counts.size())),
        hidden_(static_cast<std::size_t>(std::clamp<Index>(effort / bins_, 1, parts))),
        noise_(noise),
        interrupted_(std::move(interrupted)) {
    std::mt19937 random(1);
    random.discard(static_cast<std::size_t>(data_.ranks.before(data_.counts.size())));
    for (Index j = 0; j < data_.counts.size(); ++j) {
      const auto fold = static_cast<Index>(random() % parts);
      if (fold >= std::ssize(hidden_) || std::isnan(data_.counts[j])) continue;
      at(hidden_, fold).push_back(j);
      ++own_;
    }
    size_ = data_.ranks.sum(own_);
  }

  /// The number of hidden counts.
  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] bool interrupted() const { return interrupted_(); }
  [[nodiscard]] double level() const { return static_cast<double>(data_.level()); }
  /// The λ at which a prior is about as strong as the noise.
  [[nodiscard]] double unit() const {
    return noise_ * static_cast<double>(data_.sensitivity.mean());
  }

  /// Starts from the images of `near`, if it has any. A trial that is cut short beats no other.
  [[nodiscard]] Trial<Scalar> test(const Regulariser<Scalar>& regulariser,
                                   const Trial<Scalar>& near) const {
    Trial<Scalar> trial{regulariser, Eigen::ArrayXd::Constant(own_, infinity<double>), near.images,
                        0, data_.ranks};
    trial.images.resize(hidden_.size());
    Index scored = 0;
    for (std::size_t fold = 0; fold < hidden_.size() && !interrupted(); ++fold) {
      PoissonImage<Scalar> shown = data_;
      for (const Index j : hidden_[fold]) shown.counts[j] = masked<Scalar>;
      shown.update_sensitivity();
      if (!(shown.sensitivity.sum() > 0) && !data_.ranks.any(shown.background.size() > 0)) continue;
      Vector<Scalar>& x = trial.images[fold];
      x = restore(std::move(shown), regulariser, rough(regulariser, std::move(x))).x;
      if (interrupted()) break;
      const Vector<Scalar> means = data_.means(x);
      for (const Index j : hidden_[fold]) trial.losses[scored++] = loss(data_.counts[j], means[j]);
      const Scalar explained =
          data_.ranks.sum(data_.counts.array().isNaN().select(Scalar{0}, means).sum());
      trial.surplus +=
          static_cast<double>(explained / data_.theta() - 1) / static_cast<double>(hidden_.size());
    }
    return trial;
  }

 private:
  static constexpr Index parts = 7;

  /// The β-divergence for β = 1.5. The Poisson deviance (β = 1) would let a dark
  /// sky outvote the stars, and the squared error (β = 2) leaves the vote to a few bright pixels.
  [[nodiscard]] double loss(Scalar count, Scalar mean) const {
    const double u = std::max(static_cast<double>(mean / typical_), 0.0);
    const auto y = static_cast<double>(count / typical_);
    return (std::sqrt(u) * (u - 3 * y) + 2 * y * std::sqrt(y)) / 3;
  }

  /// A solve must be just fine enough to feel a step in λ. The gap of a smooth prior is of the size
  /// of the gradient, while that of total variation is close to the error in F.
  [[nodiscard]] Options<Scalar> rough(const Regulariser<Scalar>& r, Vector<Scalar> start) const {
    const double strength =
        std::min(static_cast<double>(r.lambda / (2 + r.gamma / 2)) / unit(), 0.1);
    const double tolerance = r.prior == Prior::tv ? 2e-3 * noise_ * noise_ : strength * noise_ / 8;
    return {.tolerance = tolerance,
            .max_iterations = r.prior == Prior::tv ? 3 : 1,
            .start = std::move(start),
            .observer = [this](const Progress<Scalar>&) { return !interrupted(); }};
  }

  PoissonImage<Scalar> data_;
  Index bins_;  ///< Of all the ranks.
  std::vector<Indices> hidden_;
  Index own_ = 0, size_ = 0;  ///< The hidden counts of this rank, and of all.
  double noise_;
  Scalar typical_ = data_.theta() / static_cast<Scalar>(bins_);
  Interrupt interrupted_;
};

}  // namespace barrierfw::detail
