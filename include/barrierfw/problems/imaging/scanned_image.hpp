#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "barrierfw/problems/imaging/pet_model.hpp"
#include "barrierfw/problems/imaging/prior_search.hpp"

namespace barrierfw::detail {

/// The model's data for a scanner, whose column sums are `sums`.
template <Real Scalar>
PoissonImage<Scalar> scanned_image(FunctionOperator<Scalar> system, const Vector<Scalar>& sums,
                                   Vector<Scalar> counts, const PetModel<Scalar>& model,
                                   const Ranks& ranks) {
  const Index bins = system.rows(), voxels = system.cols();
  if (model.shape.axes() > 0 && model.shape.pixels() != voxels) {
    throw Error({"shape"}, "it has " + std::to_string(model.shape.pixels()) +
                               " voxels, but the system has " + std::to_string(voxels) +
                               " columns");
  }
  if (model.shape.axes() == 0 && model.prior != Prior::none) {
    throw Error({"shape"}, "a prior needs it, to know which voxels are neighbours");
  }
  regulariser_of(model, model.prior, Scalar{1});  // It refuses what does not go with the prior.
  PoissonImage<Scalar> data{std::move(system),
                            model.shape.axes() > 0 ? model.shape : Shape{voxels},
                            std::move(counts),
                            background_for(model.background, bins, 1),
                            sums,
                            0,
                            0,
                            ranks};
  if (ranks.any(data.counts.hasNaN())) data.update_sensitivity();
  const Vector<Scalar> reach = data.means(Vector<Scalar>::Ones(voxels));
  for (Index j = 0; j < bins; ++j) {
    if (!(data.counts[j] > 0) || reach[j] > 0) continue;
    throw Error({"counts", j}, "this bin has counts, but no voxel reaches it");
  }
  // No voxel that is seen can explain more than all the counts. Under a prior, one that is hardly
  // seen follows its neighbours, and the bound that it would give is too high to prove anything.
  const auto seen = data.sensitivity.array();
  const Scalar least = (seen > 0).select(seen, infinity<Scalar>).minCoeff();
  const bool has_prior = model.prior != Prior::none && model.lambda != Scalar{0};
  data.max = data.brightest = data.theta() / std::max(least, has_prior ? seen.mean() / 1000 : 0);
  if (!std::isfinite(data.max))
    throw Error({"system"}, "at its scale, the emissions are out of range");
  return data;
}

/// Solves the model with a prior or a background. It chooses λ if the model has none.
template <Real Scalar>
PetResult<Scalar> restore_scan(PoissonImage<Scalar> data, const PetModel<Scalar>& model,
                               Options<Scalar> options) {
  // Bins. More would choose a little more steadily, and take that much longer.
  constexpr Index effort = 1 << 15;
  Regulariser<Scalar> r = regulariser_of(model, model.prior, data.level());
  std::optional<Status> cut_short;
  if (!model.lambda && model.prior != Prior::none && data.max > 0) {
    SearchWatch search(options, data.system.cols(), data.system.rows());
    const auto each = static_cast<double>(data.theta()) / static_cast<double>(data.system.cols());
    r.lambda = Scalar(0.03);
    r = PriorSearch<Scalar>({data, effort, 1 / std::sqrt(1 + each), search}).choose({{r}}, 0);
    cut_short = search.cause();
  }
  Vector<Scalar> sensitivity = data.sensitivity;
  const Scalar max = data.max;
  PetResult<Scalar> result{restore(std::move(data), r, std::move(options)),
                           std::move(sensitivity),
                           r.lambda,
                           r.gamma,
                           r.epsilon,
                           max};
  if (r.lambda == 0) result.x = (result.sensitivity.array() > 0).select(result.x, Scalar{0});
  result.status = cut_short.value_or(result.status);
  return result;
}

}  // namespace barrierfw::detail
