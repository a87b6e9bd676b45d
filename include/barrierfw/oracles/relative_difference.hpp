#pragma once

#include <type_traits>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/priors/stencils.hpp"

namespace barrierfw {

/// The constants of a `RelativeDifference`.
template <Real Scalar = double>
struct DifferenceWeights {
  Scalar lambda = 1;   ///< λ ≥ 0, the weight of the whole prior.
  Scalar gamma = 0;    ///< γ ≥ 0. The larger it is, the less an edge costs beside noise.
  Scalar epsilon = 1;  ///< ε > 0, in the unit of x. Below it, differences count as absolute.
  int order = 1;       ///< 1 for differences of two pixels, and 2 for second differences of three.
};

/// A `SmoothPrior` for an image or a volume x ≥ 0:  λ Σ w (a − b)² / (a + b + γ |a − b| + ε).
///
/// Of order 1 it is the relative difference prior: a and b are two neighbours, each pair once,
/// diagonals included, and w is 1 over their distance. Of order 2, for three pixels p, q, r in a
/// row, a = p + r and b = 2q, and w is 1 over the fourth power of their spacing. No term crosses
/// the border. The prior scales with the brightness as Poisson variance does, so one λ suits both
/// the dark and the bright parts of an image.
template <Real S = double>
class RelativeDifference {
 public:
  using Scalar = S;  ///< The type of the pixels.

  /// For an image of this shape.
  RelativeDifference(const Shape& shape, const DifferenceWeights<S>& weights)
      : weights_(checked(shape, weights)),
        stencils_(shape, weights.order, weights.order == 1 ? S{1} : S{4}) {}

  /// The number of pixels.
  [[nodiscard]] Index dimension() const { return stencils_.shape().pixels(); }
  /// That of the image.
  [[nodiscard]] const Shape& shape() const { return stencils_.shape(); }

  /// The prior at x.
  [[nodiscard]] S value(const Vector<S>& x) const {
    return sum(S{0}, [x = x.data()](const Lens& lens, auto at) {
      const auto here = lens.sides(at, x);
      return ((here.a - here.b) * lens.term(here).ratio).eval();
    });
  }

  /// The derivative of α ↦ value(x + α d).
  [[nodiscard]] S slope(const Vector<S>& x, const Vector<S>& d, S alpha) const {
    return sum(S{0}, [x = x.data(), d = d.data(), alpha](const Lens& lens, auto at) {
      const auto from = lens.sides(at, x), move = lens.sides(at, d);
      const auto rise =
          lens.term(decltype(from){from.a + alpha * move.a, from.b + alpha * move.b}).gradient();
      return (rise.a * move.a + rise.b * move.b).eval();
    });
  }

  /// Adds the gradient at x to g.
  void add_gradient(const Vector<S>& x, Vector<S>& g) const {
    scatter(g, [x = x.data()](const Lens& lens, auto at) {
      return lens.term(lens.sides(at, x)).gradient();
    });
  }

  /// Adds the product of the Hessian at x with p.
  void add_hessian_product(const Vector<S>& x, const Vector<S>& p, Vector<S>& product) const {
    scatter(product, [x = x.data(), p = p.data()](const Lens& lens, auto at) {
      const auto term = lens.term(lens.sides(at, x));
      const auto root = term.hessian_root(), move = lens.sides(at, p);
      const auto along = (2 * term.inverse * (root.a * move.a + root.b * move.b)).eval();
      return decltype(root){along * root.a, along * root.b};
    });
  }

  /// Adds the diagonal of the Hessian at x.
  void add_hessian_diagonal(const Vector<S>& x, Vector<S>& diagonal) const {
    scatter(diagonal, [x = x.data()](const Lens& lens, auto at) {
      const auto term = lens.term(lens.sides(at, x));
      const auto root = term.hessian_root();
      return decltype(root){2 * term.inverse * root.a.square(),
                            2 * term.inverse * root.b.square() * lens.order};
    });
  }

 private:
  using Run = typename detail::Stencils<S>::Run;

