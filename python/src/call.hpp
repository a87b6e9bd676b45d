#pragma once

#include <chrono>
#include <exception>
#include <utility>

#include "barrierfw/core/options.hpp"
#include "barrierfw/core/result.hpp"
#include "keywords.hpp"
#include "ranks.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace barrierfw::python {

template <>
inline std::vector<std::string> names_of<Method>() {
  return {"fast", "adaptive", "exact", "mirror"};
}

/// Sets the number of threads for as long as it lives, on the calling thread only.
class Threads {
 public:
  explicit Threads(std::optional<Index> count) {
    if (count && (*count < 1 || *count > 1024))
      throw Error({"threads"}, "it must be between 1 and 1024");
    if (count) before_ = exchange(static_cast<int>(*count));
  }
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;
  ~Threads() {
    if (before_ > 0) exchange(before_);
  }

 private:
  static int exchange([[maybe_unused]] int count) {
#ifdef _OPENMP
    const int before = omp_get_max_threads();
    omp_set_num_threads(count);
    return before;
#else
    return 0;
#endif
  }

  int before_ = 0;
};

/// The observer of a run that has let go of the GIL. It takes the GIL back for the user's observer,
/// and now and then for Ctrl-C and the progress bar. An exception from any of them stops the run.
class Listener {
 public:
  explicit Listener(const Keywords& in) : observer_(in["observer"]), bar_(in["bar"]) {}

  /// Whether the run should go on.
  bool hear(const Progress<>& now) {
    const bool due = Clock::now() >= next_look_;
    if (!due && !observer_) return true;
    const nb::gil_scoped_acquire gil;
    try {
      if (due) {
        next_look_ = Clock::now() + between_looks;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        if (bar_) bar_(now.iteration, now.seconds, now.gap, now.theta);
      }
      return !observer_ ||
             nb::cast<bool>(observer_(now.iteration, now.seconds, now.objective, now.gap, now.theta,
                                      to_array(now.x), to_array(now.y), now.interim));
    } catch (...) {
      raised_ = std::current_exception();
      return false;
    }
  }

  /// Throws what stopped the run, if anything did.
  void rethrow() const {
    if (raised_) std::rethrow_exception(raised_);
  }

 private:
  using Clock = std::chrono::steady_clock;
  /// Less would answer Ctrl-C sooner, but wait more often for a GIL that another thread holds.
  static constexpr std::chrono::milliseconds between_looks{100};

  nb::handle observer_, bar_;
  Clock::time_point next_look_ = Clock::now() + between_looks;
  std::exception_ptr raised_;
};

/// Returns `job(options)`, with the options that the keywords give, and without the GIL.
template <class Job>
auto run(const Keywords& in, Job job) {
  Options<> options;
  std::optional<Index> count;
  in.read("tolerance", options.tolerance);
  in.read("max_iterations", options.max_iterations);
  in.read("time_limit", options.time_limit);
  in.read("start", options.start);
  in.read("method", options.method);
  in.read("threads", count);
  options.ranks = Group::current().ranks;
  const InGroup none({});  // A call that an observer makes is this rank's own.
  const Threads threads(count);
  Listener listener(in);
  options.observer = [&listener](const Progress<>& now) { return listener.hear(now); };
  try {
    auto result = [&] {
      const nb::gil_scoped_release released;
      return job(std::move(options));
    }();
    listener.rethrow();
    return result;
  } catch (const Error&) {
    listener.rethrow();
    throw;
  }
}

/// The fields that every result has. It takes the storage of x and y.
template <class X>
nb::dict fields_of(Result<double, X>& result) {
  nb::dict out;
  out["status"] = std::string(to_string(result.status));
  out["objective"] = result.objective;
  out["gap"] = result.gap;
  out["rounding"] = result.rounding;
  out["theta"] = result.theta;
  out["iterations"] = result.iterations;
  out["seconds"] = result.seconds;
  out["x"] = to_array(std::move(result.x));
  out["y"] = to_array(std::move(result.y));
  return out;
}

/// Adds a function that takes its arguments as one dictionary.
inline void define(nb::module_& module, const char* name, nb::object (*call)(const Keywords&)) {
  module.def(name, [call](const nb::dict& arguments) { return call(Keywords(arguments)); });
}

}  // namespace barrierfw::python
