#pragma once

#include <Eigen/SVD>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

#include "barrierfw/problems/design/continuous_design.hpp"
#include "barrierfw/problems/design/design_rounds.hpp"

namespace barrierfw {

/// The ellipsoid (p − center)ᵀ shape (p − center) ≤ 1. It contains every point, whatever the
/// status. `x` has a weight for each point, and the objective is (1.16) on the rows (1, p).
template <Real Scalar = double>
struct EllipsoidResult : Result<Scalar> {
  Vector<Scalar> center{};  ///< The centre of the ellipsoid.
  /// Empty if its entries, the inverse squares of lengths, are beyond the range of `Scalar`.
  Matrix<Scalar> shape{};
  Matrix<Scalar> axes{};         ///< The unit axes, as columns, longest first.
  Vector<Scalar> semi_axes{};    ///< Their half-lengths.
  Scalar log_volume = 0;         ///< The logarithm of its volume.
  Scalar log_volume_gap = 0;     ///< At most this much above the least possible.
  std::vector<Index> support{};  ///< The points that hold it in place.
};

namespace detail {

/// ln of the volume of the unit ball, by V(d) = 2π V(d − 2) / d.
template <Real Scalar>
Scalar log_ball_volume(Index dimension) {
  Scalar sum = dimension % 2 == 0 ? 0 : std::numbers::ln2_v<Scalar>;
  for (Index d = dimension; d > 1; d -= 2) {
    sum += std::log(2 * std::numbers::pi_v<Scalar> / static_cast<Scalar>(d));
  }
  return sum;
}

/// Reads the ellipsoid off the weights x.
///
/// With the intercept first, the factor of the information matrix is R = [1 cᵀ; 0 C]: c is the
/// weighted mean and CᵀC the covariance. A point's leverage is 1 + ‖C⁻ᵀ(p − c)‖², so the greatest,
/// θ + gap, says how far the covariance ellipsoid must grow to hold them all.
template <Real Scalar>
void describe_ellipsoid(const Features<Scalar>& features, EllipsoidResult<Scalar>& result) {
  const Index d = features.order() - 1;
  const auto dimension = static_cast<Scalar>(d);
  InformationFactor<Scalar> factor(d + 1);
  factor.compute(features, result.x);
  const Matrix<Scalar>& r = factor.factor();
  const Vector<Scalar>& scale = features.scale();
  const Matrix<Scalar> whitener = scale.asDiagonal() * factor.whitener().block(1, 1, d, d);
  result.center = features.origin() + (r.row(0).tail(d).transpose() / r(0, 0)).cwiseQuotient(scale);

  // Room for the rounding of the centre, and of the quadratic form when a user evaluates it.
  const Scalar slip =
      epsilon<Scalar> *
      result.center.cwiseAbs().dot(squared_rows<Scalar>(factor.whitener().block(1, 1, d, d))
                                       .cwiseSqrt()
                                       .cwiseProduct(scale));
  const Scalar blur = (dimension + 8) * epsilon<Scalar> * factor.condition() * factor.condition();
  const Scalar radius = (std::sqrt(dimension + result.gap) + slip) * std::sqrt(1 + blur);

  const Matrix<Scalar> root = whitener / radius;
  result.shape = product(root, root.transpose());
  if (!result.shape.allFinite() ||
      result.shape.diagonal().minCoeff() < std::numeric_limits<Scalar>::min()) {
    result.shape.resize(0, 0);
  }
  const Matrix<Scalar> spread = r.bottomRightCorner(d, d) * scale.cwiseInverse().asDiagonal();
  const Eigen::JacobiSVD<Matrix<Scalar>, Eigen::NoQRPreconditioner> svd(spread,
                                                                        Eigen::ComputeFullV);
  result.axes = svd.matrixV();
  result.semi_axes = radius * svd.singularValues();
  result.log_volume =
      log_ball_volume<Scalar>(d) + dimension * std::log(radius) - result.objective / 2;
  // No enclosing ellipsoid is smaller than the covariance ellipsoid of radius √d.
  result.log_volume_gap = dimension * std::log(radius / std::sqrt(dimension));
}

/// The weights of the points, once they are found to span.
template <Real Scalar>
Result<Scalar> ellipsoid_weights(const OuterProducts<Scalar>& op, Options<Scalar> options) {
  Watch watch(options, op.cols(), op.rows());
  const SpanningRows<Scalar> spanning(op.features(), watch);
  if (!spanning.complete() && !spanning.cut_short()) {
    throw Error({"points"}, "the points span " + std::to_string(spanning.rank() - 1) + " of " +
                                std::to_string(op.order() - 1) +
                                " dimensions, so no enclosing ellipsoid has the least volume");
  }
  return continuous_design(LogDet<Scalar>(op.order()), op, spanning, std::move(options));
}

template <Real Scalar>
EllipsoidResult<Scalar> shared_ellipsoid(DenseView<Scalar> points, Options<Scalar> options) {
  const DesignModel<Scalar> model{.intercept = true};
  DesignRounds<Scalar> rounds(std::move(points), model, std::move(options));
  const CandidatePool<Scalar>& pool = rounds.pool();
  EllipsoidResult<Scalar> result{rounds.run(
      LogDet<Scalar>(pool.features().order()),
      [&](Options<Scalar> inner) { return ellipsoid_weights(pool.op(), std::move(inner)); })};
  describe_ellipsoid(pool.features(), result);
  result.x = pool.own_part(result.x);
  return result;
}

template <Real Scalar>
EllipsoidResult<Scalar> solve_ellipsoid(DenseView<Scalar> points, Options<Scalar> options) {
  const Stopwatch clock = options.clock.value_or(Stopwatch{});
  options.clock = clock;
  EllipsoidResult<Scalar> result;
  if (options.ranks.alone()) {
    const OuterProducts<Scalar> op(std::move(points), Intercept::yes);
    result = {ellipsoid_weights(op, std::move(options))};
    describe_ellipsoid(op.features(), result);
  } else {
    result = together_on(options.ranks, {points.rows(), {"points", "start"}},
                         [&] { return shared_ellipsoid(std::move(points), std::move(options)); });
  }
  result.support = support_of(result.x);
  result.seconds = clock.seconds();
  return result;
}

}  // namespace detail

/// The ellipsoid of least volume that contains the rows of `points`.
template <DenseMatrix M, Real Scalar = ScalarOf<M>>
EllipsoidResult<Scalar> enclosing_ellipsoid(const M& points, Options<ScalarOf<M>> options = {}) {
  return detail::solve_ellipsoid(detail::DenseView<Scalar>(points), std::move(options));
}

}  // namespace barrierfw
