#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/log_sum.hpp"
#include "barrierfw/detail/ranks/guard.hpp"
#include "barrierfw/structure/separable.hpp"

namespace barrierfw {

/// f(u) = −Σ wⱼ ln uⱼ on the positive orthant, with θ = Σ wⱼ.
///
/// A row of weight 0 is idle: it leaves the barrier, and its uⱼ is free.
template <Real S = double>
class LogSum {
 public:
  using Scalar = S;
  using Structure = Declares<LogSum, tag::Separable>;

  /// Every weight is 1.
  explicit LogSum(Index dimension) : LogSum(Vector<S>::Ones(std::max<Index>(dimension, 0))) {}

  /// The weights are nonnegative, and not all 0. With `ranks` they are this rank's share, which may
  /// be empty, and making the barrier is collective, as is every number that it computes.
  template <DenseMatrix M>
  explicit LogSum(const M& weights, Ranks ranks = {}) : ranks_(std::move(ranks)) {
    if (!ranks_.any(weights.size() > 0))
      detail::require_nonempty(weights.rows(), weights.cols(), "weights");
    detail::together_on(ranks_, {weights.size(), {"weights"}}, [&] {
      weights_ = detail::to_vector<S>(weights, "weights");
      detail::require_entries(weights_, detail::Sign::nonnegative, "weights");
    });
    has_idle_ = dimension() > 0 && weights_.minCoeff() == 0;
    for (const S weight : weights_) unit_ = weight > 0 ? std::min(unit_, weight) : unit_;
    unit_ = ranks_.min(unit_);
    theta_ = ranks_.sum(blocks().sum(S{0}, [&](detail::Block b) { return b.of(weights_).sum(); }));
    if (theta_ == 0) throw Error({"weights"}, "every weight is 0");
    if (std::isinf(theta_)) throw Error({"weights"}, "their sum overflows");
  }

  [[nodiscard]] Index dimension() const { return weights_.size(); }
  [[nodiscard]] S theta() const { return theta_; }
  /// The smallest positive weight, if that is below 1: only then is f not self-concordant as it is.
  [[nodiscard]] S unit() const { return unit_; }
  /// Those that share out the terms.
  [[nodiscard]] const Ranks& ranks() const { return ranks_; }
  /// The weights w.
  [[nodiscard]] const Vector<S>& weights() const { return weights_; }
  /// The rows of weight 0. They are listed at the first call.
  [[nodiscard]] const std::vector<Index>& idle_rows() const {
    if (has_idle_ && idle_.empty()) idle_ = detail::idle_rows_of(weights_);
    return idle_;
  }

  [[nodiscard]] S value(const Vector<S>& point) const {
    return ranks_.sum(blocks().sum(S{0}, [&](detail::Block b) {
      Part copy;
      const auto u = without_idle(b, point, 1, copy);
      if (!(u.minCoeff() >= least)) return detail::infinity<S>;
      return -(b.of(weights_) * u.log()).sum();
    }));
  }

  void gradient(const Vector<S>& point, Vector<S>& y) const {
    blocks().for_each([&](detail::Block b) {
      Part copy;
      b.of(y) = -b.of(weights_) / without_idle(b, point, 1, copy);
    });
  }

  [[nodiscard]] S local_norm(const Vector<S>& u, const Vector<S>& w) const {
    return std::sqrt(along(u, w, 0).curvature);
  }

  [[nodiscard]] Derivatives<S> along(const Vector<S>& point, const Vector<S>& direction,
                                     S alpha) const {
    using Pair = Eigen::Array<S, 2, 1>;
    const Pair sums = blocks().sum(Pair{0, 0}, [&](detail::Block b) {
      Part point_copy, direction_copy;
      const auto w = without_idle(b, direction, 0, direction_copy);
      Part ratio = without_idle(b, point, 1, point_copy) + alpha * w;
      if (!(ratio.minCoeff() >= least)) return Pair{detail::infinity<S>, detail::infinity<S>};
      ratio = w / ratio;
      const auto [slope, curvature] = detail::log_sum_derivatives(b.of(weights_), ratio);
      return Pair{slope, curvature};
    });
    const auto [slope, curvature] = ranks_.sum(sums[0], sums[1]);
    return {slope, curvature};
  }

  /// f*(y) = Σ wⱼ (ln(wⱼ / −yⱼ) − 1). On an idle row yⱼ must be 0.
  [[nodiscard]] S conjugate(const Vector<S>& y) const {
    if (ranks_.any(has_idle_ && (weights_.array() == 0 && y.array() != 0).any()))
      return detail::infinity<S>;
    const S at_y = value(-y);
    return at_y - value(weights_) - theta_;
  }

  void conjugate_gradient(const Vector<S>& y, Vector<S>& u) const { gradient(y, u); }

  [[nodiscard]] S detail_cancellation(const Vector<S>& u) const {
    return ranks_.any(u.size() > 0 && u.maxCoeff() > 2) ? -2 * value(u.cwiseMax(S{1})) : 0;
  }

 private:
  static constexpr int block_size = 1024;
  /// Below the least normal number, 1 / u overflows: the domain ends there.
  static constexpr S least = std::numeric_limits<S>::min();

  [[nodiscard]] detail::Blocks blocks() const { return detail::Blocks(dimension(), 8, block_size); }

  using Part = Eigen::Array<S, Eigen::Dynamic, 1, 0, block_size, 1>;

  /// A block of `v` with a harmless value on the idle rows, so that the sweeps above need no
  /// branch.
  Eigen::Map<const Part> without_idle(detail::Block b, const Vector<S>& v, S harmless,
                                      Part& copy) const {
    const S *values = v.data() + b.first, *weights = weights_.data() + b.first;
    if (!has_idle_) return {values, b.count};
    copy.resize(b.count);
    S* chosen = copy.data();
    for (Index j = 0; j < b.count; ++j) {
      const S value = values[j];
      chosen[j] = weights[j] == 0 ? harmless : value;
    }
    return {chosen, b.count};
  }

  Vector<S> weights_;
  Ranks ranks_;
  S theta_ = 0;
  S unit_ = 1;
  bool has_idle_ = false;
  mutable detail::Indices idle_;
};

template <DenseMatrix M>
LogSum(const M&, Ranks = {}) -> LogSum<ScalarOf<M>>;

static_assert(ConjugateBarrier<LogSum<>> && SeparableBarrier<LogSum<>>);

}  // namespace barrierfw
