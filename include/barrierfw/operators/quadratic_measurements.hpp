#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/hermitian.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/structure/amplitudes.hpp"

namespace barrierfw {

/// X ↦ (aⱼᴴ X aⱼ)ⱼ, the operator of (1.11), for real or complex vectors aⱼ given as rows.
///
/// The matrices aⱼaⱼᴴ are never formed. It keeps one copy of the vectors, which its own copies
/// share, as the real matrix [Re A, Im A]: real products are the faster ones.
template <RealOrComplex E = double>
class QuadraticMeasurements {
 public:
  using Entry = E;
  using Scalar = detail::RealOf<E>;
  using Structure = Declares<QuadraticMeasurements, tag::Amplitudes>;

  /// With a vector in each row.
  template <DenseMatrix M>
  explicit QuadraticMeasurements(const M& vectors) {
    detail::require_nonempty(vectors.rows(), vectors.cols(), "vectors");
    Matrix<Scalar> planes(vectors.rows(), detail::parts<E> * vectors.cols());
    const auto& entries = vectors.matrix().template cast<E>();
    planes.leftCols(vectors.cols()) = entries.real();
    if constexpr (!Real<E>) planes.rightCols(vectors.cols()) = entries.imag();
    if (!planes.allFinite()) {
      detail::require_entries(planes.leftCols(vectors.cols()), detail::Sign::any, "vectors");
      detail::require_entries(planes.rightCols(vectors.cols()), detail::Sign::any, "vectors");
    }
    planes_ = std::make_shared<const Matrix<Scalar>>(std::move(planes));
  }

  /// The length n of the vectors.
  [[nodiscard]] Index order() const { return planes_->cols() / detail::parts<E>; }
  [[nodiscard]] Index rows() const { return planes_->rows(); }
  [[nodiscard]] Index cols() const { return order() * planes_->cols(); }

  /// Whether vector j is 0.
  [[nodiscard]] bool is_zero_row(Index j) const { return planes_->row(j).isZero(0); }
  /// Whether entry k is 0 in every vector.
  [[nodiscard]] bool is_zero_column(Index k) const {
    return planes_->col(k).isZero(0) && planes_->rightCols(order()).col(k).isZero(0);
  }

  void apply(const Vector<Scalar>& x, Vector<Scalar>& u) const {
    embed(as_matrix<E>(x, order()));
    const detail::Blocks sweep = blocks(planes_->cols());
    scratch_.resize(static_cast<std::size_t>(sweep.parts()));
    sweep.for_each([&](detail::Block b) {
      Matrix<Scalar>& product = detail::at(scratch_, b.part);
      product.resize(block_size, planes_->cols());
      product.topRows(b.count).noalias() = rows_of(*planes_, b) * embedded_;
      b.of(u) = product.topRows(b.count).cwiseProduct(rows_of(*planes_, b)).rowwise().sum();
    });
  }

  void apply(const RankOneVertex<E>& v, Vector<Scalar>& u) const {
    amplitudes(v.direction, column_);
    u = v.trace * column_.rowwise().squaredNorm();
  }

  /// Σ yⱼ aⱼaⱼᴴ.
  void adjoint(const Vector<Scalar>& y, Vector<Scalar>& g) const {
    back_project(y, *planes_, square_);
    g = detail::as_flat(square_);
  }

  /// Row j of z holds the real and then the imaginary parts of Vᴴaⱼ, so that its squared norm is
  /// the measurement of X = VVᴴ. For a thin V that is far cheaper than `apply`.
  template <DenseMatrix M>
  void amplitudes(const M& factor, Matrix<Scalar>& z) const {
    embed(factor);
    z.resize(rows(), embedded_.cols());
    blocks(z.cols()).for_each([&](detail::Block b) {
      auto part = z.middleRows(b.first, b.count);
      if (z.cols() <= thin && b.count >= detail::tile_height) {
        detail::thin_product(rows_of(*planes_, b), embedded_, part);
      } else {
        part.noalias() = rows_of(*planes_, b) * embedded_;
      }
    });
  }

