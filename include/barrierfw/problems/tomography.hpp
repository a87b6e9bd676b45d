#pragma once

#include <string>
#include <utility>
#include <vector>

#include "barrierfw/problems/intensities/fidelity.hpp"
#include "barrierfw/problems/intensities/likeliest_state.hpp"
#include "barrierfw/problems/intensities/tomography_model.hpp"

namespace barrierfw {
namespace detail {

/// `{}` fits an enumeration better than it fits any class.
enum class EmptyBraces {};

}  // namespace detail

/// The maximum-likelihood polarisation state of one to eight photons, from Poisson counts.
///
/// A setting has one letter a photon: H, V, D, A = (H ± V) / √2, or R, L = (H ± iV) / √2. Settings
/// may repeat and need not sum to the identity. Counts may be fractional or 0. A start, and the x
/// that an observer sees, are ρ as `flatten` gives it.
template <DenseMatrix Counts>
TomographyResult<ScalarOf<Counts>> state_tomography(const std::vector<std::string>& settings,
                                                    const Counts& counts,
                                                    TomographyModel<ScalarOf<Counts>> model,
                                                    Options<ScalarOf<Counts>> options = {}) {
  if (!options.clock) options.clock.emplace();
  return detail::solve_tomography(detail::letter_settings(settings),
                                  detail::to_vector<ScalarOf<Counts>>(counts, "counts"),
                                  std::move(model), std::move(options));
}

/// The same with equal exposures and no accidental counts.
template <DenseMatrix Counts>
TomographyResult<ScalarOf<Counts>> state_tomography(const std::vector<std::string>& settings,
                                                    const Counts& counts,
                                                    Options<ScalarOf<Counts>> options = {}) {
  return state_tomography(settings, counts, TomographyModel<ScalarOf<Counts>>{},
                          std::move(options));
}

/// The same for a third argument of `{}`, which would suit both the model and the options.
template <DenseMatrix Counts>
TomographyResult<ScalarOf<Counts>> state_tomography(const std::vector<std::string>& settings,
                                                    const Counts& counts,
                                                    detail::EmptyBraces /*defaults*/) {
  return state_tomography(settings, counts);
}

/// The maximum-likelihood state of one to eight qubits, from counts by Pauli basis.
///
/// Each count has a basis such as "XZ" and an outcome such as "01", in which 0 is the eigenvalue
/// +1. An outcome that is left out had the count 0, and takes no memory.
template <DenseMatrix Counts>
TomographyResult<ScalarOf<Counts>> pauli_tomography(const std::vector<std::string>& bases,
                                                    const std::vector<std::string>& outcomes,
                                                    const Counts& counts,
                                                    TomographyModel<ScalarOf<Counts>> model = {},
                                                    Options<ScalarOf<Counts>> options = {}) {
  if (!options.clock) options.clock.emplace();
  model.missing_as_zero = true;
  return detail::solve_tomography(detail::pauli_settings(bases, outcomes),
                                  detail::to_vector<ScalarOf<Counts>>(counts, "counts"),
                                  std::move(model), std::move(options));
}

/// The same from a row of `counts` for each basis, with a column for each outcome from 0…0 to 1…1.
/// The model has one entry for each basis, which holds for each of its outcomes. The result's y
/// follows the counts row by row.
template <DenseMatrix Counts>
TomographyResult<ScalarOf<Counts>> pauli_tomography(const std::vector<std::string>& bases,
                                                    const Counts& counts,
                                                    TomographyModel<ScalarOf<Counts>> model = {},
                                                    Options<ScalarOf<Counts>> options = {}) {
  using Scalar = ScalarOf<Counts>;
  if (!options.clock) options.clock.emplace();
  const detail::SettingCodes rows = detail::pauli_bases(bases);
  const Index outcomes = Index{1} << rows.qubits;
  if (counts.rows() != std::ssize(bases) || counts.cols() != outcomes) {
    throw Error({"counts"}, "it needs a row for each basis, and a column for each of the " +
                                std::to_string(outcomes) + " outcomes");
  }
  const Matrix<Scalar> by_basis = counts.matrix().transpose().template cast<Scalar>();
  detail::require_counts(by_basis.transpose(), "counts");
  detail::complete_model(model, counts.rows(), "basis");
  for (Vector<Scalar>* values : {&model.exposure, &model.accidentals})
    *values = Matrix<Scalar>(values->transpose().replicate(outcomes, 1)).reshaped();
  model.missing_as_zero = true;
  return detail::solve_tomography<Scalar>(detail::with_every_outcome(rows), by_basis.reshaped(),
                                          std::move(model), std::move(options));
}

}  // namespace barrierfw
