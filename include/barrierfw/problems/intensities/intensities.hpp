#pragma once

#include <Eigen/Cholesky>
#include <cmath>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/detail/linalg/spectrum.hpp"
#include "barrierfw/oracles/linear_term.hpp"
#include "barrierfw/oracles/spectraplex.hpp"
#include "barrierfw/problems/common/job.hpp"

// The Poisson likelihood (1.11) of a matrix X. Phase retrieval and tomography both come down to it.

namespace barrierfw::detail {

/// The barrier for the counts, one for each `thing`.
template <Real Scalar>
LogSum<Scalar> count_barrier(const Vector<Scalar>& counts, Index rows, const char* thing) {
  require_size(counts.size(), rows, "counts", thing);
  require_counts(counts, "counts");
  if (counts.maxCoeff() == 0) throw Error({"counts"}, "every count is 0");
  return LogSum<Scalar>{counts};
}

/// S = Σ aⱼaⱼᴴ, the slope of the linear term.
template <LinearOperator Op>
Matrix<typename Op::Entry> frame_of(const Op& op) {
  Vector<typename Op::Scalar> flat(op.cols());
  op.adjoint(Vector<typename Op::Scalar>::Ones(op.rows()), flat);
  return as_matrix<typename Op::Entry>(flat, op.order());
}

/// The range of S, which is all that the measurements see, and its complement.
template <RealOrComplex Entry>
struct Whitening {
  using Scalar = RealOf<Entry>;

  /// The rank is decided on S with a unit diagonal, so the units of a coordinate do not matter.
  explicit Whitening(const Matrix<Entry>& frame) {
    const Index n = frame.rows();
    const Vector<Scalar> diagonal = frame.diagonal().real();
    const Vector<Scalar> scales =
        (diagonal.array() > 0).select(diagonal, 1).cwiseSqrt().cwiseInverse();
    Matrix<Entry> square = scales.asDiagonal() * frame * scales.asDiagonal();
    const Spectrum<Entry> spectrum(square);
    const Vector<Scalar>& values = spectrum.values();
    const Scalar noise = static_cast<Scalar>(4 * n + 16) * epsilon<Scalar> * values[n - 1];
    const Index rank = (values.array() > noise).count();
    const Matrix<Entry> directions = scales.asDiagonal() * spectrum.vectors(0, n);
    basis = directions.rightCols(rank) * values.tail(rank).cwiseSqrt().cwiseInverse().asDiagonal();
    unseen = directions.leftCols(n - rank);
    leak = noise * noise / values[n - rank];

    if (rank < n) {  // The scaling has tilted the basis out of the range.
      const Eigen::LLT<Matrix<Entry>> overlaps(square = unseen.adjoint() * unseen);
      square = unseen.adjoint() * basis;
      if (overlaps.info() == Eigen::Success) basis -= unseen * (square = overlaps.solve(square));
    }
    square = basis.adjoint() * basis;
    reach = Spectrum<Entry>(square, Eigen::EigenvaluesOnly).values()[rank - 1];
  }

  /// The X in the range with ⟨S, X⟩ = θ that favours no direction: θS⁺ / rank.
  [[nodiscard]] Vector<Scalar> neutral(Scalar theta) const {
    const Matrix<Entry> inverse = basis * basis.adjoint();
    return as_flat(inverse) * (theta / static_cast<Scalar>(basis.cols()));
  }

  Matrix<Entry> basis;   ///< W, with WᴴSW = I.
  Matrix<Entry> unseen;  ///< A basis of the null space.
  Scalar leak;  ///< The most of Σ |aⱼᴴv|², for a column v of it, that rounding explains.
  /// 1 / the least positive eigenvalue. Scaling X shows that the optimum has ⟨S, X⟩ = θ, so a trace
  /// bound of θ · reach cannot bind.
  Scalar reach;
};

/// Throws unless `start` is a matrix of the set.
template <RealOrComplex Entry>
void require_start(const Spectraplex<Entry>& set, const Vector<RealOf<Entry>>& start) {
  require_size(start.size(), set.dimension(), "start", "real number in the matrix");
  require_entries(start, Sign::any, "start");
  if (const auto error = set.objection(start)) throw Error({"start"}, error->cause());
}

/// Minimises (1.11) + `constant` over `set`.
template <LinearOperator Op, Real Scalar, RealOrComplex Entry>
Result<Scalar> solve_intensities(LogSum<Scalar> f, Op op, const Matrix<Entry>& frame,
                                 Spectraplex<Entry> set, Options<Scalar> options,
                                 Scalar constant = 0) {
  Problem problem{std::move(f), std::move(op), WithLinearTerm{std::move(set), as_flat(frame)},
                  constant};
  return solve(std::move(problem), std::move(options));
}

}  // namespace barrierfw::detail
