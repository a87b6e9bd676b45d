#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/operators/quadratic_measurements.hpp"
#include "barrierfw/problems/common/restated.hpp"
#include "barrierfw/problems/intensities/intensities.hpp"

namespace barrierfw {

/// The bound c on tr X in (1.11). By default it is Σy over the least positive eigenvalue of Σ aaᴴ,
/// which cannot bind.
template <Real Scalar = double>
struct PhaseModel {
  std::optional<Scalar> max_trace{};  ///< The bound c, if you have one.
  bool mean_count = false;            ///< Take the paper's c, the mean count, instead.
  Trace trace = Trace::at_most;       ///< `exactly` needs one of the two above.
};

/// `x` is the matrix X, real for real vectors. The objective is (1.11).
template <RealOrComplex Entry = std::complex<double>>
struct PhaseResult : Result<detail::RealOf<Entry>, Matrix<Entry>> {
  /// √λ v for the leading eigenpair of X. Its phase cannot be measured: the largest entry is made
  /// positive. The paper's unit estimate is `signal.normalized()`.
  Vector<Entry> signal{};
  Vector<detail::RealOf<Entry>> eigenvalues{};  ///< Of X, largest first.
  detail::RealOf<Entry> max_trace = 0;          ///< The c that was used.
  Index rank = 0;  ///< How many dimensions the vectors span. Nothing is known of the others.
};

namespace detail {

/// Throws unless every count can be explained, and the squares of the vectors are in range.
template <RealOrComplex Entry, Real Scalar>
void require_measurable(const QuadraticMeasurements<Entry>& op, const Matrix<Entry>& frame,
                        const Vector<Scalar>& counts) {
  constexpr Scalar least = std::numeric_limits<Scalar>::min() / epsilon<Scalar>;
  for (Index k = 0; k < op.order(); ++k) {
    const Scalar square = std::real(frame(k, k));
    if ((square >= least && square <= 1 / least) || op.is_zero_column(k)) continue;
    throw Error({"vectors", -1, k}, "its squares are beyond the range of the number type");
  }
  for (Index j = 0; j < op.rows(); ++j) {
    if (counts[j] > 0 && op.is_zero_row(j)) {
      throw Error({"vectors", j}, "the vector is 0, so its count is impossible");
    }
  }
}

/// Leaving out a direction that the vectors barely see would change the problem.
template <RealOrComplex Entry>
void require_clear_rank(const QuadraticMeasurements<Entry>& op, const Whitening<Entry>& whitening) {
  if (whitening.unseen.cols() == 0) return;
  Matrix<RealOf<Entry>> seen;
  op.amplitudes(whitening.unseen, seen);
  if (seen.colwise().squaredNorm().maxCoeff() <= whitening.leak) return;
  throw Error({"vectors"}, "they come too close to lying in a subspace for the number type");
}

template <Real Scalar>
Scalar trace_bound(const PhaseModel<Scalar>& model, Scalar mean_count, Scalar harmless) {
  if (model.max_trace && model.mean_count) {
    throw Error({"max_trace"}, "it cannot be both given and the mean count");
  }
  if (model.trace == Trace::exactly && !model.max_trace && !model.mean_count) {
    throw Error({"max_trace"}, "an exact trace needs a value");
  }
  if (!std::isnormal(harmless * epsilon<Scalar>) || !std::isfinite(harmless / epsilon<Scalar>)) {
    throw Error({"vectors"}, "for these counts, X is beyond the range of the number type");
  }
  if (model.max_trace) require_entry(*model.max_trace, Sign::positive, "max_trace");
  const Scalar bound = model.max_trace.value_or(model.mean_count ? mean_count : harmless);
  const Scalar range = std::sqrt(std::sqrt(std::numeric_limits<Scalar>::max()));
  if (harmless / bound > range || (model.trace == Trace::exactly && bound / harmless > range)) {
    throw Error({"max_trace"}, "it is too far from what the counts suggest for the number type");
  }
  return bound;
}

/// Solves for Y in X = W Y Wᴴ, when the bound on tr X cannot bind. There S = I and tr Y ≤ θ, so
/// neither the speed nor the gap suffers from the condition number of S.
template <RealOrComplex Entry, Real Scalar>
Result<Scalar> solve_whitened(const LogSum<Scalar>& f, const QuadraticMeasurements<Entry>& op,
                              const Matrix<Entry>& frame, const Matrix<Entry>& w,
                              const Spectraplex<Entry>& set, Options<Scalar> options) {
  const Index rank = w.cols();
  QuadraticMeasurements<Entry> white = op.in_basis(w);
  const Matrix<Entry> white_frame = frame_of(white);
  const Scalar defect = (white_frame - Matrix<Entry>::Identity(rank, rank)).norm();
  const Spectraplex<Entry> white_set(rank, f.theta() / std::max(1 - defect, epsilon<Scalar>),
                                     Trace::at_most);
  const auto congruent = [](const Matrix<Entry>& map, const Vector<Scalar>& x) {
    const Matrix<Entry> half = map * Matrix<Entry>(as_matrix<Entry>(x, map.cols()));
    Matrix<Entry> whole = half * map.adjoint();
    cover_rounding(whole);
    return flatten(whole);
  };
  const auto to_user = [&](const Vector<Scalar>& y) {
    Vector<Scalar> x = congruent(w, y);
    set.snap(x);
    return x;
  };
  if (options.start.size() > 0) {
    options.start = congruent(w.adjoint() * frame, options.start);
    white_set.snap(options.start);
  }
  observe_through(options, to_user);
  const std::optional<double> tolerance = options.tolerance;
  Result<Scalar> result =
      solve_intensities(f, std::move(white), white_frame, white_set, std::move(options));

  // The gap is ⟨S, Y⟩ − θ + θ (λ − 1), where λ ≥ 1 bounds −A*y in units of S. So y / λ proves as
  // much, and does so whatever the bound on tr X, once it is clear of the rounding in the
  // whitened vectors.
  const Scalar expected = as_flat(white_frame).dot(result.x);
  const Scalar condition = std::sqrt(frame.diagonal().real().dot(w.rowwise().squaredNorm()));
  const Scalar margin = 8 * epsilon<Scalar> * condition;
  result.y /= std::max(Scalar{1}, 2 + (result.gap - expected) / f.theta()) + margin;
  result.x = to_user(result.x);
  Vector<Scalar> u(op.rows());
  op.apply(result.x, u);
  const Scalar objective = f.value(u) + u.sum();
  if (!std::isfinite(objective)) {
    throw Error({"vectors"}, "their scales are too far apart for the number type to hold X");
  }
  const Scalar size = as_flat(frame).cwiseProduct(result.x).cwiseAbs().sum();
  restate(result, objective, 16 * epsilon<Scalar> * size + margin * f.theta(), tolerance);
  return result;
}

template <RealOrComplex Entry, Real Scalar = RealOf<Entry>>
PhaseResult<Entry> solve_phase(const QuadraticMeasurements<Entry>& op, const Vector<Scalar>& counts,
                               const PhaseModel<Scalar>& model, Options<Scalar> options) {
  Watch watch(options, op.cols(), op.rows());
  const Index n = op.order();
  const LogSum<Scalar> f = count_barrier(counts, op.rows(), "vector");
  const Matrix<Entry> frame = frame_of(op);
  require_measurable(op, frame, counts);
  const Whitening<Entry> whitening(frame);
  const Scalar harmless = f.theta() * whitening.reach;
  const Scalar bound = trace_bound(model, f.theta() / static_cast<Scalar>(op.rows()), harmless);
  const Spectraplex<Entry> set(n, bound, model.trace);
  if (options.start.size() > 0) require_start(set, options.start);

  const bool is_free = model.trace == Trace::at_most && bound >= harmless;
  if (is_free) require_clear_rank(op, whitening);
  // Whitening takes four more passes over the vectors, and only pays if there is time to solve.
  const bool would_whiten = is_free && options.is_fast(),
             whiten = would_whiten && !watch.interrupted();
  if (would_whiten && !whiten && options.start.size() == 0)
    options.start = whitening.neutral(f.theta());
  const Result<Scalar> flat =
      whiten ? solve_whitened(f, op, frame, whitening.basis, set, std::move(options))
             : solve_intensities(f, op, frame, set, std::move(options));

  PhaseResult<Entry> result{{flat, as_matrix<Entry>(flat.x, n)}};
  const Spectrum<Entry> spectrum(result.x);
  result.eigenvalues = spectrum.values().reverse().cwiseMax(Scalar{0});
  result.signal = spectrum.vectors(n - 1, 1);
  Index largest = 0;
  const Scalar peak = result.signal.cwiseAbs().maxCoeff(&largest);
  result.signal *= Eigen::numext::conj(result.signal[largest]) / peak;
  result.signal[largest] = peak;
  result.signal *= std::sqrt(result.eigenvalues[0]);
  result.max_trace = bound;
  result.rank = whitening.basis.cols();
  result.seconds = watch.seconds();
  return result;
}

}  // namespace detail

/// Poisson phase retrieval: estimates a signal s from counts yⱼ ~ Poisson(|aⱼᴴs|²), by minimising
/// (1.11) over X in place of ssᴴ. The aⱼ are the rows of `vectors`, real or complex.
///
/// A start, and the x that an observer sees, are X as `flatten` gives it.
template <DenseMatrix M, DenseMatrix Counts>
PhaseResult<detail::EntryOf<M>> phase_retrieval(const M& vectors, const Counts& counts,
                                                const PhaseModel<ScalarOf<M>>& model,
                                                Options<ScalarOf<M>> options = {}) {
  if (!options.clock) options.clock.emplace();
  return detail::solve_phase(QuadraticMeasurements{vectors},
                             detail::to_vector<ScalarOf<M>>(counts, "counts"), model,
                             std::move(options));
}

/// The same, with a bound on the trace that cannot bind.
template <DenseMatrix M, DenseMatrix Counts>
PhaseResult<detail::EntryOf<M>> phase_retrieval(const M& vectors, const Counts& counts,
                                                Options<ScalarOf<M>> options = {}) {
  return phase_retrieval(vectors, counts, PhaseModel<ScalarOf<M>>{}, std::move(options));
}

}  // namespace barrierfw
