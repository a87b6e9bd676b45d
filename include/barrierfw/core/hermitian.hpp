#pragma once

#include <complex>

#include "barrierfw/core/types.hpp"
#include "barrierfw/core/vertex.hpp"

// Symmetric and Hermitian matrices as points: their flat form, and their rank-one vertices.

namespace barrierfw {
namespace detail {

template <RealOrComplex Entry>
using RealOf = typename Eigen::NumTraits<Entry>::Real;

/// How many real numbers make one entry.
template <RealOrComplex Entry>
inline constexpr Index parts = Real<Entry> ? 1 : 2;

/// The entries of a matrix as one real vector, in place.
template <RealOrComplex Entry>
auto as_flat(const Matrix<Entry>& matrix) {
  return Vector<RealOf<Entry>>::Map(reinterpret_cast<const RealOf<Entry>*>(matrix.data()),
                                    parts<Entry> * matrix.size());
}

/// The real inner product Re tr(AᴴB).
template <RealOrComplex Entry>
RealOf<Entry> inner(const Matrix<Entry>& a, const Matrix<Entry>& b) {
  return as_flat(a).dot(as_flat(b));
}

/// Scales the diagonal of a product VVᴴ up by a little more than its rounding, which could
/// otherwise leave it indefinite, and a measurement of it negative.
template <RealOrComplex Entry>
void cover_rounding(Matrix<Entry>& product) {
  product.diagonal() *= 1 + 16 * epsilon<RealOf<Entry>>;
}

}  // namespace detail

/// A matrix as a point of a problem, such as a start.
template <RealOrComplex Entry>
Vector<detail::RealOf<Entry>> flatten(const Matrix<Entry>& matrix) {
  return detail::as_flat(matrix);
}

/// The same for a matrix that is stored by rows.
template <DenseMatrix M>
  requires(M::IsRowMajor != 0)
auto flatten(const M& matrix) {
  return flatten(Matrix<typename M::Scalar>(matrix));
}

/// The square matrix that a point holds, in place.
template <RealOrComplex Entry>
auto as_matrix(const Vector<detail::RealOf<Entry>>& x, Index order) {
  return Matrix<Entry>::Map(reinterpret_cast<const Entry*>(x.data()), order, order);
}

/// The same, to write to.
template <RealOrComplex Entry>
auto as_matrix(Vector<detail::RealOf<Entry>>& x, Index order) {
  return Matrix<Entry>::Map(reinterpret_cast<Entry*>(x.data()), order, order);
}

/// The matrix trace · vvᴴ, for a unit vector v.
template <RealOrComplex Entry = double>
struct RankOneVertex {
  using Scalar = detail::RealOf<Entry>;

  Vector<Entry> direction{};  ///< The unit vector v.
  Scalar trace = 0;           ///< The trace of the matrix.

  [[nodiscard]] Scalar dot(const Vector<Scalar>& g) const {
    const auto matrix = as_matrix<Entry>(g, direction.size());
    Entry sum = 0;
    for (Index k = 0; k < matrix.cols(); ++k) sum += direction.dot(matrix.col(k)) * direction[k];
    return trace * std::real(sum);
  }

  void add_to(Vector<Scalar>& x, Scalar weight) const {
    auto matrix = as_matrix<Entry>(x, direction.size());
    for (Index k = 0; k < matrix.cols(); ++k) {
      matrix.col(k) += (weight * trace * Eigen::numext::conj(direction[k])) * direction;
    }
  }
};

static_assert(StructuredVertex<RankOneVertex<std::complex<double>>, double>);

}  // namespace barrierfw
