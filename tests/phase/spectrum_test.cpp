#include "barrierfw/detail/linalg/spectrum.hpp"

#include "phase/truth.hpp"
#include "support/catch.hpp"

using namespace barrierfw;
using namespace phase;

TEST_CASE("a spectrum is that of a matrix built from it, at any scale") {
  const Index n = GENERATE(1, 2, 7, 50);
  const double scale = GENERATE(1e-300, 1.0, 1e300);
  CAPTURE(n, scale);
  // The Fourier basis, with each value twice.
  MatrixXcd basis(n, n);
  VectorXd values(n);
  for (Index k = 0; k < n; ++k) {
    values[k] = static_cast<double>(k - k % 2 - 2);
    for (Index j = 0; j < n; ++j) {
      const double turns = static_cast<double>(j * k % n) / static_cast<double>(n);
      basis(j, k) = std::polar(1 / std::sqrt(n), 2 * std::numbers::pi * turns);
    }
  }
  const MatrixXcd matrix = (basis * values.asDiagonal()).eval().lazyProduct(basis.adjoint());

  const detail::Spectrum<Complex> spectrum(scale * matrix);
  CHECK(harness::distance(spectrum.values() / scale, values) < 1e-12);
  const Index first = n / 3, count = n - first;
  const MatrixXcd v = spectrum.vectors(first, count);
  CHECK((matrix.lazyProduct(v) - v * values.tail(count).asDiagonal()).norm() < 1e-11);
  CHECK(v.adjoint().lazyProduct(v).isIdentity(1e-13));
}

TEST_CASE("a spectrum of zeros is zeros, and one of what is not finite fails") {
  detail::Spectrum<Complex> spectrum;
  MatrixXcd matrix = MatrixXcd::Zero(3, 3);
  REQUIRE(spectrum.compute(matrix));
  CHECK(spectrum.values().isZero(0));
  CHECK(spectrum.vectors(0, 3).isUnitary());
  for (const double bad : {std::nan(""), HUGE_VAL}) {
    matrix(2, 1) = Complex(0, bad);
    CHECK_FALSE(spectrum.compute(matrix));
    CHECK(spectrum.values().hasNaN());
  }
}
