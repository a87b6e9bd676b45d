#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <type_traits>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/total_variation/grid_cut.hpp"

namespace barrierfw {

/// h(x) = λ TV(x) on the box 0 ≤ x ≤ M, for an image that lies in x column by column. TV is the
/// anisotropic total variation (4.1), which does not wrap around. `WithLinearTerm` completes the h
/// of (1.5).
///
/// The oracle's problem (4.4) is an integral over the level sets of x, each with the same cost. So
/// it has a solution in {0, M}ᴺ, and one minimum cut takes the place of the linear program (4.6).
template <Real S = double>
class TotalVariation {
 public:
  using Scalar = S;

  TotalVariation(Index height, Index width, std::type_identity_t<S> lambda,
                 std::type_identity_t<S> upper)
      : height_(height), width_(width), lambda_(lambda), upper_(upper), cut_(checked_cut()) {}

  /// Lets `minimize` give up after this many rounds, each a few sweeps over the image. It then
  /// answers 0, with a `slack` that its flow proves, and the next call goes on from that flow.
  void limit_rounds(Index rounds) { most_rounds_ = rounds; }

  [[nodiscard]] Index dimension() const { return height_ * width_; }
  [[nodiscard]] Index height() const { return height_; }
  [[nodiscard]] Index width() const { return width_; }
  [[nodiscard]] S lambda() const { return lambda_; }
  [[nodiscard]] S upper() const { return upper_; }
  [[nodiscard]] S slack() const { return slack_; }

  /// A chequerboard attains it.
  [[nodiscard]] S variation() const {
    return lambda_ * upper_ * static_cast<S>(2 * dimension() - height_ - width_);
  }

  /// The centre of the box.
  [[nodiscard]] Vector<S> start() const { return Vector<S>::Constant(dimension(), upper_ / 2); }

  [[nodiscard]] S value(const Vector<S>& x) const {
    const auto image = Matrix<S>::Map(x.data(), height_, width_);
    return lambda_ * detail::Blocks(width_, 4 * height_, 8).sum(S{0}, [&](detail::Block b) {
      const auto own = image.middleCols(b.first, b.count);
      const Index pairs = std::min(b.count, width_ - 1 - b.first);
      return (own.topRows(height_ - 1) - own.bottomRows(height_ - 1)).cwiseAbs().sum() +
             (own.leftCols(pairs) - image.middleCols(b.first + 1, pairs)).cwiseAbs().sum();
    });
  }

  /// Ties go to 0.
  void minimize(const Vector<S>& cost, Vector<S>& v) const {
    const bool minimal = cut_.solve(cost, most_rounds_);
    for (Index i = 0; i < dimension(); ++i) v[i] = minimal && cut_.chosen(i) ? upper_ : 0;
    slack_ = minimal ? 0 : upper_ * cut_.shortfall();
  }

  [[nodiscard]] bool contains(const Vector<S>& x) const { return !objection(x); }

  [[nodiscard]] std::optional<Error> objection(const Vector<S>& x) const {
    const S limit = upper_ * (1 + 8 * detail::epsilon<S>);
    for (Index i = 0; i < dimension(); ++i) {
      if (x[i] >= 0 && x[i] <= limit) continue;
      return Error({"x", i}, detail::show(x[i]) + " is outside [0, " + detail::show(upper_) + "]");
    }
    return std::nullopt;
  }

  void snap(Vector<S>& x) const { x = x.cwiseMax(S{0}).cwiseMin(upper_); }

 private:
  [[nodiscard]] detail::GridCut<S> checked_cut() const {
    detail::require_nonempty(height_, width_, "image");
    if (height_ > detail::GridCut<S>::most_pixels / width_) {
      throw Error({"image"}, "it has 2^30 pixels or more, which is beyond the limit");
    }
    detail::require_entry(lambda_, detail::Sign::nonnegative, "lambda");
    detail::require_entry(upper_, detail::Sign::nonnegative, "upper");
    return {height_, width_, lambda_};
  }

  Index height_, width_;
  S lambda_, upper_;
  Index most_rounds_ = std::numeric_limits<Index>::max();
  mutable detail::GridCut<S> cut_;
  mutable S slack_ = 0;
};

static_assert(Oracle<TotalVariation<>>);

}  // namespace barrierfw
