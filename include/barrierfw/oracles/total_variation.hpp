#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/total_variation/grid_cut.hpp"

namespace barrierfw {

/// h(x) = λ TV(x) on the box 0 ≤ x ≤ M, for an image that lies in x column by column, or a volume.
/// TV is the anisotropic total variation (4.1), which does not wrap around. `WithLinearTerm`
/// completes the h of (1.5).
///
/// The oracle's problem (4.4) is an integral over the level sets of x, each with the same cost. So
/// it has a solution in {0, M}ᴺ, and one minimum cut takes the place of the linear program (4.6).
template <Real S = double>
class TotalVariation {
 public:
  using Scalar = S;

  /// For an image of two axes. `upper` is M.
  TotalVariation(Index height, Index width, std::type_identity_t<S> lambda,
                 std::type_identity_t<S> upper)
      : TotalVariation(detail::shape_of(height, width, "image"), lambda, upper) {}

  /// For up to eight axes.
  TotalVariation(Shape shape, std::type_identity_t<S> lambda, std::type_identity_t<S> upper)
      : shape_(std::move(shape)), lambda_(lambda), upper_(upper), cut_(checked_cut()) {}

  /// Lets `minimize` give up after this many rounds, each a few sweeps over the image. It then
  /// answers 0, with a `slack` that its flow proves, and the next call goes on from that flow.
  void limit_rounds(Index rounds) { most_rounds_ = rounds; }

  /// Lets `minimize` give up in the same way, between two rounds, once `interrupted` says so.
  void interrupt_by(Interrupt interrupted) { interrupted_ = std::move(interrupted); }

  [[nodiscard]] Index dimension() const { return shape_.pixels(); }
  /// Of the image.
  [[nodiscard]] const Shape& shape() const { return shape_; }
  /// The size along the first axis.
  [[nodiscard]] Index height() const { return shape_[0]; }
  /// The number of lines along the first axis.
  [[nodiscard]] Index width() const { return dimension() / height(); }
  /// λ.
  [[nodiscard]] S lambda() const { return lambda_; }
  /// M.
  [[nodiscard]] S upper() const { return upper_; }
  [[nodiscard]] S slack() const { return slack_; }

  /// A chequerboard attains it.
  [[nodiscard]] S variation() const {
    Index edges = 0;
    for (Index axis = 0; axis < shape_.axes(); ++axis)
      edges += dimension() - dimension() / shape_[axis];
    return lambda_ * upper_ * static_cast<S>(edges);
  }

  /// The centre of the box.
  [[nodiscard]] Vector<S> start() const { return Vector<S>::Constant(dimension(), upper_ / 2); }

  [[nodiscard]] S value(const Vector<S>& x) const {
    const Index length = height();
    const auto lines = Matrix<S>::Map(x.data(), length, width());
    return lambda_ * detail::Blocks(width(), 4 * length, 8).sum(S{0}, [&](detail::Block b) {
      const auto own = lines.middleCols(b.first, b.count);
      S sum = (own.topRows(length - 1) - own.bottomRows(length - 1)).cwiseAbs().sum();
      for (Index axis = 1; axis < shape_.axes(); ++axis) {
        const Index apart = shape_.stride(axis) / length, size = shape_[axis];
        for (Index j = b.first; j < b.first + b.count; ++j) {
          if (j / apart % size + 1 < size)
            sum += (lines.col(j) - lines.col(j + apart)).cwiseAbs().sum();
        }
      }
      return sum;
    });
  }

  /// Ties go to 0.
  void minimize(const Vector<S>& cost, Vector<S>& v) const {
    const bool minimal = cut_.solve(cost, most_rounds_, interrupted_);
    for (Index i = 0; i < v.size(); ++i) v[i] = minimal && cut_.chosen(i) ? upper_ : 0;
    slack_ = minimal ? 0 : upper_ * cut_.shortfall();
  }

  [[nodiscard]] bool contains(const Vector<S>& x) const { return !objection(x); }

  [[nodiscard]] std::optional<Error> objection(const Vector<S>& x) const {
    return detail::outside_range(x, upper_);
  }

  void snap(Vector<S>& x) const { x = x.cwiseMax(S{0}).cwiseMin(upper_); }

 private:
  [[nodiscard]] detail::GridCut<S> checked_cut() const {
    if (shape_.axes() == 0 || shape_.axes() > detail::GridCut<S>::most_axes) {
      throw Error({"shape"}, "total variation needs from 1 to 8 axes");
    }
    if (dimension() > detail::GridCut<S>::most_pixels) {
      throw Error({"image"}, "it has 2^30 pixels or more, which is beyond the limit");
    }
    detail::require_entry(lambda_, detail::Sign::nonnegative, "lambda");
    detail::require_entry(upper_, detail::Sign::nonnegative, "upper");
    return {shape_, lambda_};
  }

  Shape shape_;
  S lambda_, upper_;
  Index most_rounds_ = std::numeric_limits<Index>::max();
  Interrupt interrupted_;
  mutable detail::GridCut<S> cut_;
  mutable S slack_ = 0;
};

static_assert(Oracle<TotalVariation<>>);

}  // namespace barrierfw
