#pragma once

#include <algorithm>
#include <cmath>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/newton/atom_model.hpp"
#include "barrierfw/detail/newton/dense_newton.hpp"

namespace barrierfw {

/// The corrector for any problem: it minimises F over the convex hull of the vertices met so far,
/// by Newton's method on their weights. On a polytope this converges linearly or better, once the
/// vertices of the optimal face fit into `capacity`. It stores each vertex and its image under A.
template <Real Scalar = double>
class FullCorrection {
 public:
  /// Beyond `capacity` atoms, the two lightest are merged into one.
  explicit FullCorrection(Index capacity = 300) : capacity_(capacity) {
    if (capacity < 2) throw Error({"capacity"}, "it must be at least 2");
  }

  /// Minimises over the vertices met so far.
  template <class I>
  bool correct(const I& iterate, Vector<Scalar>& x) {
    auto& problem = iterate.problem();
    Vector<Scalar> vertex = Vector<Scalar>::Zero(x.size());
    detail::add_vertex(vertex, Scalar{1}, iterate.vertex());
    weights_ *= 1 - iterate.step_size();
    add(problem, vertex, iterate.step_size());
    if (!describes(iterate)) {
      weights_.setZero();
      add(problem, x, 1);
    }

    detail::Region<Scalar> simplex(values_, weights_);
    detail::AtomModel model(problem.barrier, images_, weights_);
    const Scalar goal = std::max(iterate.target() / 4, iterate.gap() / 100);
    Vector<Scalar> multiplier = Vector<Scalar>::Zero(1);
    detail::DenseNewton(model, simplex, multiplier)
        .run(goal, {simplex.size(), simplex.size()}, iterate);

    weights_ = simplex.values / simplex.values.sum();
    x.noalias() = atoms_ * weights_;
    detail::snap(problem.oracle, x);
    shed();
    return true;
  }

 private:
  /// Whether the atoms' weights are as good as the iterate. They are not at first, nor after a
  /// refusal, nor where h is curved, so that Σ weightᵢ h(atomᵢ) overestimates it.
  template <class I>
  bool describes(const I& iterate) const {
    auto& problem = iterate.problem();
    if (std::abs(weights_.sum() - 1) > 64 * detail::epsilon<Scalar>) return false;
    const Scalar f = problem.barrier.value(images_ * weights_), h = values_.dot(weights_);
    const Scalar size = problem.barrier.theta() + std::abs(f) + std::abs(h);
    const Scalar excess = f + h + problem.constant - iterate.objective();
    return std::isfinite(f) && excess <= 16 * detail::epsilon<Scalar> * size;
  }

  template <class P>
  void add(P& problem, const Vector<Scalar>& atom, Scalar weight) {
    Index k = 0;
    while (k < weights_.size() && atoms_.col(k) != atom) ++k;
    if (k == weights_.size()) {
      Vector<Scalar> image(problem.op.rows());
      problem.op.apply(atom, image);
      resize(atom.size(), image.size(), k + 1);
      atoms_.col(k) = atom;
      images_.col(k) = image;
      values_[k] = problem.oracle.value(atom);
      weights_[k] = 0;
    }
    weights_[k] += weight;
  }

  /// Drops the atoms of weight 0, and merges others to stay within the capacity.
  void shed() {
    while (weights_.size() > capacity_ || weights_.minCoeff() == 0) {
      const Index last = weights_.size() - 1;
      Index lightest = 0;
      weights_.minCoeff(&lightest);
      swap(lightest, last);
      weights_.head(last).minCoeff(&lightest);
      if (weights_[last] > 0) {
        weights_[lightest] += weights_[last];
        const Scalar share = weights_[last] / weights_[lightest];
        atoms_.col(lightest) += share * (atoms_.col(last) - atoms_.col(lightest));
        images_.col(lightest) += share * (images_.col(last) - images_.col(lightest));
        values_[lightest] += share * (values_[last] - values_[lightest]);
      }
      resize(atoms_.rows(), images_.rows(), last);
    }
  }

  void swap(Index a, Index b) {
    atoms_.col(a).swap(atoms_.col(b));
    images_.col(a).swap(images_.col(b));
    std::swap(values_[a], values_[b]);
    std::swap(weights_[a], weights_[b]);
  }

  void resize(Index dimension, Index rows, Index count) {
    atoms_.conservativeResize(dimension, count);
    images_.conservativeResize(rows, count);
    values_.conservativeResize(count);
    weights_.conservativeResize(count);
  }

  Index capacity_;
  Matrix<Scalar> atoms_, images_;
  Vector<Scalar> values_, weights_;  ///< h at each atom, and its share of x.
};

}  // namespace barrierfw