  /// product = (Σ yⱼ aⱼaⱼᴴ) V, from the `amplitudes` z of V.
  void back_project(const Vector<Scalar>& y, const Matrix<Scalar>& z, Matrix<E>& product) const {
    const Index height = planes_->cols(), n = order(), r = z.cols() / detail::parts<E>;
    const detail::Blocks sweep = blocks(z.cols());
    scratch_.resize(static_cast<std::size_t>(sweep.parts()));
    total_.resize(height * z.cols());
    sweep.sum_into(total_, partial_, [&](detail::Block b, Vector<Scalar>& sum) {
      Matrix<Scalar>& weighted = detail::at(scratch_, b.part);
      weighted.resize(block_size, std::max(height, z.cols()));
      auto used = weighted.topLeftCorner(b.count, z.cols());
      used = y.segment(b.first, b.count).asDiagonal() * rows_of(z, b);
      auto total = Matrix<Scalar>::Map(sum.data(), height, z.cols());
      if (z.cols() <= thin) {
        detail::add_thin_inner(rows_of(*planes_, b), weighted, total);
      } else {
        total.noalias() += rows_of(*planes_, b).transpose() * used;
      }
    });
    const auto t = Matrix<Scalar>::Map(total_.data(), height, z.cols());
    if constexpr (Real<E>) {
      product = t;
    } else {
      product.resize(n, r);
      product.real() = t.topLeftCorner(n, r) + t.bottomRightCorner(n, r);
      product.imag() = t.bottomLeftCorner(n, r) - t.topRightCorner(n, r);
    }
  }

  /// The operator Y ↦ A(W Y Wᴴ), whose vectors are Wᴴaⱼ.
  [[nodiscard]] QuadraticMeasurements in_basis(const Matrix<E>& w) const {
    Matrix<Scalar> planes;
    amplitudes(w, planes);
    QuadraticMeasurements changed;
    changed.planes_ = std::make_shared<const Matrix<Scalar>>(std::move(planes));
    return changed;
  }

 private:
  static constexpr Index block_size = 336;
  /// Up to this many columns, packing a block for Eigen's product costs more than it saves.
  static constexpr Index thin = 64;

  QuadraticMeasurements() = default;

  static auto rows_of(const Matrix<Scalar>& matrix, detail::Block b) {
    return matrix.middleRows(b.first, b.count);
  }

  [[nodiscard]] detail::Blocks blocks(Index width) const {
    return detail::Blocks(rows(), planes_->cols() * width / 16, block_size);
  }

  /// The real form [Re V, −Im V; Im V, Re V].
  template <DenseMatrix M>
  void embed(const M& v) const {
    if constexpr (Real<E>) {
      embedded_ = v;
    } else {
      embedded_.resize(2 * v.rows(), 2 * v.cols());
      embedded_ << v.real(), -v.imag(), v.imag(), v.real();
    }
  }

  std::shared_ptr<const Matrix<Scalar>> planes_;
  mutable Matrix<Scalar> embedded_, column_;
  mutable Matrix<E> square_;
  mutable Vector<Scalar> total_;
  mutable std::vector<Vector<Scalar>> partial_;
  mutable std::vector<Matrix<Scalar>> scratch_;
};

namespace detail {

/// The entry type that data of Eigen type `M` is solved in.
template <DenseMatrix M>
using EntryOf = std::conditional_t<Eigen::NumTraits<typename M::Scalar>::IsComplex != 0,
                                   std::complex<ScalarOf<M>>, ScalarOf<M>>;

}  // namespace detail

template <DenseMatrix M>
QuadraticMeasurements(const M&) -> QuadraticMeasurements<detail::EntryOf<M>>;

static_assert(AmplitudeOperator<QuadraticMeasurements<>> &&
              AmplitudeOperator<QuadraticMeasurements<std::complex<double>>>);

}  // namespace barrierfw
