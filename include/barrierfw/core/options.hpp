#pragma once

#include <concepts>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/core/stopwatch.hpp"
#include "barrierfw/core/types.hpp"

namespace barrierfw {

/// One iterate, as an observer or a loop over `iterates` sees it. The vectors belong to the solver
/// and last until its next step.
template <Real Scalar = double>
struct Progress {
  Index iteration;          ///< 0 at the start.
  double seconds;           ///< Since the call began.
  Scalar objective;         ///< F(x).
  Scalar gap;               ///< F(x) + d(y) ≥ F(x) − F*.
  Scalar theta;             ///< θ, the scale of the tolerance.
  const Vector<Scalar>& x;  ///< The primal point.
  const Vector<Scalar>& y;  ///< The dual point: ∇f(Ax), unless a corrector has a better one.
  /// True if this is no new iterate, but a report from within a long phase that lets the observer
  /// stop it. Before the first iterate, its objective and gap are +∞, and x and y are zeros.
  bool interim = false;

  /// d(y) of (3.1).
  [[nodiscard]] Scalar dual_objective() const {
    return gap < detail::infinity<Scalar> ? gap - objective : gap;
  }
};

/// A callable that sees every iterate, the first and the last included, and an interim report
/// whenever it has seen nothing for 0.2 s. If it returns a `bool`, `false` stops the run.
template <Real Scalar = double>
class Observer {
 public:
  Observer() = default;

  /// From a callable, which is copied.
  template <std::invocable<const Progress<Scalar>&> Callable>
    requires(!std::same_as<Callable, Observer>)
  Observer(Callable callable)
      : call_([watch = std::move(callable)](const Progress<Scalar>& progress) mutable {
          if constexpr (std::is_void_v<decltype(watch(progress))>) {
            watch(progress);
            return true;
          } else {
            return static_cast<bool>(watch(progress));
          }
        }) {}

  /// Whether the run should go on.
  bool operator()(const Progress<Scalar>& progress) const { return !call_ || call_(progress); }
  /// Whether there is a callable.
  explicit operator bool() const { return static_cast<bool>(call_); }

 private:
  std::function<bool(const Progress<Scalar>&)> call_;
};

/// How `solve`, and so every one-call function, goes about a problem.
enum class Method {
  fast,      ///< Exact line search, then the corrector that the structure allows.
  adaptive,  ///< Algorithm 1 as in the paper.
  exact,     ///< Algorithm 1 with exact line search.
  mirror,    ///< Algorithm 2, whose iterates are those of `adaptive`.
};

/// The tolerance used when none is given: about half of the type's digits.
template <Real Scalar>
inline constexpr double default_tolerance = std::same_as<Scalar, float>    ? 1e-4
                                            : std::same_as<Scalar, double> ? 1e-8
                                                                           : 1e-10;

/// What every solver and every one-call function accepts.
template <Real Scalar = double>
struct Options {
  /// The run has converged when gap ≤ tolerance · θ.
  std::optional<double> tolerance{};
  Index max_iterations = 100'000;  ///< The run ends after this many iterations.
  /// In seconds, for the whole call. It is checked within iterations too.
  double time_limit = std::numeric_limits<double>::infinity();
  /// A warm start in the domain of h, or empty. Where f is infinite at it, the run begins halfway
  /// between it and the default start.
  Vector<Scalar> start{};
  Observer<Scalar> observer{};  ///< It sees the progress, and may stop the run.
  /// For `solve` and the one-call functions, where it defaults to `fast`. `frank_wolfe` takes its
  /// step and corrector as arguments instead, and refuses this.
  std::optional<Method> method{};
  /// The clock that `time_limit` and all reported times refer to. By default it starts at the call.
  std::optional<Stopwatch> clock{};
  /// The processes that make this call together, each with its own rows of the data. A composed
  /// problem names them in its barrier instead. The least time limit among them holds for all, and
  /// any may have an observer. The other options must be the same on each.
  Ranks ranks{};

  /// Whether the method is `fast`, by choice or by default.
  [[nodiscard]] bool is_fast() const { return method.value_or(Method::fast) == Method::fast; }
};

}  // namespace barrierfw
