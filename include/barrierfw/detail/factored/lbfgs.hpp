#pragma once

#include <algorithm>
#include <array>

#include "barrierfw/core/hermitian.hpp"

namespace barrierfw::detail {

/// The limited-memory BFGS estimate of an inverse Hessian, on matrices.
template <RealOrComplex Entry>
class Lbfgs {
 public:
  using Scalar = RealOf<Entry>;
  using Point = Matrix<Entry>;

  /// Takes in a step, the change in the gradient over it, and the change in the preconditioned
  /// gradient. A step without positive curvature teaches nothing.
  void learn(const Point& step, const Point& change, const Point& scaled_change) {
    const Scalar curvature = inner(step, change), length = inner(change, scaled_change);
    if (!(curvature > 0 && length > 0)) return;
    Pair& pair = at(pairs_, count_++ % memory);
    pair.step = step;
    pair.change = change;
    pair.scaled_change = scaled_change;
    pair.curvature = curvature;
    scale_ = curvature / length;
  }

  /// The quasi-Newton direction, by the two-loop recursion. The preconditioner is linear, so the
  /// first loop can run on `scaled`, the preconditioned gradient, without calling it again.
  void direction(const Point& gradient, const Point& scaled, Point& d) {
    const Index oldest = std::max<Index>(0, count_ - memory);
    rest_ = gradient;
    d = scaled;
    for (Index k = count_ - 1; k >= oldest; --k) {
      Pair& pair = at(pairs_, k % memory);
      pair.share = inner(pair.step, rest_) / pair.curvature;
      rest_ -= pair.share * pair.change;
      d -= pair.share * pair.scaled_change;
    }
    d *= -scale_;
    for (Index k = oldest; k < count_; ++k) {
      const Pair& pair = at(pairs_, k % memory);
      d -= (pair.share + inner(pair.change, d) / pair.curvature) * pair.step;
    }
  }

 private:
  static constexpr Index memory = 8;

  struct Pair {
    Point step, change, scaled_change;
    Scalar curvature = 0, share = 0;
  };

  std::array<Pair, memory> pairs_;
  Point rest_;
  Index count_ = 0;
  Scalar scale_ = 1;
};

}  // namespace barrierfw::detail