  /// A number for each of the two sides a and b of some terms.
  template <class Values>
  struct Sides {
    Values a, b;
  };

  /// Some terms (a − b)² / D, by 1 / D and r = (a − b) / D. Each member is computed in place, since
  /// GCC would copy a named register through memory, at twice the cost.
  template <class Values>
  struct Term {
    Term(const Sides<Values>& sides, S gamma, S epsilon)
        : inverse((sides.a + sides.b + gamma * (sides.a - sides.b).abs() + epsilon).inverse()),
          ratio((sides.a - sides.b) * inverse),
          rest(1 - gamma * ratio.abs()) {}

    Values inverse, ratio;
    Values rest;  ///< 1 − γ |r|.

    [[nodiscard]] Sides<Values> gradient() const {
      return {ratio * (1 + rest - ratio), ratio * (-1 - rest - ratio)};
    }
    /// The Hessian of a term has rank one: it is 2 / D times the outer product of this.
    [[nodiscard]] Sides<Values> hessian_root() const { return {rest - ratio, -rest - ratio}; }
  };

  /// Reads the terms of one run from arrays that lie as the image does.
  struct Lens {
    Index first, step, last;
    S order, gamma, epsilon;

    template <class At>
    [[nodiscard]] Sides<typename At::Values> sides(At at, const S* image) const {
      const S* pixel = image + first;
      return {at(pixel) + (order - 1) * at(pixel + last), order * at(pixel + step)};
    }

    template <class Values>
    [[nodiscard]] Term<Values> term(const Sides<Values>& sides) const {
      return {sides, gamma, epsilon};
    }
  };

  static DifferenceWeights<S> checked(const Shape& shape, const DifferenceWeights<S>& weights) {
    if (shape.axes() == 0) throw Error({"shape"}, "a prior needs the shape of the image");
    detail::require_entry(weights.lambda, detail::Sign::nonnegative, "lambda");
    detail::require_entry(weights.gamma, detail::Sign::nonnegative, "gamma");
    detail::require_entry(weights.epsilon, detail::Sign::positive, "epsilon");
    if (weights.order != 1 && weights.order != 2) throw Error({"order"}, "it must be 1 or 2");
    return weights;
  }

  [[nodiscard]] Lens lens_for(const Run& run) const {
    return {
        run.first,      run.step,        weights_.order * run.step, static_cast<S>(weights_.order),
        weights_.gamma, weights_.epsilon};
  }

  /// λ Σ w terms(lens, lanes).
  template <class Terms>
  S sum(S zero, Terms terms) const {
    if (weights_.lambda == 0) return 0;
    return weights_.lambda * stencils_.sum(zero, [&](const Run& run) {
      const auto own = [terms, lens = lens_for(run)](auto at) { return terms(lens, at); };
      return run.weight * detail::sum_lanes<S>({0, run.count, 0}, own);
    });
  }

  /// Adds λ w terms(lens, lanes), derivatives by the two sides, to the pixels that make them up.
  template <class Terms>
  void scatter(Vector<S>& out, Terms terms) const {
    if (weights_.lambda == 0) return;
    stencils_.scatter(out, [&](const Run& run, S* outer, S* inner) {
      const S weight = weights_.lambda * run.weight;
      const auto fill = [=, lens = lens_for(run)](auto at) {
        const auto sides = terms(lens, at);
        at.store(outer, weight * sides.a);
        at.store(inner, weight * lens.order * sides.b);
      };
      // The last register overlaps the one before, which is quicker than finishing one by one.
      constexpr Index lanes = detail::lane_count<S>;
      const Index rest = run.count > lanes ? run.count % lanes : 0;
      detail::for_lanes<S>({0, run.count - rest, 0}, fill);
      if (rest > 0) detail::for_lanes<S>({run.count - lanes, lanes, 0}, fill);
    });
  }

  DifferenceWeights<S> weights_;
  detail::Stencils<S> stencils_;
};

}  // namespace barrierfw
