#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/detail/linalg/elimination.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"
#include "barrierfw/problems/center/frame.hpp"

namespace barrierfw::detail {

/// The solutions of Ax = b, as offset + kernel · ξ. Elimination, unlike an orthogonal basis, leaves
/// alone the variables that no equation mentions.
template <Real Scalar>
struct AffineHull {
  AffineHull(const DenseInequalities<Scalar>& equations, const Interrupt& interrupted)
      : offset(Vector<Scalar>::Zero(equations.a->cols())), linked(offset) {
    const Index n = offset.size();
    if (equations.b.size() == 0) {
      kernel.setIdentity(n, n);
      return;
    }
    const Scalar tolerance = static_cast<Scalar>(4 * n + 16) * epsilon<Scalar>;
    const Elimination<Scalar> lu(*equations.a, tolerance, interrupted);
    kernel = lu.kernel();
    for (int refinement = 0; refinement < 2; ++refinement)
      offset += lu.solve(equations.slacks(offset));
    linked = (equations.a->array() != 0).colwise().any().template cast<Scalar>();

    const Vector<Scalar> sizes = equations.b.cwiseAbs() + equations.sway(shared(offset.cwiseAbs()));
    const Vector<Scalar> misses = equations.slacks(offset).cwiseAbs() - tolerance * sizes;
    if (Index j = 0; misses.maxCoeff(&j) > 0) contradiction = j;
  }

  /// Elimination mixes the variables in the equations, so each errs as much as the largest.
  [[nodiscard]] Vector<Scalar> shared(const Vector<Scalar>& sizes) const {
    return linked * linked.cwiseProduct(sizes).maxCoeff();
  }

  Vector<Scalar> offset;
  Vector<Scalar> linked;  ///< 1 for each variable in an equation, and 0 for the others.
  Matrix<Scalar> kernel;
  std::optional<Index> contradiction;  ///< An equation that the others rule out.
};

/// A `Frame` from a dense Cholesky factor: B = base · W, where W is the inverse of the factor.
///
/// The base begins as the kernel of the equations. When the Gram matrix in it is ill conditioned,
/// W is multiplied into the base and the rows. So a round set costs only a Gram matrix for each
/// factor, and even a thin one never loses the digits that its Gram matrix would.
template <Real S>
class DenseFrame {
 public:
  using Scalar = S;
  using Rows = DenseInequalities<S>;

  DenseFrame(Rows rows, const Rows& equations, const Interrupt& interrupted)
      : rows_(std::move(rows)), hull_(equations, interrupted) {}

  [[nodiscard]] std::optional<Index> contradiction() const { return hull_.contradiction; }
  [[nodiscard]] Index dimension() const { return hull_.kernel.cols(); }
  [[nodiscard]] Index size() const { return dimension(); }
  [[nodiscard]] const Vector<S>& origin() const { return origin_; }
  [[nodiscard]] bool is_round() const { return is_round_; }

  void reset() {
    origin_ = hull_.offset;
    free_.setZero(size());
    whitener_.setIdentity(size(), size());
    axes_ = whitener_;
    base_ = hull_.kernel;
    reach_ = base_.rowwise().norm();
    is_round_ = hull_.linked.isZero(0);
    in_base_ = rows_;
    single_.resize(0, 0);
    single_serves_ = std::same_as<S, double> && size() >= 32;  // Below that, copying costs more.
  }

  /// In single precision the Gram matrix and the fits take half the time. That serves while the set
  /// is round.
  bool factor(const Vector<S>& weights, bool exact, const Interrupt& interrupted) {
    if (!is_round_) rebase(interrupted);
    weights_ = weights;
    in_single_ = false;
    if (size() == 0) return is_round_ = true;
    const Indices all = all_indices(size());
    if (!exact && single_serves_) {
      if (single_.size() == 0) round_to_single();
      const ColumnPanel<float> columns(single_, size());
      single_serves_ = whiten(columns.gram(all, weights.template cast<float>()).template cast<S>());
      in_single_ = single_serves_ = single_serves_ && is_round_;
      if (single_serves_) return true;
    }
    return whiten(ColumnPanel<S>(*in_base_.a, size()).gram(all, weights));
  }

  [[nodiscard]] Fit<S> fit(const Vector<S>& target) const {
    if (!in_single_) {
      const Vector<S> z = adjoint(target);
      return {whitener_ * z, apply(z)};
    }
    const ColumnPanel<float> columns(single_, size());
    const Vector<float> weighted = weights_.cwiseProduct(target).template cast<float>();
    Vector<float> pull(size()), rise(target.size());
    columns.adjoint(weighted, pull);
    const Vector<S> z = whitener_.transpose() * Vector<S>(-pull.cast<S>()), step = whitener_ * z;
    columns.apply(step.template cast<float>(), rise);
    return {step, -weights_.cwiseProduct(rise.cast<S>())};
  }

  void move(const Vector<S>& step) {
    free_ += axes_ * step;
    origin_ = hull_.offset + hull_.kernel * free_;
  }

