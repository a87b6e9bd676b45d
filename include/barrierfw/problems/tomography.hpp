#pragma once

#include <cmath>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "barrierfw/problems/common/restated.hpp"
#include "barrierfw/problems/intensities/intensities.hpp"
#include "barrierfw/problems/intensities/polarisers.hpp"

namespace barrierfw {

/// `x` is the density matrix ρ, in the basis H…H, H…V, …, V…V. The objective is (1.11) at
/// X = intensity · ρ.
template <Real Scalar = double>
struct TomographyResult : Result<Scalar, Matrix<std::complex<Scalar>>> {
  Vector<Scalar> eigenvalues{};  ///< Of ρ, largest first.
  Scalar purity = 0;             ///< tr ρ².
  Scalar intensity = 0;          ///< tr X: the mean count of a setting that let everything pass.
  Index photons = 0;
  /// Whether the settings tell every two states apart. If not, other states may fit equally well.
  bool determined = false;
};

namespace detail {

/// Whether no Hermitian matrix but 0 measures as 0.
///
/// A factorisation would take O(64ᴺ) operations. Instead, conjugate gradients minimise ‖A(X)‖ from
/// a random X. They leave just its part in the null space, so X vanishes only if there is none.
template <Real Scalar>
bool determines_state(const Polarisers<Scalar>& op) {
  using Entry = std::complex<Scalar>;
  const Index n = op.order();
  if (op.rows() < n * n) return false;
  std::minstd_rand random;
  const auto draw = [&] { return static_cast<Scalar>(random() % 2001) / 1000 - 1; };
  Vector<Scalar> x = Vector<Scalar>::NullaryExpr(op.cols(), draw);
  as_matrix<Entry>(x, n) += as_matrix<Entry>(x, n).adjoint().eval();

  const Scalar tiny = std::sqrt(epsilon<Scalar>);
  Vector<Scalar> u(op.rows()), moved(op.rows()), gradient(op.cols());
  Vector<Scalar> direction = Vector<Scalar>::Zero(op.cols());
  op.apply(x, u);
  Scalar last = 1;
  for (Index step = 0; step < 4 * n * n + 100; ++step) {
    if (x.norm() <= std::sqrt(tiny)) return true;
    if (u.norm() <= tiny * x.norm()) return false;
    op.adjoint(u, gradient);
    const Scalar square = gradient.squaredNorm();
    direction = square / std::exchange(last, square) * direction - gradient;
    op.apply(direction, moved);
    const Scalar alpha = square / moved.squaredNorm();
    x += alpha * direction;
    u += alpha * moved;
  }
  return false;
}

template <Real Scalar>
TomographyResult<Scalar> solve_tomography(const std::vector<std::string>& settings,
                                          const Vector<Scalar>& counts, Options<Scalar> options) {
  using Entry = std::complex<Scalar>;
  const Watch watch(options);
  const Polarisers<Scalar> op(settings);
  const Index n = op.order();
  const LogSum<Scalar> f = count_barrier(counts, op.rows(), "setting");
  const Matrix<Entry> frame = frame_of(op);
  const Whitening<Entry> whitening(frame);
  if (!std::isnormal(f.theta() * epsilon<Scalar>) ||
      std::isinf(f.theta() * whitening.reach / epsilon<Scalar>)) {
    throw Error({"counts"}, "they are beyond the range of the number type");
  }
  const Spectraplex<Entry> set(n, f.theta() * whitening.reach, Trace::at_most);

  if (options.start.size() > 0) {
    require_start(Spectraplex<Entry>(n), options.start);
    // The best intensity for this ρ, as far as the set allows.
    const Scalar passed = as_flat(frame).dot(options.start);
    options.start *= f.theta() / std::max(passed, 1 / whitening.reach);
    set.snap(options.start);
  } else if (options.is_fast()) {
    options.start = whitening.neutral(f.theta());
  }
  const auto trace_of = [n](const Vector<Scalar>& x) {
    return as_matrix<Entry>(x, n).real().trace();
  };
  observe_through(options,
                  [&](const Vector<Scalar>& x) -> Vector<Scalar> { return x / trace_of(x); });
  const Result<Scalar> flat = solve_intensities(f, op, frame, set, std::move(options));

  const Scalar intensity = trace_of(flat.x);
  TomographyResult<Scalar> result{{flat, as_matrix<Entry>(flat.x / intensity, n)}};
  const Spectrum<Entry> spectrum(result.x, Eigen::EigenvaluesOnly);
  result.eigenvalues = spectrum.values().reverse().cwiseMax(Scalar{0});
  result.purity = std::min(Scalar{1}, result.x.squaredNorm());
  result.intensity = intensity;
  result.photons = op.photons();
  result.determined = determines_state(op);
  result.seconds = watch.seconds();
  return result;
}

}  // namespace detail

/// The maximum-likelihood polarisation state of one to six photons, from Poisson counts.
///
/// A setting has one letter a photon: H, V, D, A = (H ± V) / √2, or R, L = (H ± iV) / √2. Settings
/// may repeat and need not sum to the identity. Counts may be fractional or 0. A start, and the x
/// that an observer sees, are ρ as `flatten` gives it.
template <DenseMatrix Counts>
TomographyResult<ScalarOf<Counts>> state_tomography(const std::vector<std::string>& settings,
                                                    const Counts& counts,
                                                    Options<ScalarOf<Counts>> options = {}) {
  return detail::solve_tomography(settings, detail::to_vector<ScalarOf<Counts>>(counts, "counts"),
                                  std::move(options));
}

}  // namespace barrierfw
