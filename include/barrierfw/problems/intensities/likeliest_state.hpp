#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/operators/with_offset.hpp"
#include "barrierfw/problems/common/restated.hpp"
#include "barrierfw/problems/intensities/coverage.hpp"
#include "barrierfw/problems/intensities/intensities.hpp"
#include "barrierfw/problems/intensities/polarisers.hpp"
#include "barrierfw/problems/intensities/tomography_model.hpp"

// Tomography, once its settings are numbers.

namespace barrierfw::detail {

/// Checks the model's vectors, each of which has an entry for each `thing` or none, and fills in
/// the default exposure.
template <Real Scalar>
void complete_model(TomographyModel<Scalar>& model, Index rows, const char* thing) {
  if (model.exposure.size() == 0) model.exposure.setOnes(rows);
  require_size(model.exposure.size(), rows, "exposure", thing);
  require_entries(model.exposure, Sign::positive, "exposure");
  const Scalar range = std::sqrt(std::sqrt(std::numeric_limits<Scalar>::max()));
  const Scalar least = model.exposure.minCoeff(), most = model.exposure.maxCoeff();
  if (most > range || least < 1 / range || least < std::sqrt(epsilon<Scalar>) * most)
    throw Error({"exposure"}, "its values are too far apart, or from 1, for the number type");
  if (model.accidentals.size() == 0) return;
  require_size(model.accidentals.size(), rows, "accidentals", thing);
  require_counts(model.accidentals, "accidentals");
  if (model.accidentals.maxCoeff() == 0) model.accidentals.resize(0);
}

/// S = Σ tⱼ aⱼaⱼᴴ over all the outcomes of each basis, listed or not. A count of 0 enters the
/// likelihood only here, so it needs no row. The projectors of a whole basis sum to the identity.
template <Real Scalar, RealOrComplex Entry = std::complex<Scalar>>
Matrix<Entry> frame_of_whole_bases(const Polarisers<Scalar>& op, const SettingCodes& settings,
                                   const BasisTallies<Scalar>& bases) {
  Scalar identities = 0;
  for (const auto& [code, basis] : bases) {
    if (basis.odd_row < 0) {
      identities += static_cast<Scalar>(basis.runs) * basis.exposure;
    } else if (basis.rows < basis.runs * op.order()) {
      throw Error({"exposure", basis.odd_row},
                  "it differs within this basis, so the outcomes that are left out have none; list "
                  "them with the count 0");
    }
  }
  Vector<Scalar> uneven(op.rows()), flat(op.cols());
  for (Index j = 0; j < op.rows(); ++j)
    uneven[j] = bases.at(at(settings.codes, j) & ~outcome_bits).odd_row < 0 ? 0 : 1;
  op.adjoint(uneven, flat);
  as_matrix<Entry>(flat, op.order()).diagonal().array() += identities;
  return as_matrix<Entry>(flat, op.order());
}

/// Throws if X = 0 is the optimum: if no state gains more in the logarithms there than it costs.
template <Real Scalar, RealOrComplex Entry>
void require_signal(const Polarisers<Scalar>& op, const Vector<Scalar>& counts,
                    const Vector<Scalar>& accidentals, const Matrix<Entry>& whitener) {
  const Vector<Scalar> ratios = (counts.array() > 0).select(counts.cwiseQuotient(accidentals), 0);
  if (!(ratios.maxCoeff() < 1 / epsilon<Scalar>)) return;
  Vector<Scalar> flat(op.cols());
  op.adjoint(ratios, flat);
  const Matrix<Entry> half = Matrix<Entry>(as_matrix<Entry>(flat, op.order())) * whitener;
  const Matrix<Entry> gain = whitener.adjoint() * half;
  const Scalar best = Spectrum<Entry>(gain, Eigen::EigenvaluesOnly).values().maxCoeff();
  if (best > 1 + std::sqrt(epsilon<Scalar>)) return;
  throw Error({"accidentals"}, "they explain all the counts, which then say nothing of the state");
}

/// X / tr X. A run may pass through X = 0, which favours no state.
template <Real Scalar>
Vector<Scalar> density_of(const Vector<Scalar>& x, Index order) {
  const Scalar trace = as_matrix<std::complex<Scalar>>(x, order).real().trace();
  if (trace > 0) return x / trace;
  return Spectraplex<std::complex<Scalar>>(order).start();
}

/// Minimises the objective over X, for the frame S.
template <Real Scalar, RealOrComplex Entry>
Result<Scalar> fit_intensities(LogSum<Scalar> f, const Polarisers<Scalar>& op,
                               const Matrix<Entry>& frame, const Vector<Scalar>& accidentals,
                               Options<Scalar> options) {
  const Index n = op.order();
  const Whitening<Entry> whitening(frame);
  if (!std::isnormal(f.theta() * epsilon<Scalar>) ||
      !std::isnormal(f.theta() * whitening.reach * epsilon<Scalar>) ||
      std::isinf(f.theta() * whitening.reach / epsilon<Scalar>)) {
    throw Error({"counts"}, "they are beyond the range of the number type");
  }
  // Accidentals leave ⟨S, X⟩ < θ. A bound just above the optimum would be in the corrector's way.
  const bool plain = accidentals.size() == 0;
  const Spectraplex<Entry> set(n, (plain ? 1 : 2) * f.theta() * whitening.reach, Trace::at_most);
  if (!plain) require_signal(op, f.weights(), accidentals, whitening.basis);

  // The counts that the state must explain, as far as one can tell without it.
  const Scalar signal = std::max(f.theta() - accidentals.sum(), f.theta() / 100);
  if (options.start.size() > 0) {
    require_start(Spectraplex<Entry>(n), options.start);
    const Scalar passed = as_flat(frame).dot(options.start);
    options.start *= signal / std::max(passed, 1 / whitening.reach);
    set.snap(options.start);
  } else if (options.is_fast()) {
    options.start = whitening.neutral(signal);
  }
  observe_through(options, [n](const Vector<Scalar>& x) { return density_of(x, n); });
  if (plain) return solve_intensities(std::move(f), op, frame, set, std::move(options));
  return solve_intensities(std::move(f), WithOffset{op, accidentals}, frame, set,
                           std::move(options), accidentals.sum());
}

template <Real Scalar>
TomographyResult<Scalar> solve_tomography(SettingCodes settings, const Vector<Scalar>& counts,
                                          TomographyModel<Scalar> model, Options<Scalar> options) {
  using Entry = std::complex<Scalar>;
  Watch watch(options);
  const Index rows = std::ssize(settings.codes), n = Index{1} << settings.qubits;
  LogSum<Scalar> f = count_barrier(counts, rows, "setting");
  complete_model(model, rows, "setting");
  if (model.qiskit_order) settings.reverse_qubits();
  const BasisTallies<Scalar> bases = tally_bases(settings, counts, model.exposure);
  const Polarisers<Scalar> op(settings, model.exposure);
  const Matrix<Entry> frame =
      model.missing_as_zero ? frame_of_whole_bases(op, settings, bases) : frame_of(op);

  Result<Scalar> flat =
      fit_intensities(std::move(f), op, frame, model.accidentals, std::move(options));

  const Scalar intensity = as_matrix<Entry>(flat.x, n).real().trace();
  flat.x = density_of(flat.x, n);
  TomographyResult<Scalar> result{{flat, as_matrix<Entry>(flat.x, n)}};
  const Spectrum<Entry> spectrum(result.x, Eigen::EigenvaluesOnly);
  result.eigenvalues = spectrum.values().reverse().cwiseMax(Scalar{0});
  result.purity = std::min(Scalar{1}, result.x.squaredNorm());
  result.intensity = intensity;
  result.photons = settings.qubits;
  for (const auto& [code, basis] : bases) result.missing_outcomes += n - basis.outcomes;
  result.zeros_look_omitted = !model.missing_as_zero && looks_like_omitted_zeros(bases, n, counts);

  watch.keep(flat);
  const std::optional<bool> determined =
      determines_state(std::move(settings), bases, model.missing_as_zero, watch);
  result.determined = determined.value_or(false);
  if (!determined) result.status = watch.cause().value_or(result.status);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace barrierfw::detail
