#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/oracles/simplex.hpp"
#include "barrierfw/problems/common/job.hpp"
#include "barrierfw/problems/common/restated.hpp"
#include "barrierfw/problems/imaging/emission_shares.hpp"
#include "barrierfw/problems/imaging/scanned_image.hpp"
#include "barrierfw/problems/proportions/row_scaling.hpp"

namespace barrierfw {
namespace detail {

/// A*1. A matrix has every entry checked; of any other operator, only these sums can be.
template <LinearOperator Op, Real Scalar = typename Op::Scalar>
Vector<Scalar> sensitivity_of(Op& system, const Ranks& ranks) {
  if constexpr (requires { checked_peaks(system, ""); }) checked_peaks(system, "system");
  Vector<Scalar> sums(system.cols());
  system.adjoint(Vector<Scalar>(Vector<Scalar>::Ones(system.rows())), sums);
  ranks.add_up(sums);
  for (Index i = 0; i < sums.size(); ++i) {
    if (sums[i] >= 0 && std::isfinite(sums[i])) continue;
    throw Error({"system", -1, i}, "its sum is " + show(sums[i]) + ", not a sensitivity");
  }
  return sums;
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
PetResult<Scalar> fit_pet(Op system, Vector<Scalar> counts, const PetModel<Scalar>& model,
                          Options<Scalar> options) {
  const Index bins = system.rows(), voxels = system.cols();
  const Ranks ranks = options.ranks;
  const Watch watch(options);
  require_shares(ranks, bins, voxels, "system");
  require_size(counts.size(), bins, "counts", "bin (a row of the system)");
  const Repairs repairs =
      to_photon_counts(counts, model.mask, "counts", Scalar{1}, Scalar{0}, ranks);
  if (options.start.size() > 0) {
    require_size(options.start.size(), voxels, "start", "voxel");
    require_entries(options.start, Sign::nonnegative, "start");
  }
  const Vector<Scalar> sums = sensitivity_of(system, ranks);
  PoissonImage<Scalar> data =
      scanned_image(products_of(system, ranks), sums, std::move(counts), model, ranks);

  PetResult<Scalar> result;
  if (model.prior == Prior::none && !ranks.any(data.background.size() > 0) && data.theta() > 0) {
    result = {solve_for_shares(std::move(system), LogSum<Scalar>{observed(data.counts), ranks},
                               data.sensitivity, std::move(options)),
              data.sensitivity,
              0,
              0,
              0,
              data.max};
  } else {
    result = restore_scan(std::move(data), model, std::move(options));
  }
  result.missing = repairs.missing;
  result.clipped = repairs.clipped;
  result.seconds = watch.seconds();
  return result;
}

template <LinearOperator Op, Real Scalar = typename Op::Scalar>
PetResult<Scalar> solve_pet(Op system, Vector<Scalar> counts, const PetModel<Scalar>& model,
                            Options<Scalar> options) {
  return together_on(options.ranks, {system.rows(), {"system", "counts", "background"}}, [&] {
    return fit_pet(std::move(system), std::move(counts), model, std::move(options));
  });
}

/// What `{}` becomes as the third argument of `pet_reconstruction`, where it could otherwise be the
/// model as well as the options.
enum class Defaults {};

}  // namespace detail

/// The image of emission tomography: the x ≥ 0 that minimises  Σ (uⱼ − yⱼ ln uⱼ) + λ R(x), for
/// counts y that are Poisson with the means u = Ax + b. The system A is nonnegative, with a row for
/// each bin and a column for each voxel (the paper's Pᵀ), and its columns need not sum to 1. It is
/// an operator, or a dense or sparse matrix, which is not copied. A start is in emissions too.
///
/// While λ is being chosen, the observer gets interim reports only. That search may take half of
/// the time limit, and the status says if it was cut.
template <LinearOperator A, DenseMatrix Counts>
PetResult<typename A::Scalar> pet_reconstruction(A system, const Counts& counts,
                                                 const PetModel<typename A::Scalar>& model,
                                                 Options<typename A::Scalar> options = {}) {
  return detail::solve_pet(std::move(system),
                           detail::to_vector<typename A::Scalar>(counts, "counts"), model,
                           std::move(options));
}

/// The same for a matrix.
template <AnyMatrix M, DenseMatrix Counts>
PetResult<ScalarOf<M>> pet_reconstruction(const M& system, const Counts& counts,
                                          const PetModel<ScalarOf<M>>& model,
                                          Options<ScalarOf<M>> options = {}) {
  return pet_reconstruction(MatrixOperator{system}, counts, model, std::move(options));
}

/// The maximum-likelihood image (1.8), with no prior and no background.
template <LinearOperator A, DenseMatrix Counts>
PetResult<typename A::Scalar> pet_reconstruction(A system, const Counts& counts,
                                                 Options<typename A::Scalar> options = {}) {
  return pet_reconstruction(std::move(system), counts, PetModel<typename A::Scalar>{},
                            std::move(options));
}

/// The same for a matrix.
template <AnyMatrix M, DenseMatrix Counts>
PetResult<ScalarOf<M>> pet_reconstruction(const M& system, const Counts& counts,
                                          Options<ScalarOf<M>> options = {}) {
  return pet_reconstruction(system, counts, PetModel<ScalarOf<M>>{}, std::move(options));
}

/// The same where the options are written as `{}`.
template <class System, DenseMatrix Counts>
  requires LinearOperator<System> || AnyMatrix<System>
auto pet_reconstruction(const System& system, const Counts& counts, detail::Defaults /*options*/) {
  return pet_reconstruction(system, counts);
}

}  // namespace barrierfw
