#pragma once

#include <Eigen/Core>
#include <complex>
#include <concepts>
#include <limits>
#include <numeric>
#include <type_traits>
#include <vector>

#if !EIGEN_VERSION_AT_LEAST(3, 4, 0)
#error "barrierfw needs Eigen 3.4 or later"
#endif

namespace barrierfw {

/// The signed type of sizes and indices, which is Eigen's.
using Index = Eigen::Index;

/// The scalar types that a problem can be posed in: `float`, `double` and `long double`.
template <class T>
concept Real = std::floating_point<T>;

/// A real or a complex number.
template <class T>
concept RealOrComplex = Real<T> || std::same_as<T, std::complex<typename T::value_type>>;

/// Every point, primal or dual, is a flat real vector. A matrix lies in it column by column, and a
/// complex number as its two parts, so that the inner product is always the dot product.
template <class Entry>
using Vector = Eigen::Matrix<Entry, Eigen::Dynamic, 1>;

/// A dense matrix that is stored by columns, whatever Eigen's default order is.
template <class Entry>
using Matrix = Eigen::Matrix<Entry, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor>;

/// Any dense Eigen matrix, array, map or expression.
template <class M>
concept DenseMatrix = std::derived_from<typename std::remove_cvref_t<M>::StorageKind, Eigen::Dense>;

/// Any sparse Eigen matrix, map or expression.
template <class M>
concept SparseMatrix = requires(const std::remove_cvref_t<M>& m) { m.toDense(), m.pruned(); };

template <class M>
concept AnyMatrix = DenseMatrix<M> || SparseMatrix<M>;

/// The scalar that data of Eigen type `M` is solved in: its own, or `double` for integers.
template <class M, class Own = typename std::remove_cvref_t<M>::RealScalar>
using ScalarOf = std::conditional_t<Real<Own>, Own, double>;

/// The first two derivatives of a convex function of one variable. Beyond the function's domain
/// both are +∞.
template <Real Scalar>
struct Derivatives {
  Scalar slope = std::numeric_limits<Scalar>::infinity();      ///< The first derivative.
  Scalar curvature = std::numeric_limits<Scalar>::infinity();  ///< The second derivative.
};

namespace detail {

using Indices = std::vector<Index>;

template <Real Scalar>
inline constexpr Scalar infinity = std::numeric_limits<Scalar>::infinity();

template <Real Scalar>
inline constexpr Scalar epsilon = std::numeric_limits<Scalar>::epsilon();

/// The element of a standard container at one of Eigen's signed indices.
template <class Container>
constexpr decltype(auto) at(Container& container, Index i) {
  return container[static_cast<std::size_t>(i)];
}

/// 0, 1, …, count − 1.
inline Indices all_indices(Index count) {
  Indices all(static_cast<std::size_t>(count));
  std::iota(all.begin(), all.end(), 0);
  return all;
}

}  // namespace detail
}  // namespace barrierfw
