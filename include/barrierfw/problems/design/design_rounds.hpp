#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "barrierfw/core/watch.hpp"
#include "barrierfw/detail/linalg/criterion_factor.hpp"
#include "barrierfw/problems/design/candidate_pool.hpp"

namespace barrierfw::detail {

/// A design whose candidates are shared out among ranks. Each round renews a `CandidatePool`, which
/// is one pass over the data, and gives it to the job of one process. Rank 0 runs that job for all,
/// so nothing here depends on the ranks having the same arithmetic.
template <Real Scalar>
class DesignRounds {
 public:
  /// Solves for the pool's weights, with these options.
  using Job = std::function<Result<Scalar>(Options<Scalar>)>;

  DesignRounds(DenseView<Scalar> points, const DesignModel<Scalar>& model, Options<Scalar> options)
      : options_(std::move(options)),
        ranks_(options_.ranks),
        order_(points.cols() + (model.intercept ? 1 : 0)),
        watch_(options_, points.rows(), order_ * order_),
        warm_(check_start(points.rows())),
        pool_(std::move(points), model, options_.start, ranks_) {}

  [[nodiscard]] const CandidatePool<Scalar>& pool() const { return pool_; }
  [[nodiscard]] const Watch<Scalar>& watch() const { return watch_; }

  /// The best weights by the criterion f, with an entry for each member of the last pool. The
  /// certificate covers all the candidates.
  template <DesignBarrier F>
  Result<Scalar> run(const F& f, const Job& job) {
    Result<Scalar> now = evaluate(job, warm_ ? pool_.pooled(options_.start) : Vector<Scalar>{});
    const double tolerance = options_.tolerance.value_or(default_tolerance<Scalar>);
    Scalar least_gap = infinity<Scalar>;
    for (Index iterations = 0;;) {
      const bool stalled = now.status == Status::stalled;
      now = certify(f, job, std::move(now.x));
      now.iterations = iterations;
      if (stalled && !now.converged() && !(now.gap < least_gap)) now.status = Status::stalled;
      least_gap = std::min(least_gap, now.gap);
      report(now);
      if (now.status != Status::iteration_limit || iterations >= options_.max_iterations) break;
      if (watch_.interrupted()) {
        now.status = *watch_.cause();
        break;
      }
      // While better candidates may lie outside the pool, to go far below the gap is wasted.
      const auto relative = static_cast<double>(now.gap / now.theta);
      now = on_first_rank(job, {.tolerance = std::max(tolerance, std::min(relative, 1.0) / 1000),
                                .max_iterations = options_.max_iterations - iterations,
                                .start = std::move(now.x)});
      iterations += std::max<Index>(now.iterations, 1);
    }
    return now;
  }

  /// Renews the pool at the weights x, with each rank's `extra` best. Returns x for the new pool.
  template <DesignBarrier F>
  Vector<Scalar> renew(const F& f, const Vector<Scalar>& x, Index extra) {
    auto factor = criterion_factor(f, pool_.features());
    factor.compute(x);
    return pool_.renew(x, factor.form(), extra);
  }

  /// Runs a job on rank 0, and gives its result to all. The others keep the watch with it.
  Result<Scalar> on_first_rank(const Job& job, Options<Scalar> options) {
    Result<Scalar> result;
    if (ranks_.rank() == 0) {
      options.method = options_.method;
      options.observer = [this](const Progress<Scalar>& /*now*/) { return go_on(false); };
      try {
        result = job(std::move(options));
      } catch (const Error& error) {
        const Place& place = error.place();
        if (place.row < 0) throw;
        throw Error({place.argument, pool_.row_of(place.row), place.column}, error.cause());
      }
      go_on(true);
    } else {
      for (bool done = false; !done;) {
        done = ranks_.any(false);
        if (!done) watch_.interrupted();
      }
    }
    share(result);
    return result;
  }

 private:
  /// Rank 0's half of the loop in `on_first_rank`.
  bool go_on(bool done) { return !ranks_.any(done) && !watch_.interrupted(); }

  bool check_start(Index candidates) const {
    if (!ranks_.any(options_.start.size() > 0)) return false;
    require_size(options_.start.size(), candidates, "start", "row of points");
    require_entries(options_.start, Sign::nonnegative, "start");
    return true;
  }

  /// The pool's certificate at x, or at the job's own start.
  Result<Scalar> evaluate(const Job& job, Vector<Scalar> x) {
    Result<Scalar> result = on_first_rank(
        job, {.tolerance = options_.tolerance, .max_iterations = 0, .start = std::move(x)});
    return result;
  }

  /// The certificate over all candidates, at x or at the point that the solver takes in its place.
  template <DesignBarrier F>
  Result<Scalar> certify(const F& f, const Job& job, Vector<Scalar> x) {
    // An optimal design needs at most n (n + 1) / 2 rows.
    const Index support = std::ssize(support_of(x));
    const Index extra = std::min(100 + 2 * order_ * (order_ + 1), 700 + support / 2);
    for (;;) {
      x = renew(f, x, extra);
      Result<Scalar> proof = evaluate(job, x);
      if (!ranks_.any(!proof.x.isApprox(x, 1024 * epsilon<Scalar>))) return proof;
      x = std::move(proof.x);
    }
  }

  void report(const Result<Scalar>& pooled) {
    if (!options_.observer) return;
    const Result<Scalar> own{pooled, pool_.own_part(pooled.x)};
    watch_.keep(own);
    watch_.show(
        {own.iterations, watch_.seconds(), own.objective, own.gap, own.theta, own.x, own.y});
  }

  void share(Result<Scalar>& r) const {
    Eigen::Vector4<Index> counts{static_cast<Index>(r.status), r.iterations, r.x.size(),
                                 r.y.size()};
    ranks_.broadcast(counts);
    Eigen::Vector4<Scalar> proof{r.objective, r.gap, r.rounding, r.theta};
    ranks_.broadcast(proof);
    r.x.resize(counts[2]);
    r.y.resize(counts[3]);
    ranks_.broadcast(r.x);
    ranks_.broadcast(r.y);
    r = {{static_cast<Status>(counts[0]), proof[0], proof[1], proof[2], proof[3], counts[1], 0,
          std::move(r.y)},
         std::move(r.x)};
  }

  Options<Scalar> options_;
  Ranks ranks_;
  Index order_;
  Watch<Scalar> watch_;
  bool warm_;
  CandidatePool<Scalar> pool_;
};

}  // namespace barrierfw::detail
