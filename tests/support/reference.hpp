#pragma once

#include <Eigen/Core>
#include <cmath>

// Textbook formulas in long double, which share no code with the library.

namespace reference {

using Eigen::Index;
using Number = long double;
using Matrix = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;
using Vector = Eigen::Matrix<Number, Eigen::Dynamic, 1>;

inline Matrix times(const Matrix& a, const Matrix& b) {
  Matrix c = Matrix::Zero(a.rows(), b.cols());
  for (Index j = 0; j < b.cols(); ++j) {
    for (Index k = 0; k < a.cols(); ++k) {
      for (Index i = 0; i < a.rows(); ++i) c(i, j) += a(i, k) * b(k, j);
    }
  }
  return c;
}

/// Gauss–Jordan elimination of a positive definite matrix. `log_det` is NaN for any other.
struct Inverse {
  explicit Inverse(Matrix m) : matrix(Matrix::Identity(m.rows(), m.rows())) {
    for (Index k = 0; k < m.rows(); ++k) {
      const Number pivot = m(k, k);
      log_det += std::log(pivot);
      m.row(k) /= pivot;
      matrix.row(k) /= pivot;
      for (Index i = 0; i < m.rows(); ++i) {
        const Number factor = i == k ? 0 : m(i, k);
        m.row(i) -= factor * m.row(k);
        matrix.row(i) -= factor * matrix.row(k);
      }
    }
  }
  Matrix matrix;
  Number log_det = 0;
};

inline Matrix information(const Matrix& points, const Vector& x) {
  return times(points.transpose(), x.asDiagonal() * points);
}

/// aᵢᵀ Y aᵢ for each row.
inline Vector quadratic_forms(const Matrix& points, const Matrix& y) {
  return times(points, y).cwiseProduct(points).rowwise().sum();
}

/// F(x), and the Frank–Wolfe gap on the simplex, which bounds F(x) − F*.
struct Truth {
  Number objective, gap;
};

/// By Gram–Schmidt on the weighted rows, twice over, which loses far fewer digits than an inverse.
inline Truth design(const Eigen::MatrixXd& points, const Eigen::VectorXd& weights) {
  Matrix z = points.cast<Number>();
  const Vector x = weights.cast<Number>();
  Number objective = 0;
  for (Index j = 0; j < z.cols(); ++j) {
    for (Index k = 0; k < 2 * j; ++k) {
      z.col(j) -= x.cwiseProduct(z.col(k % j)).dot(z.col(j)) * z.col(k % j);
    }
    const Number square = x.cwiseProduct(z.col(j)).dot(z.col(j));
    objective -= std::log(square);
    z.col(j) /= std::sqrt(square);
  }
  return {objective, z.rowwise().squaredNorm().maxCoeff() - static_cast<Number>(z.cols())};
}

/// ln tr(BM⁻¹), and the gap of the equivalence theorem. B is the identity, or else the mean of aaᵀ.
inline Truth trace_design(const Eigen::MatrixXd& points, const Eigen::VectorXd& weights,
                          bool identity) {
  const Matrix a = points.cast<Number>();
  const Matrix inverse = Inverse(information(a, weights.cast<Number>())).matrix;
  const Vector even = Vector::Constant(a.rows(), 1 / static_cast<Number>(a.rows()));
  const Matrix weighted = identity ? inverse : times(information(a, even), inverse);
  const Number trace = weighted.trace();
  return {std::log(trace), quadratic_forms(a, times(inverse, weighted)).maxCoeff() / trace - 1};
}

inline Truth mixture(const Eigen::MatrixXd& likelihoods, const Eigen::VectorXd& weights,
                     const Eigen::VectorXd& x) {
  const Matrix l = likelihoods.cast<Number>();
  const Vector u = times(l, x.cast<Number>());
  Vector pull = Vector::Zero(x.size());
  Number objective = 0, theta = 0;
  for (Index j = 0; j < u.size(); ++j) {
    if (weights[j] == 0) continue;
    objective -= weights[j] * std::log(u[j]);
    pull += weights[j] / u[j] * l.row(j).transpose();
    theta += weights[j];
  }
  return {objective, pull.maxCoeff() - theta};
}

}  // namespace reference
