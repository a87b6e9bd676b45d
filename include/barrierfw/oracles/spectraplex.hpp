#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <optional>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/hermitian.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/powers_of_two.hpp"
#include "barrierfw/detail/linalg/spectrum.hpp"

namespace barrierfw {

/// Whether the trace may fall short of its bound.
enum class Trace { at_most, exactly };

/// The indicator of the positive semidefinite X with tr X ≤ c or tr X = c, the set of (1.11).
///
/// `E` is real for symmetric matrices and complex for Hermitian ones. x holds all n² entries: see
/// `flatten` and `as_matrix`.
template <RealOrComplex E = double>
class Spectraplex {
 public:
  using Entry = E;
  using Scalar = detail::RealOf<E>;
  using Vertex = RankOneVertex<E>;

  /// `trace` is the bound c.
  explicit Spectraplex(Index order, Scalar trace = 1, Trace kind = Trace::exactly)
      : order_(order), trace_(trace), kind_(kind) {
    detail::require_nonempty(order, order, "spectraplex");
    detail::require_entry(trace, detail::Sign::positive, "trace");
  }

  /// The order n of the matrices.
  [[nodiscard]] Index order() const { return order_; }
  /// The bound c on the trace.
  [[nodiscard]] Scalar trace() const { return trace_; }
  /// Whether the trace must equal its bound.
  [[nodiscard]] Trace kind() const { return kind_; }

  [[nodiscard]] Index dimension() const { return order_ * order_ * detail::parts<E>; }
  [[nodiscard]] Scalar value(const Vector<Scalar>& /*x*/) const { return 0; }
  [[nodiscard]] Scalar value(const Vertex& /*v*/) const { return 0; }
  [[nodiscard]] Scalar variation() const { return 0; }

  /// cI / n.
  [[nodiscard]] Vector<Scalar> start() const {
    return flatten<E>(Matrix<E>::Identity(order_, order_) * (trace_ / static_cast<Scalar>(order_)));
  }

  /// The eigenvector of the least eigenvalue, or the vertex 0 if that is allowed and no worse.
  ///
  /// Lanczos would be cheaper, but it approaches the eigenvalue from above and so proves nothing.
  /// The full decomposition is backward stable: no eigenvalue is off by more than `error`.
  void minimize(const Vector<Scalar>& cost, Vertex& v) {
    hermitian_part(cost);
    if (!spectrum_.compute(work_)) throw Error({"cost"}, "it is not finite");
    const Scalar least = spectrum_.values()[0];
    const Scalar error = static_cast<Scalar>(order_ + 4) * detail::epsilon<Scalar> *
                         spectrum_.values().cwiseAbs().maxCoeff();
    v.direction = spectrum_.vectors(0, 1);
    v.trace = kind_ == Trace::at_most && least >= -error ? 0 : trace_;
    slack_ = std::max(Scalar{0}, v.dot(cost) - trace_ * (least - error));
  }

  [[nodiscard]] Scalar slack() const { return slack_; }
  /// The decomposition of the last cost, from which a corrector takes further directions.
  [[nodiscard]] const detail::Spectrum<E>& detail_spectrum() const { return spectrum_; }

  [[nodiscard]] bool contains(const Vector<Scalar>& x) const { return !objection(x); }

  [[nodiscard]] std::optional<Error> objection(const Vector<Scalar>& x) const {
    const Scalar tiny = std::sqrt(detail::epsilon<Scalar>);
    hermitian_part(x);
    const Scalar trace = work_.real().trace(), size = x.cwiseAbs().maxCoeff();
    if (!((detail::as_flat(work_) - x).cwiseAbs().maxCoeff() <= tiny * size)) {
      return Error({"x"}, Real<E> ? "the matrix is not symmetric" : "the matrix is not Hermitian");
    }
    if (!is_definite(tiny * size)) return Error({"x"}, "the matrix has a negative eigenvalue");
    if (trace > trace_ * (1 + tiny) || (kind_ == Trace::exactly && trace < trace_ * (1 - tiny))) {
      return Error({"x"}, "the trace is " + detail::show(trace) + ", and must be " +
                              (kind_ == Trace::exactly ? "" : "at most ") + detail::show(trace_));
    }
    return std::nullopt;
  }

  /// Raises the diagonal until Cholesky succeeds. Unlike clipping eigenvalues, that respects the
  /// scale of each row, and leaves a matrix that is already definite as it is.
  void snap(Vector<Scalar>& x) const {
    hermitian_part(x);
    const Scalar size = x.cwiseAbs().maxCoeff();
    for (Scalar lift = 4 * detail::epsilon<Scalar>; lift < 1 && !is_definite(0); lift *= 2) {
      work_.diagonal().real().array() +=
          lift * (work_.diagonal().real().array().abs() + lift * size);
    }
    const Scalar trace = work_.real().trace();
    if (trace > trace_ || kind_ == Trace::exactly) work_ *= trace_ / trace;
    while (work_.real().trace() > trace_) work_ *= 1 - detail::epsilon<Scalar>;
    x = detail::as_flat(work_);
  }

 private:
  void hermitian_part(const Vector<Scalar>& x) const {
    const auto matrix = as_matrix<E>(x, order_);
    work_ = (matrix + matrix.adjoint()) * Scalar{0.5};
  }

  /// Whether work + shift · I is positive definite, apart from rows of zeros.
  bool is_definite(Scalar shift) const {
    // Eigen's complex division multiplies first, so the matrix is brought near 1 first.
    constexpr Scalar least = std::numeric_limits<Scalar>::min();
    const Scalar scale =
        detail::scale_towards_one(detail::as_flat(work_).cwiseAbs().maxCoeff() + least);
    shifted_ = scale * work_;
    shifted_.diagonal().array() += scale * shift + least;
    return cholesky_.compute(shifted_).info() == Eigen::Success &&
           cholesky_.matrixLLT().diagonal().allFinite();
  }

  Index order_;
  Scalar trace_;
  Trace kind_;
  Scalar slack_ = 0;
  detail::Spectrum<E> spectrum_;
  mutable Eigen::LLT<Matrix<E>> cholesky_{Matrix<E>::Ones(1, 1)};
  mutable Matrix<E> work_, shifted_;
};

static_assert(Oracle<Spectraplex<>> && Oracle<Spectraplex<std::complex<double>>>);

}  // namespace barrierfw
