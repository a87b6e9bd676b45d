#pragma once

#include <complex>

#include "barrierfw/core/result.hpp"

namespace barrierfw {

/// How the counts were taken. Count j is Poisson, with the mean exposureⱼ · aⱼᴴXaⱼ + accidentalsⱼ.
template <Real Scalar = double>
struct TomographyModel {
  /// For each row: its time or number of shots, times its detectors' efficiency. By default 1.
  Vector<Scalar> exposure{};
  /// For each row: the mean number of its counts that do not come from the state. By default 0.
  Vector<Scalar> accidentals{};
  /// Each basis was measured whole, and an outcome that is not listed had the count 0. Counts by
  /// Pauli basis are always taken so.
  bool missing_as_zero = false;
  /// The last letter or digit of a word is the first qubit, as in Qiskit.
  bool qiskit_order = false;
};

/// `x` is the density matrix ρ, in the basis H…H, H…V, …, V…V, which is 0…0, 0…1, …, 1…1. The
/// objective is Σ (mean − count · ln mean) at X = intensity · ρ, which is (1.11) by default.
template <Real Scalar = double>
struct TomographyResult : Result<Scalar, Matrix<std::complex<Scalar>>> {
  Vector<Scalar> eigenvalues{};  ///< Of ρ, largest first.
  Scalar purity = 0;             ///< tr ρ².
  /// tr X: the mean count, in a unit of exposure, of a setting that let everything pass.
  Scalar intensity = 0;
  Index photons = 0;  ///< Or qubits.
  /// Whether the settings are known to tell every two states apart. If not, other states may fit
  /// equally well, unless the call was cut short before it could tell.
  bool determined = false;
  /// How many outcomes of the measured bases are not listed.
  Index missing_outcomes = 0;
  /// Whether those look like counts of 0 that were left out, which biases ρ unless the model has
  /// `missing_as_zero`.
  bool zeros_look_omitted = false;
};

}  // namespace barrierfw
