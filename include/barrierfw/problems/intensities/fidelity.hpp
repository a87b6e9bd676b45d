#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <string>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/linalg/spectrum.hpp"

namespace barrierfw {
namespace detail {

/// A B with BBᴴ = the state, and tr BBᴴ = 1, from a state vector or a density matrix.
template <Real Scalar, RealOrComplex Entry = std::complex<Scalar>>
Matrix<Entry> root_of_state(Matrix<Entry> state, const char* argument) {
  require_nonempty(state.rows(), state.cols(), argument);
  require_entries(state.real(), Sign::any, argument);
  require_entries(state.imag(), Sign::any, argument);
  const Scalar size = as_flat(state).cwiseAbs().maxCoeff();
  if (size == 0) throw Error({argument}, "it is 0, which is no state");
  state *= 1 / size;
  if (state.rows() == 1) state.resize(state.size(), 1);
  if (state.cols() == 1) return state * (1 / as_flat(state).norm());
  if (state.rows() != state.cols())
    throw Error({argument}, "it must be a state vector or a square density matrix");

  // A matrix that was printed with three decimals is about this far from being a state.
  const Scalar printed = Scalar(0.005) * std::abs(state.real().trace());
  Matrix<Entry> mirrored = state.adjoint();
  if ((as_flat(state) - as_flat(mirrored)).cwiseAbs().maxCoeff() > printed)
    throw Error({argument}, "the matrix is not Hermitian");
  const Spectrum<Entry> spectrum(mirrored = (state + mirrored) * Scalar{0.5});
  const Vector<Scalar>& values = spectrum.values();
  if (values[0] < -printed) throw Error({argument}, "the matrix has a negative eigenvalue");
  // The root of an eigenvalue that is only rounding would cost half the digits.
  const Index n = values.size();
  const Index rank =
      (values.array() > static_cast<Scalar>(4 * n) * epsilon<Scalar> * values[n - 1]).count();
  const Vector<Scalar> roots = (values.tail(rank) / values.tail(rank).sum()).cwiseSqrt();
  return spectrum.vectors(n - rank, rank) * roots.asDiagonal();
}

template <Real Scalar>
Scalar fidelity_of(const Matrix<std::complex<Scalar>>& state,
                   const Matrix<std::complex<Scalar>>& target) {
  using Square = Matrix<std::complex<Scalar>>;
  const Square a = root_of_state<Scalar>(state, "state"),
               b = root_of_state<Scalar>(target, "target");
  if (a.rows() != b.rows()) {
    throw Error({"target"}, "it has dimension " + std::to_string(b.rows()) +
                                ", but the state has " + std::to_string(a.rows()));
  }
  // √F is the sum of the singular values of AᴴB. They are the positive eigenvalues of this matrix.
  Square joined = Square::Zero(a.cols() + b.cols(), a.cols() + b.cols());
  const Square overlaps = b.adjoint() * a;
  joined.bottomLeftCorner(b.cols(), a.cols()) = overlaps;
  const Scalar root =
      Spectrum<std::complex<Scalar>>(joined, Eigen::EigenvaluesOnly).values().cwiseAbs().sum() / 2;
  return std::min(Scalar{1}, root * root);
}

}  // namespace detail

/// The fidelity (tr √(√ρ σ √ρ))² of two quantum states, from 0 to 1. For a pure target ψ it is
/// ψᴴρψ. Each state is a vector or a density matrix, real or complex, and need not be normalised.
template <DenseMatrix State, DenseMatrix Target>
ScalarOf<State> fidelity(const State& state, const Target& target) {
  using Entry = std::complex<ScalarOf<State>>;
  return detail::fidelity_of<ScalarOf<State>>(state.matrix().template cast<Entry>(),
                                              target.matrix().template cast<Entry>());
}

}  // namespace barrierfw
