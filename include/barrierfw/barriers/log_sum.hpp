#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/log_sum.hpp"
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

  /// The weights are nonnegative, and not all 0.
  template <DenseMatrix M>
  explicit LogSum(const M& weights) : weights_(detail::to_vector<S>(weights, "weights")) {
    detail::require_nonempty(weights.rows(), weights.cols(), "weights");
    detail::require_entries(weights_, detail::Sign::nonnegative, "weights");
    idle_ = detail::idle_rows_of(weights_);
    for (const S weight : weights_) unit_ = weight > 0 ? std::min(unit_, weight) : unit_;
    theta_ = blocks().sum(S{0}, [&](detail::Block b) { return b.of(weights_).sum(); });
    if (theta_ == 0) throw Error({"weights"}, "every weight is 0");
    if (std::isinf(theta_)) throw Error({"weights"}, "their sum overflows");
  }

  [[nodiscard]] Index dimension() const { return weights_.size(); }
  [[nodiscard]] S theta() const { return theta_; }
  /// The smallest positive weight, if that is below 1: only then is f not self-concordant as it is.
  [[nodiscard]] S unit() const { return unit_; }
  [[nodiscard]] const Vector<S>& weights() const { return weights_; }
  [[nodiscard]] const std::vector<Index>& idle_rows() const { return idle_; }

  [[nodiscard]] S value(const Vector<S>& point) const {
    const Vector<S>& u = without_idle(point, 1, u_);
    return blocks().sum(S{0}, [&](detail::Block b) {
      if (!(b.of(u).minCoeff() >= least)) return detail::infinity<S>;
      return -(b.of(weights_) * b.of(u).log()).sum();
    });
  }

  void gradient(const Vector<S>& point, Vector<S>& y) const {
    const Vector<S>& u = without_idle(point, 1, u_);
    blocks().for_each([&](detail::Block b) { b.of(y) = -b.of(weights_) / b.of(u); });
  }

  [[nodiscard]] S local_norm(const Vector<S>& u, const Vector<S>& w) const {
    return std::sqrt(along(u, w, 0).curvature);
  }

  [[nodiscard]] Derivatives<S> along(const Vector<S>& point, const Vector<S>& direction,
                                     S alpha) const {
    using Pair = Eigen::Array<S, 2, 1>;
    const Vector<S>& u = without_idle(point, 1, u_);
    const Vector<S>& w = without_idle(direction, 0, w_);
    const Pair sums = blocks().sum(Pair{0, 0}, [&](detail::Block b) {
      Eigen::Array<S, Eigen::Dynamic, 1, 0, block_size, 1> ratio = b.of(u) + alpha * b.of(w);
      if (!(ratio.minCoeff() >= least)) return Pair{detail::infinity<S>, detail::infinity<S>};
      ratio = b.of(w) / ratio;
      const auto [slope, curvature] = detail::log_sum_derivatives(b.of(weights_), ratio);
      return Pair{slope, curvature};
    });
    return {sums[0], sums[1]};
  }

  /// f*(y) = Σ wⱼ (ln(wⱼ / −yⱼ) − 1). On an idle row yⱼ must be 0.
  [[nodiscard]] S conjugate(const Vector<S>& y) const {
    if (std::ranges::any_of(idle_, [&](Index j) { return y[j] != 0; })) return detail::infinity<S>;
    return value(-y) - value(weights_) - theta_;
  }

  void conjugate_gradient(const Vector<S>& y, Vector<S>& u) const { gradient(y, u); }

  [[nodiscard]] S detail_cancellation(const Vector<S>& u) const {
    return u.maxCoeff() > 2 ? -2 * value(u.cwiseMax(S{1})) : 0;
  }

 private:
  static constexpr int block_size = 1024;
  /// Below the least normal number, 1 / u overflows: the domain ends there.
  static constexpr S least = std::numeric_limits<S>::min();

  [[nodiscard]] detail::Blocks blocks() const { return detail::Blocks(dimension(), 8, block_size); }

  /// `v` with a harmless value on the idle rows, so that the sweeps above need no branch.
  const Vector<S>& without_idle(const Vector<S>& v, S harmless, Vector<S>& copy) const {
    if (idle_.empty()) return v;
    copy = v;
    for (const Index j : idle_) copy[j] = harmless;
    return copy;
  }

  Vector<S> weights_;
  detail::Indices idle_;
  S theta_ = 0;
  S unit_ = 1;
  mutable Vector<S> u_, w_;
};

template <DenseMatrix M>
LogSum(const M&) -> LogSum<ScalarOf<M>>;

static_assert(ConjugateBarrier<LogSum<>> && SeparableBarrier<LogSum<>>);

}  // namespace barrierfw
