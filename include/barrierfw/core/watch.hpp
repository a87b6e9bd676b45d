#pragma once

#include <concepts>
#include <memory>
#include <optional>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/core/options.hpp"
#include "barrierfw/core/result.hpp"
#include "barrierfw/detail/checks.hpp"

namespace barrierfw {

/// Keeps the time limit and the observer in force through all the phases of a call: its set-up, any
/// number of solves, and any search after them. Use it on the thread that made it.
///
/// In a call that several ranks make together, each asks at the same points and gets the same
/// answer.
template <Real Scalar = double>
class Watch {
 public:
  /// Checks the options, starts their clock if they have none, and ties their observer to this
  /// watch. So a solve with these options shares the time, and a stop in one phase ends them all.
  /// Until `keep` is called, interim reports have an x and a y of zeros, of the lengths given here.
  explicit Watch(Options<Scalar>& options, Index x_size = 0, Index y_size = 0)
      : clock_(options.clock.value_or(Stopwatch{})),
        ranks_(options.ranks),
        time_limit_(options.time_limit),
        x_size_(x_size),
        y_size_(y_size) {
    detail::require_entry(options.tolerance.value_or(0), detail::Sign::nonnegative, "tolerance");
    if (options.max_iterations < 0) throw Error({"max_iterations"}, "it is negative");
    if (!(time_limit_ >= 0)) throw Error({"time_limit"}, "it is negative or NaN");
    options.clock = clock_;
    time_limit_ = ranks_.min(time_limit_);
    if (!ranks_.any(static_cast<bool>(options.observer))) return;
    audience_ =
        std::make_shared<Audience>(Audience{std::move(options.observer), ranks_, seconds()});
    options.observer = [audience = audience_](const Progress<Scalar>& now) {
      return audience->tell(now);
    };
  }

  /// Since the call began.
  [[nodiscard]] double seconds() const { return clock_.seconds(); }

  /// Sets the answer that interim reports show from now on.
  void keep(const Result<Scalar>& best) {
    if (audience_) kept_ = best;
  }

  /// Whether the call should end now. An observer that has heard nothing for a while is asked.
  bool interrupted() {
    return interrupted([this] {
      constexpr Scalar unknown = detail::infinity<Scalar>;
      if (!kept_) {
        kept_ = {{.objective = unknown, .gap = unknown, .y = Vector<Scalar>::Zero(y_size_)},
                 Vector<Scalar>::Zero(x_size_)};
      }
      const Result<Scalar>& r = *kept_;
      return Progress<Scalar>{r.iterations, seconds(), r.objective, r.gap, r.theta, r.x, r.y};
    });
  }

  /// The same, where `describe()` gives the `Progress` for an interim report.
  template <std::invocable Describe>
  bool interrupted(Describe describe) {
    if (audience_ && !audience_->stopped &&
        ranks_.any(seconds() >= audience_->last_told + longest_silence)) {
      Progress<Scalar> report = describe();
      report.interim = true;
      audience_->tell(report);
    }
    return out_of_time() || cause().has_value();
  }

  /// Looks at the clock, without a word to the observer.
  bool out_of_time() {
    return out_of_time_ =
               time_limit_ < detail::infinity<double> && ranks_.any(seconds() >= time_limit_);
  }

  /// Shows an iterate to the observer.
  void show(const Progress<Scalar>& now) {
    if (audience_) audience_->tell(now);
  }

  /// `stopped` if the observer has said so, and `time_limit` if the time was found spent.
  [[nodiscard]] std::optional<Status> cause() const {
    if (out_of_time_) return Status::time_limit;
    if (audience_ && audience_->stopped) return Status::stopped;
    return std::nullopt;
  }

 private:
  /// In seconds. Less would answer Ctrl-C sooner, but show more observers an interim report.
  static constexpr double longest_silence = 0.2;

  struct Audience {
    Observer<Scalar> observer;
    Ranks ranks;
    double last_told;
    bool stopped = false;

    bool tell(const Progress<Scalar>& now) {
      last_told = now.seconds;
      if (ranks.any(!observer(now))) stopped = true;
      return !stopped;
    }
  };

  Stopwatch clock_;
  Ranks ranks_;
  double time_limit_;
  bool out_of_time_ = false;
  Index x_size_, y_size_;
  std::shared_ptr<Audience> audience_;  ///< Null if no rank has an observer.
  std::optional<Result<Scalar>> kept_;
};

}  // namespace barrierfw
