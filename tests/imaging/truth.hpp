#pragma once

#include <vector>

#include "support/random.hpp"
#include "support/reference.hpp"

// The imaging models written out naively, sharing no code with the library.

namespace imaging {

using Eigen::Index, Eigen::MatrixXd, Eigen::VectorXd;
using harness::Random;
using reference::Number;

/// The sizes of three axes, the first running fastest, or a place on them.
using Sizes = Eigen::Array<Index, 3, 1>;

inline Sizes place_of(Index pixel, const Sizes& sizes) {
  return {pixel % sizes[0], pixel / sizes[0] % sizes[1], pixel / sizes[0] / sizes[1]};
}

inline Index pixel_at(const Sizes& place, const Sizes& sizes) {
  return place[0] + sizes[0] * (place[1] + sizes[1] * place[2]);
}

/// The matrix of a convolution.
inline MatrixXd blur_matrix(const Sizes& sizes, const MatrixXd& kernel, const Sizes& taps,
                            bool reflect) {
  const auto inside = [reflect](Index i, Index size) {
    while (i < 0 || i >= size) {
      i = reflect ? (i < 0 ? -1 - i : 2 * size - 1 - i) : (i < 0 ? i + size : i - size);
    }
    return i;
  };
  MatrixXd a = MatrixXd::Zero(sizes.prod(), sizes.prod());
  for (Index pixel = 0; pixel < a.rows(); ++pixel) {
    for (Index tap = 0; tap < kernel.size(); ++tap) {
      const Sizes source = place_of(pixel, sizes) + taps / 2 - place_of(tap, taps);
      a(pixel, pixel_at(source.binaryExpr(sizes, inside), sizes)) += kernel(tap);
    }
  }
  return a;
}

inline MatrixXd blur_matrix(Index height, Index width, const MatrixXd& kernel, bool reflect) {
  return blur_matrix({height, width, 1}, kernel, {kernel.rows(), kernel.cols(), 1}, reflect);
}

/// λ R(x), term by term. The order 0 stands for total variation (4.1).
class NaivePrior {
 public:
  NaivePrior(const Sizes& sizes, int order, Number lambda, Number gamma = 0, Number epsilon = 0)
      : order_(order), gamma_(gamma), epsilon_(epsilon) {
    for (Index p = 0; p < sizes.prod(); ++p) {
      for (Index q = p + 1; q < sizes.prod(); ++q) {
        const Sizes step = place_of(q, sizes) - place_of(p, sizes),
                    third = place_of(q, sizes) + step;
        const auto squared = static_cast<Number>(step.square().sum());
        if (step.abs().maxCoeff() > 1 || (order == 0 && squared > 1)) continue;
        if (order < 2) {
          terms_.push_back({{p}, {q}, lambda / std::sqrt(squared)});
        } else if ((third >= 0).all() && (third < sizes).all()) {
          terms_.push_back({{p, pixel_at(third, sizes)}, {q, q}, lambda / squared / squared});
        }
      }
    }
  }

  /// It adds a subgradient to `g`, if that is given.
  Number operator()(const reference::Vector& x, reference::Vector* g = nullptr) const {
    Number total = 0;
    for (const Term& term : terms_) {
      Number d = 0, sum = 0;
      for (const Index i : term.plus) d += x[i], sum += x[i];
      for (const Index i : term.minus) d -= x[i], sum += x[i];
      const Number sign = d > 0 ? 1 : -1, below = sum + gamma_ * sign * d + epsilon_;
      total += term.weight * (order_ == 0 ? sign * d : d * d / below);
      if (g == nullptr) continue;
      const Number by_sum = order_ == 0 ? 0 : -d * d / below / below;
      const Number by_d = order_ == 0 ? sign : 2 * d / below + by_sum * gamma_ * sign;
      for (const Index i : term.plus) (*g)[i] += term.weight * (by_sum + by_d);
      for (const Index i : term.minus) (*g)[i] += term.weight * (by_sum - by_d);
    }
    return total;
  }

 private:
  struct Term {
    std::vector<Index> plus, minus;
    Number weight;
  };

  int order_;
  Number gamma_, epsilon_;
  std::vector<Term> terms_;
};

/// (4.1), for an image.
inline Number variation(const VectorXd& x, Index height) {
  return NaivePrior({height, x.size() / height, 1}, 0, 1)(x.cast<Number>());
}

/// Σ (uⱼ − yⱼ ln uⱼ) for u = Ax + b, over the counts that are not NaN. It adds the gradient to `g`.
inline Number poisson_loss(const MatrixXd& a, const VectorXd& counts, const reference::Vector& x,
                           const VectorXd& background, reference::Vector* g = nullptr) {
  Number sum = 0;
  for (Index j = 0; j < counts.size(); ++j) {
    if (std::isnan(counts[j])) continue;
    Number u = background[j];
    for (Index i = 0; i < x.size(); ++i) u += a(j, i) * x[i];
    sum += u - (counts[j] > 0 ? counts[j] * std::log(u) : 0);
    const Number slope = 1 - (counts[j] > 0 ? counts[j] / u : 0);
    for (Index i = 0; g != nullptr && i < x.size(); ++i) (*g)[i] += a(j, i) * slope;
  }
  return sum;
}

inline Number poisson_loss(const MatrixXd& a, const VectorXd& counts, const VectorXd& x) {
  return poisson_loss(a, counts, x.cast<Number>(), VectorXd::Zero(counts.size()));
}

/// The least value of a convex `objective(x, &subgradient)` on [0, upper]ⁿ for n ≥ 2, from above,
/// by the ellipsoid method. It runs until its own lower bound is within `accuracy`.
template <class Objective>
Number least_value(Objective objective, Index n, Number upper, Number accuracy) {
  const auto m = static_cast<Number>(n);
  reference::Vector x = reference::Vector::Constant(n, upper / 2);
  reference::Matrix axes = reference::Matrix::Identity(n, n) * upper * std::sqrt(m);
  Number best = HUGE_VALL, bound = -HUGE_VALL;
  while (best - bound > accuracy) {
    reference::Vector g = reference::Vector::Zero(n);
    Number value = HUGE_VALL;
    if (Index i = 0; x.minCoeff(&i) <= 0) {
      g[i] = -1;
    } else if (x.maxCoeff(&i) > upper) {
      g[i] = 1;
    } else {
      value = objective(x, &g);
    }
    reference::Vector cut = axes.transpose().lazyProduct(g);
    best = std::min(best, value);
    if (value < HUGE_VALL) bound = std::max(bound, value - cut.norm());
    cut.normalize();
    const reference::Vector move = axes.lazyProduct(cut);
    x -= move / (m + 1);
    axes += (std::sqrt((m - 1) / (m + 1)) - 1) * move.lazyProduct(cut.transpose());
    axes *= m / std::sqrt(m * m - 1);
  }
  return best;
}

/// Uniform entries, each 0 with the chance `zeros`.
inline MatrixXd with_zeros(Random& random, Index rows, Index cols, double zeros) {
  const MatrixXd entries = random.uniforms(rows, cols);
  return (random.uniforms(rows, cols).array() < zeros).select(0, entries);
}

}  // namespace imaging
