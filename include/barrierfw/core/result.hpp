#pragma once

#include <string_view>

#include "barrierfw/core/types.hpp"

namespace barrierfw {

/// Why a run ended. Whatever the reason, x is feasible and the gap bounds its error.
enum class Status {
  converged,        ///< gap ≤ tolerance · θ.
  iteration_limit,  ///< `max_iterations` ran out.
  time_limit,       ///< `time_limit` ran out.
  stopped,          ///< The observer, or the caller's own loop, ended the run.
  stalled,          ///< Rounding prevents further progress, or a proof of it.
};

/// The enumerator's name.
constexpr std::string_view to_string(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::iteration_limit:
      return "iteration_limit";
    case Status::time_limit:
      return "time_limit";
    case Status::stopped:
      return "stopped";
    case Status::stalled:
      break;
  }
  return "stalled";
}

/// What is proven about an answer:  objective − gap − rounding ≤ F* ≤ objective + rounding.
template <Real Scalar = double>
struct Certificate {
  Status status = Status::stopped;  ///< Why the run ended.
  Scalar objective = 0;             ///< F(x), recomputed from x.
  Scalar gap = 0;                   ///< F(x) + d(y), recomputed from x.
  Scalar rounding = 0;              ///< The allowance for rounding in the two numbers above.
  Scalar theta = 0;                 ///< θ: the sum of the log weights, or the order of the matrix.
  Index iterations = 0;             ///< How many steps were taken.
  double seconds = 0;               ///< The whole call, checks and set-up included.
  /// The dual point behind the gap. Empty if its entries are beyond the range of `Scalar`.
  Vector<Scalar> y{};

  /// Whether the gap is within the tolerance.
  [[nodiscard]] bool converged() const { return status == Status::converged; }
  /// d(y) of (3.1). Its negative is a lower bound on F*.
  [[nodiscard]] Scalar dual_objective() const {
    return gap < detail::infinity<Scalar> ? gap - objective : gap;
  }
};

/// An answer with its certificate. Each job's result derives from this.
template <Real Scalar = double, class Point = Vector<Scalar>>
struct Result : Certificate<Scalar> {
  Point x{};  ///< The answer.
};

}  // namespace barrierfw
