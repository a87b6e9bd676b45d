#pragma once

#include <utility>

#include "barrierfw/problems/design/design_job.hpp"
#include "barrierfw/problems/design/design_rounds.hpp"

namespace barrierfw::detail {

/// The search for whole runs looks among the best candidates, up to this many entries in all.
inline constexpr Index entries_for_whole_runs = 1 << 21;

/// A design from each rank's candidates. `criterion(features, ranks)` makes the barrier. R is
/// `NoRules` or `NoLimits`.
template <class R, Real Scalar, std::invocable<const Features<Scalar>&, const Ranks&> MakeBarrier>
DesignResult<Scalar> shared_design(DenseView<Scalar> points, const DesignModel<Scalar>& model,
                                   Options<Scalar> options, MakeBarrier criterion) {
  const Ranks ranks = options.ranks;
  const Index count = points.rows();
  return together_on(ranks, {count, {"points", "costs", "fixed", "start"}}, [&] {
    DesignRounds<Scalar> rounds(std::move(points), model, std::move(options));
    const CandidatePool<Scalar>& pool = rounds.pool();
    const R none;
    const auto job = [&](Options<Scalar> inner) {
      return DesignJob<Scalar, R>(pool.features().points(), pool.model(), none, std::move(inner));
    };
    job({});  // It checks the model, and that the candidates span.
    const auto f = criterion(pool.own_features(), ranks);
    Result<Scalar> weights = rounds.run(f, [&](Options<Scalar> inner) {
      DesignJob<Scalar, R> small = job(std::move(inner));
      return small.relaxed(f, small.options());
    });

    if (model.runs) {
      const Index most = entries_for_whole_runs / pool.features().order();
      weights.x =
          rounds.renew(f, weights.x, ranks.sum(count) <= most ? count : most / ranks.size());
    }
    Scalar efficiency = 0;
    DesignResult<Scalar> result{rounds.on_first_rank(
        [&](Options<Scalar> inner) -> Result<Scalar> {
          DesignResult<Scalar> finished = job(std::move(inner)).finish(f, weights);
          efficiency = finished.efficiency;
          return finished;
        },
        {})};
    // Rank 0's job hears of a spent time limit as a stop.
    if (result.status == Status::stopped) result.status = *rounds.watch().cause();
    result.efficiency = ranks.sum(efficiency);
    result.x = pool.own_part(result.x);
    result.support = support_of(result.x);
    result.seconds = rounds.watch().seconds();
    return result;
  });
}

}  // namespace barrierfw::detail
