#pragma once

#include <iterator>
#include <optional>
#include <utility>

#include "barrierfw/core/watch.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/solver/mover.hpp"
#include "barrierfw/detail/solver/stopping.hpp"

namespace barrierfw {
namespace detail {

/// Makes the ranks that share out f keep the clock and the observer together.
template <Barrier F>
Options<typename F::Scalar>& for_ranks_of(F& f, Options<typename F::Scalar>& options) {
  if (ranks_of(f).alone() && !options.ranks.alone()) {
    throw Error({"ranks"},
                "this problem cannot be shared out; a composed one can, if its barrier is a "
                "SharedBarrier or a LogSum made with the ranks");
  }
  options.ranks = ranks_of(f);
  return options;
}

}  // namespace detail

/// No corrector: Algorithm 1 as it stands in the paper.
struct NoCorrector {
  /// Leaves x as it is.
  template <class I>
  bool correct(const I& /*iterate*/, Vector<typename I::Scalar>& /*x*/) const {
    return false;
  }
};

/// One run of the method, as an input range of `Progress`. The caller's loop drives it, and may
/// leave and come back at any point; `result` gives the certified answer so far.
template <AnyProblem P, StepPolicy<Iterate<P>> Step, Corrector<Iterate<P>> C>
class Run {
 public:
  using Scalar = typename P::Scalar;

  /// Evaluates the start, and shows it to the observer. `iterates` is the usual way to make one.
  Run(P problem, Options<Scalar> options, Step step, std::optional<C> corrector)
      : watch_(detail::for_ranks_of(problem.barrier, options)),
        stopping_(options),
        state_(std::move(problem), std::move(options.start), stopping_.tolerance()),
        step_(std::move(step)),
        corrector_(std::move(corrector)) {
    report();
  }

  /// An input iterator over the iterates.
  class iterator {
   public:
    using value_type = Progress<Scalar>;     ///< What it yields.
    using difference_type = std::ptrdiff_t;  ///< As the standard library asks.

    /// At the current iterate of `run`.
    explicit iterator(Run* run = nullptr) : run_(run) {}
    /// The current iterate.
    Progress<Scalar> operator*() const { return run_->progress(); }
    /// Takes a step, unless the run has ended.
    iterator& operator++() {
      past_end_ = run_->status_.has_value();
      if (!past_end_) run_->iterate();
      return *this;
    }
    /// The same.
    void operator++(int) { ++*this; }
    /// Whether the last iterate has been passed.
    bool operator==(std::default_sentinel_t /*end*/) const { return past_end_; }

   private:
    Run* run_;
    bool past_end_ = false;
  };

  /// At the current iterate.
  iterator begin() { return iterator{this}; }
  /// Just after the last iterate.
  std::default_sentinel_t end() { return {}; }

  /// Runs to the end.
  void finish() {
    while (!status_) iterate();
  }

  /// The current point, with its objective and gap recomputed from it.
  [[nodiscard]] Result<Scalar> result() & {
    Certificate<Scalar> proof = certificate();
    return {std::move(proof), state_.x()};
  }
  /// The same, without copying x.
  [[nodiscard]] Result<Scalar> result() && {
    Certificate<Scalar> proof = certificate();
    return {std::move(proof), state_.release_x()};
  }

 private:
  /// What a corrector asks whether to go on. x has taken its step, and the last bound still holds.
  struct Pause {
    Run* run;

    [[nodiscard]] bool interrupted() const {
      return run->watch_.interrupted([this] {
        Progress<Scalar> now = run->progress();
        now.gap = std::max(now.objective - run->lower_bound_, Scalar{0});
        return now;
      });
    }
  };

  /// Algorithm 1, with the optional corrector.
  void iterate() {
    const Scalar alpha = step_(state_.segment());
    state_.advance(alpha);
    correct();
    state_.consult_oracle();
    ++iteration_;
    report();
  }

  void correct() {
    if (std::same_as<C, NoCorrector> || !corrector_) return;
    detail::copy_into(candidate_, state_.x());
    Pause pause{this};
    state_.interrupt_by(pause);
    const Iterate<P>& iterate = state_;
    if (corrector_->correct(iterate, candidate_)) state_.move_if_no_worse(candidate_);
    state_.interrupt_by({});
  }

  /// No run ends on updated quantities: a verdict stands only if fresh ones confirm it.
  void report() {
    judge();
    if (status_ && recompute()) judge();
    const Progress<Scalar> now = progress();
    lower_bound_ = now.objective - now.gap;
    watch_.show(now);
    if (!status_) status_ = watch_.cause();
  }

  void judge() {
    status_ = stopping_.verdict(progress(), state_.noise(), state_.objective_noise());
    if (!status_ && watch_.out_of_time()) status_ = Status::time_limit;
  }

  bool recompute() {
    if (state_.fresh()) return false;
    state_.refresh();
    state_.consult_oracle();
    return true;
  }

  [[nodiscard]] const DualBound<Scalar>* corrector_bound() {
    if constexpr (requires { corrector_->bound(); }) {
      if (corrector_) return &corrector_->bound();
    }
    return nullptr;
  }

  [[nodiscard]] Progress<Scalar> progress() {
    Scalar gap = state_.proven_gap();
    const Vector<Scalar>* y = &state_.detail_smooth().dual();
    if (const DualBound<Scalar>* bound = corrector_bound()) {
      const Scalar other = state_.objective() - state_.problem().constant - bound->value;
      if (other < gap) {
        gap = std::max(other, Scalar{0});
        y = &bound->y;
      }
    }
    const Scalar theta = state_.problem().barrier.theta();
    return {iteration_, watch_.seconds(), state_.objective(), gap, theta, state_.x(), *y};
  }

  Certificate<Scalar> certificate() {
    recompute();
    const Progress<Scalar> last = progress();
    // Ranks state rank 0's numbers, in case their arithmetic differs in the last bit.
    const auto status = static_cast<Scalar>(static_cast<int>(status_.value_or(Status::stopped)));
    Eigen::Vector4<Scalar> proof{status, last.objective, last.gap, state_.rounding()};
    detail::ranks_of(state_.problem().barrier).broadcast(proof);
    return {.status = static_cast<Status>(static_cast<int>(proof[0])),
            .objective = proof[1],
            .gap = proof[2],
            .rounding = proof[3],
            .theta = last.theta,
            .iterations = iteration_,
            .seconds = last.seconds,
            .y = last.y.allFinite() ? last.y : Vector<Scalar>{}};
  }

  Watch<Scalar> watch_;
  detail::Stopping<Scalar> stopping_;
  detail::Mover<P> state_;
  Step step_;
  std::optional<C> corrector_;
  Vector<Scalar> candidate_;
  Scalar lower_bound_ = 0;  ///< On F*, as of the last report.
  Index iteration_ = 0;
  std::optional<Status> status_;
};

}  // namespace barrierfw