  [[nodiscard]] Vector<S> apply(const Vector<S>& z) const {
    return -weights_.cwiseProduct(in_base_.times(whitener_ * z));
  }

  [[nodiscard]] Vector<S> adjoint(const Vector<S>& y) const {
    return whitener_.transpose() * in_base_.combine(-weights_.cwiseProduct(y));
  }

  [[nodiscard]] Vector<S> displacement(const Vector<S>& z) const {
    return base_ * Vector<S>(whitener_ * z);
  }

  /// G itself.
  [[nodiscard]] Matrix<S> rates() const {
    return -(weights_.asDiagonal() * product(*in_base_.a, whitener_, {}));
  }

  [[nodiscard]] S rate_error() const { return 2 * epsilon<S> * rows_.sway(reach_).dot(weights_); }

  [[nodiscard]] Vector<S> sizes(const Vector<S>& x) const {
    const Vector<S> own = x.cwiseAbs() + reach_;
    return own.cwiseMax(hull_.shared(own));
  }

  [[nodiscard]] Vector<S> drift(const Vector<S>& x) const {
    return epsilon<S> * rows_.sway(hull_.shared(x.cwiseAbs() + reach_));
  }

 private:
  void round_to_single() {
    single_.resize(in_base_.a->rows(), size());
    in_base_.strips().for_each([&](Block block) {
      single_.middleRows(block.first, block.count) =
          in_base_.a->middleRows(block.first, block.count).template cast<float>();
    });
  }

  /// Finds W, and whether it is round. False if the matrix is not positive definite.
  bool whiten(Matrix<S> gram) {
    // The ridge lets a matrix pass that rounding has made indefinite.
    gram.diagonal() *= 1 + static_cast<S>(4 * size() + 16) * epsilon<S>;
    const Eigen::LLT<Matrix<S>> cholesky(gram);
    if (!gram.allFinite() || cholesky.info() != Eigen::Success) return false;
    whitener_.setIdentity();
    // W is triangular too, so a few columns need only the corner of the factor that ends with them.
    Blocks(size(), size() * size() / 8, 24).for_each([&](Block columns) {
      const Index end = columns.first + columns.count;
      const auto corner = cholesky.matrixLLT().topLeftCorner(end, end).transpose();
      corner.template triangularView<Eigen::Upper>().solveInPlace(
          whitener_.block(0, columns.first, end, columns.count));
    });
    const Vector<S> spans = whitener_.rowwise().squaredNorm();
    reach_.setZero();
    for (Index k = 0; k < size(); ++k) reach_ += spans[k] * base_.col(k).cwiseAbs2();
    reach_ = reach_.cwiseSqrt();

    // W magnifies the relative errors of the Gram matrix by the squared 2-norm of this.
    const Vector<S> lengths = gram.diagonal().cwiseSqrt();
    const Matrix<S> gains = lengths.asDiagonal() * whitener_.cwiseAbs();
    const S gain = std::min(gains.squaredNorm(),
                            gains.colwise().sum().maxCoeff() * gains.rowwise().sum().maxCoeff());
    const bool in_range = lengths.minCoeff() > epsilon<S> && lengths.maxCoeff() < 1 / epsilon<S>;
    is_round_ = in_range && gain * std::sqrt(std::sqrt(epsilon<S>)) <= 1;
    return true;
  }

  void rebase(const Interrupt& interrupted) {
    single_.resize(0, 0);
    axes_ = product(axes_, whitener_, interrupted);
    base_ = product(hull_.kernel, axes_, interrupted);
    in_base_.a.reset();
    in_base_.a = std::make_shared<Matrix<S>>(product(*rows_.a, base_, interrupted));
  }

  static Matrix<S> product(const Matrix<S>& a, const Matrix<S>& b, const Interrupt& interrupted) {
    constexpr Index between_checks = 256;
    Matrix<S> result(a.rows(), b.cols());
    for (Index first = 0; first < b.cols(); first += between_checks) {
      throw_if(interrupted);
      const auto columns = b.middleCols(first, std::min(between_checks, b.cols() - first));
      Blocks(a.rows(), columns.size() / 8, 480).for_each([&](Block rows) {
        result.block(rows.first, first, rows.count, columns.cols()).noalias() =
            a.middleRows(rows.first, rows.count) * columns;
      });
    }
    return result;
  }

  Rows rows_;
  AffineHull<S> hull_;
  Vector<S> free_, origin_;  ///< The origin, as ξ and as x.
  Matrix<S> axes_, base_;    ///< The base, likewise.
  Rows in_base_;             ///< Its matrix is A · base.
  Matrix<float> single_;     ///< The same, once it is needed.
  Matrix<S> whitener_;
  Vector<S> weights_;
  Vector<S> reach_;  ///< The size of the terms in each (Bz)ᵢ, for each unit of ‖z‖.
  bool is_round_ = false, single_serves_ = false;
  bool in_single_ = false;  ///< Whether the last factor was found from `single_`.
};

}  // namespace barrierfw::detail
