#pragma once

#include <algorithm>
#include <complex>
#include <string>
#include <vector>

#include "support/random.hpp"
#include "support/reference.hpp"

// Simulated experiments, and (1.11) in long double, sharing no code with the library.

namespace phase {

using Complex = std::complex<double>;
using Eigen::Index, Eigen::MatrixXcd, Eigen::MatrixXd, Eigen::VectorXcd, Eigen::VectorXd;
using harness::Random;
using reference::Number;
using Letters = std::vector<std::string>;

inline MatrixXcd complex_gaussians(Random& random, Index rows, Index cols = 1) {
  MatrixXcd values(rows, cols);
  values.real() = random.gaussians(rows, cols);
  values.imag() = random.gaussians(rows, cols);
  return values;
}

/// Poisson counts, by counting arrivals. Large means take the normal limit.
inline VectorXd poisson(Random& random, VectorXd means) {
  for (double& value : means) {
    double count = -1;
    if (value > 200) {
      count = std::round(value + std::sqrt(value) * random.gaussians(1)(0));
    } else {
      for (double time = 0; time <= value; time -= std::log(random.uniform())) ++count;
    }
    value = count;
  }
  return means;
}

/// The real symmetric form of a Hermitian matrix. It has each eigenvalue twice.
inline reference::Matrix real_form(const MatrixXcd& x) {
  MatrixXd form(2 * x.rows(), 2 * x.cols());
  form << x.real(), -x.imag(), x.imag(), x.real();
  return form.cast<Number>();
}

/// aⱼᴴ X aⱼ.
inline reference::Vector intensities(const MatrixXcd& vectors, const MatrixXcd& x) {
  MatrixXd rows(vectors.rows(), 2 * vectors.cols());
  rows << vectors.real(), vectors.imag();
  return reference::quadratic_forms(rows.cast<Number>(), real_form(x));
}

/// |aⱼᴴs|².
inline VectorXd means_of(const MatrixXcd& vectors, const VectorXcd& signal) {
  VectorXd means(vectors.rows());
  for (Index j = 0; j < means.size(); ++j)
    means[j] = std::norm(vectors.row(j).transpose().dot(signal));
  return means;
}

inline MatrixXcd outer(const VectorXcd& v) { return v.lazyProduct(v.adjoint()); }

inline bool is_definite(reference::Matrix symmetric, Number shift) {
  symmetric.diagonal().array() += shift;
  return std::isfinite(reference::Inverse(symmetric).log_det);
}

/// Whether X is Hermitian, and semidefinite but for a few units of rounding in its trace.
inline bool is_semidefinite(const MatrixXcd& x) {
  return x == x.adjoint() && is_definite(real_form(x), 1e-15L * x.real().trace());
}

inline Number objective(const MatrixXcd& vectors, const VectorXd& counts, const MatrixXcd& x) {
  const reference::Vector u = intensities(vectors, x);
  Number sum = u.sum();
  for (Index j = 0; j < u.size(); ++j) sum -= counts[j] > 0 ? counts[j] * std::log(u[j]) : 0;
  return sum;
}

/// Whether the dual point y proves F* ≥ `claim` for tr X ≤ c, or for tr X = c if `exact`.
///
/// As −w ln u ≥ yu + w − w ln(w / −y), it takes a least eigenvalue of Σ (1 + yⱼ) aⱼaⱼᴴ that is at
/// least (claim − Σ (w − w ln(w / −y))) / c.
inline bool proves(const MatrixXcd& vectors, const VectorXd& counts, const VectorXd& y, double c,
                   bool exact, Number claim) {
  const Index m = vectors.rows();
  reference::Vector slopes(2 * m);
  for (Index j = 0; j < m; ++j) {
    const Number w = counts[j];
    if (w > 0) claim -= w - w * std::log(w / -y[j]);
    if (y[j] > 0) return false;
    slopes[j] = slopes[m + j] = 1 + Number{y[j]};
  }
  return (exact || claim <= 0) &&
         is_definite(reference::information(real_form(vectors), slopes), -claim / c);
}

/// ‖found − e^{iφ} signal‖ / ‖signal‖ at the best phase.
inline double signal_error(const VectorXcd& found, const VectorXcd& signal) {
  const Complex overlap = signal.dot(found);
  return (found - overlap / std::abs(overlap) * signal).norm() / signal.norm();
}

/// Every word of `photons` letters.
inline Letters all_settings(Index photons, const std::string& letters = "HVDARL") {
  if (photons == 0) return {""};
  Letters settings;
  for (const std::string& head : all_settings(photons - 1, letters)) {
    for (const char letter : letters) settings.push_back(head + letter);
  }
  return settings;
}

/// The Kronecker products that the settings stand for, as rows.
inline MatrixXcd vectors_of(const Letters& settings) {
  const double r = std::sqrt(0.5);
  const std::string letters = "HVDARL";
  const std::vector<Complex> h{1, 0, r, r, r, r}, v{0, 1, r, -r, {0, r}, {0, -r}};
  MatrixXcd vectors = MatrixXcd::Ones(std::ssize(settings), Index{1} << settings[0].size());
  Index j = 0;
  for (const std::string& setting : settings) {
    Index bit = vectors.cols();
    for (const char letter : setting) {
      bit /= 2;
      for (Index k = 0; k < vectors.cols(); ++k) {
        vectors(j, k) *= ((k & bit) == 0 ? h : v)[letters.find(letter)];
      }
    }
    ++j;
  }
  return vectors;
}

/// A matrix of trace 1 and of the given rank.
inline MatrixXcd random_state(Random& random, Index order, Index rank) {
  MatrixXcd state = MatrixXcd::Zero(order, order);
  for (Index k = 0; k < rank; ++k) state += outer(complex_gaussians(random, order));
  state += state.adjoint().eval();
  return state / state.real().trace();
}

}  // namespace phase
