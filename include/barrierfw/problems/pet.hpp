#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/oracles/simplex.hpp"
#include "barrierfw/problems/common/job.hpp"
#include "barrierfw/problems/common/restated.hpp"
#include "barrierfw/problems/imaging/emission_shares.hpp"
#include "barrierfw/problems/proportions/row_scaling.hpp"

namespace barrierfw {

/// `x` has the mean emissions of each voxel, and the objective is Σ (Ax)ⱼ − Σ countsⱼ ln (Ax)ⱼ.
template <Real Scalar = double>
struct PetResult : Result<Scalar> {
  /// The sum of each column of the system. Where it is 0 the data says nothing, and x is 0.
  Vector<Scalar> sensitivity{};
};

namespace detail {

/// A*1. A matrix has every entry checked; of any other operator, only these sums can be.
template <LinearOperator Op, Real Scalar = typename Op::Scalar>
Vector<Scalar> sensitivity_of(Op& system) {
  if constexpr (requires { checked_peaks(system, ""); }) checked_peaks(system, "system");
  Vector<Scalar> sums(system.cols());
  system.adjoint(Vector<Scalar>(Vector<Scalar>::Ones(system.rows())), sums);
  for (Index i = 0; i < sums.size(); ++i) {
    if (sums[i] >= 0 && std::isfinite(sums[i])) continue;
    throw Error({"system", -1, i}, "its sum is " + show(sums[i]) + ", not a sensitivity");
  }
  return sums;
}

template <LinearOperator Op, Real Scalar>
void require_reached(Op& system, const Vector<Scalar>& counts) {
  Vector<Scalar> reach(counts.size());
  system.apply(Vector<Scalar>(Vector<Scalar>::Ones(system.cols())), reach);
  for (Index j = 0; j < counts.size(); ++j) {
    if (counts[j] == 0 || reach[j] > 0) continue;
    throw Error({"counts", j}, "this bin has counts, but no voxel reaches it");
  }
}

/// By (1.9) the linear term is θ at the optimum, which leaves (1.10).
template <LinearOperator Op, Real Scalar>
Result<Scalar> solve_for_shares(Op system, LogSum<Scalar> f, const Vector<Scalar>& sensitivity,
                                Options<Scalar> options) {
  const Scalar theta = f.theta();
  const EmissionShares shares(sensitivity, theta);
  options.start = shares.of(options.start);
  const auto to_emissions = [&](const Vector<Scalar>& z) {
    Vector<Scalar> x;
    shares.to_emissions(z, x);
    return x;
  };
  observe_through(options, to_emissions);
  Problem problem{std::move(f), ShareOperator<Op>(std::move(system), shares),
                  Simplex<Scalar>{shares.size()}, theta};
  Result<Scalar> result = solve(std::move(problem), std::move(options));
  result.x = to_emissions(result.x);
  return result;
}

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
PetResult<Scalar> solve_pet(Op system, const Vector<Scalar>& counts, Options<Scalar> options) {
  const Index bins = system.rows(), voxels = system.cols();
  Watch watch(options, voxels, bins);
  require_nonempty(bins, voxels, "system");
  require_size(counts.size(), bins, "counts", "bin (a row of the system)");
  require_counts(counts, "counts");
  if (options.start.size() > 0) {
    require_size(options.start.size(), voxels, "start", "voxel");
    require_entries(options.start, Sign::nonnegative, "start");
  }
  Vector<Scalar> sensitivity = sensitivity_of(system);
  require_reached(system, counts);

  // With no counts there is no barrier, and F ≥ 0 = F(0).
  PetResult<Scalar> result{
      counts.isZero(0)
          ? known_answer<Scalar>({{.y = Vector<Scalar>::Zero(bins)}, Vector<Scalar>::Zero(voxels)},
                                 watch)
          : solve_for_shares(std::move(system), LogSum<Scalar>{counts}, sensitivity,
                             std::move(options)),
      std::move(sensitivity)};
  result.seconds = watch.seconds();
  return result;
}

}  // namespace detail

/// The maximum-likelihood image (1.8) of emission tomography: x ≥ 0, for counts that are Poisson
/// with the means Ax. The system A is nonnegative, with a row for each bin and a column for each
/// voxel (the paper's Pᵀ), and its columns need not sum to 1. A start is in emissions too.
template <LinearOperator A, DenseMatrix Counts>
PetResult<typename A::Scalar> pet_reconstruction(A system, const Counts& counts,
                                                 Options<typename A::Scalar> options = {}) {
  return detail::solve_pet(std::move(system),
                           detail::to_vector<typename A::Scalar>(counts, "counts"),
                           std::move(options));
}

/// The same for a dense or a sparse matrix, which is not copied.
template <AnyMatrix M, DenseMatrix Counts>
PetResult<ScalarOf<M>> pet_reconstruction(const M& system, const Counts& counts,
                                          Options<ScalarOf<M>> options = {}) {
  return pet_reconstruction(MatrixOperator{system}, counts, std::move(options));
}

}  // namespace barrierfw
