#pragma once

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/hermitian.hpp"
#include "barrierfw/structure/amplitudes.hpp"

namespace barrierfw::detail {

/// The image u = A(VVᴴ) of a factor V that moves along lines. In the direction D it is exactly
/// u + α · rate + α² · bend, so a line search needs no further product with A.
///
/// This form suits any operator. Its cost does not depend on the width of V.
template <LinearOperator A, RealOrComplex Entry>
class FactorImage {
 public:
  using Scalar = typename A::Scalar;

  explicit FactorImage(A& op) : op_(&op), flat_(op.cols()) {}

  void reset(const Matrix<Entry>& v, Vector<Scalar>& u) {
    square_.noalias() = v * v.adjoint();
    cover_rounding(square_);
    measure(u);
  }

  void aim(const Matrix<Entry>& v, const Matrix<Entry>& d, Vector<Scalar>& rate,
           Vector<Scalar>& bend) {
    square_.noalias() = v * d.adjoint();
    square_ += square_.adjoint().eval();
    measure(rate);
    square_.noalias() = d * d.adjoint();
    measure(bend);
  }

  void advance(Scalar alpha, const Vector<Scalar>& rate, const Vector<Scalar>& bend,
               Vector<Scalar>& u) {
    u += alpha * (rate + alpha * bend);
  }

  /// product = (A*y) V.
  void back_project(const Vector<Scalar>& y, const Matrix<Entry>& v, Matrix<Entry>& product) {
    op_->adjoint(y, flat_);
    square_ = as_matrix<Entry>(flat_, v.rows());
    product.noalias() = square_ * v;
  }

 private:
  void measure(Vector<Scalar>& u) {
    flat_ = as_flat(square_);
    u.resize(op_->rows());
    op_->apply(flat_, u);
  }

  A* op_;
  Matrix<Entry> square_;
  Vector<Scalar> flat_;
};

template <class A, class Entry>
concept HasAmplitudes = AmplitudeOperator<A> && std::same_as<typename A::Entry, Entry>;

/// The same through amplitudes, at a cost in proportion to the width of V.
template <LinearOperator A, RealOrComplex Entry>
  requires HasAmplitudes<A, Entry>
class FactorImage<A, Entry> {
 public:
  using Scalar = typename A::Scalar;

  explicit FactorImage(A& op) : op_(&op) {}

  void reset(const Matrix<Entry>& v, Vector<Scalar>& u) {
    op_->amplitudes(v, z_);
    u = z_.cwiseAbs2().rowwise().sum();
  }

  void aim(const Matrix<Entry>& /*v*/, const Matrix<Entry>& d, Vector<Scalar>& rate,
           Vector<Scalar>& bend) {
    op_->amplitudes(d, dz_);
    rate = 2 * z_.cwiseProduct(dz_).rowwise().sum();
    bend = dz_.cwiseAbs2().rowwise().sum();
  }

  void advance(Scalar alpha, const Vector<Scalar>& /*rate*/, const Vector<Scalar>& /*bend*/,
               Vector<Scalar>& u) {
    z_ += alpha * dz_;
    u = z_.cwiseAbs2().rowwise().sum();
  }

  void back_project(const Vector<Scalar>& y, const Matrix<Entry>& /*v*/, Matrix<Entry>& product) {
    op_->back_project(y, z_, product);
  }

 private:
  A* op_;
  Matrix<Scalar> z_, dz_;
};

}  // namespace barrierfw::detail
