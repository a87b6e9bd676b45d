#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "barrierfw/core/result.hpp"
#include "barrierfw/core/stopwatch.hpp"
#include "support/files/output.hpp"
#include "support/files/sparse.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace bench {

/// One timed solve. Its data is in `folder`, and its x goes to `output`.
struct Task {
  std::filesystem::path folder, output;
  double time_limit;
  bool by_rows = false;  ///< How the main matrix is stored.

  [[nodiscard]] files::Table table(const std::string& name) const {
    return files::read_table(folder / name);
  }
  /// In Eigen's default order, which is also that of R.
  [[nodiscard]] Eigen::MatrixXd matrix(const std::string& name = "a.npy") const {
    return table(name).values();
  }
  /// Calls `use` with a.npy, in the task's storage order.
  template <class Use>
  void with_dense(Use use) const {
    if (by_rows) return use(table("a.npy").values());
    use(matrix());
  }
  /// Calls `use` with a.mtx, in the task's storage order.
  template <class Use>
  void with_sparse(Use use) const {
    const files::SparseTable a = files::read_sparse(folder / "a.mtx");
    if (by_rows) return use(Eigen::SparseMatrix<double, Eigen::RowMajor>(a.matrix));
    use(a.matrix);
  }
  /// From settings.txt, which has a name and a number on each line.
  [[nodiscard]] double setting(const std::string& name, double otherwise) const {
    std::ifstream file(folder / "settings.txt");
    double value = 0;
    for (std::string word; file >> word >> value;) {
      if (word == name) return value;
    }
    return otherwise;
  }
};

using Cases = std::map<std::string, std::function<void(const Task&)>>;

/// A line of /proc/self/status, in bytes.
inline double memory(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kilobytes = 0; word == field && status >> kilobytes) return 1024 * kilobytes;
  }
  return 0;
}

/// Repeats `work` for about half a second, and returns the median time.
inline double median_seconds(const std::function<void()>& work) {
  std::vector<double> times;
  for (const barrierfw::Stopwatch all; times.empty() || all.seconds() < 0.5;) {
    const barrierfw::Stopwatch one;
    work();
    times.push_back(one.seconds());
  }
  std::ranges::sort(times);
  return (times[(times.size() - 1) / 2] + times[times.size() / 2]) / 2;
}

/// Times one call of `solve`, which returns a `Result`, and prints one JSON object. It is the first
/// call of the process, so it pays for its page faults as a user's does. `extra_bytes` is how far
/// it raised the process's peak memory above what the data already took.
template <std::invocable Solve>
void measure(const Task& task, Solve solve) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  std::ofstream("/proc/self/clear_refs") << 5;  // Resets the peak.
  const double before = memory("VmRSS:");
  const barrierfw::Stopwatch clock;
  const auto result = solve();
  const double seconds = clock.seconds(), extra = std::max(0.0, memory("VmHWM:") - before);
  // A center that is cut short may have no point yet, and so no bound.
  const bool found = result.x.size() > 0;
  if (found) files::write_table(task.output, result.x);
  std::cout.precision(17);
  std::cout << R"({"status": ")" << to_string(result.status) << R"(", "seconds": )" << seconds
            << R"(, "iterations": )" << result.iterations << R"(, "lower_bound": )"
            << (found ? result.objective - result.gap : std::numeric_limits<double>::lowest())
            << R"(, "extra_bytes": )" << extra;
  if constexpr (requires { result.efficiency; })
    std::cout << R"(, "efficiency": )" << result.efficiency;
  std::cout << "}\n";
}

/// Prints the time of a kernel that has no answer.
inline void report_kernel(const std::function<void()>& work) {
  std::cout << R"({"status": "converged", "seconds": )" << median_seconds(work) << "}\n";
}

void add_tabular_cases(Cases& cases);
void add_imaging_cases(Cases& cases);
void add_history_cases(Cases& cases);
void add_phase_and_center_cases(Cases& cases);
void add_composed_cases(Cases& cases);

}  // namespace bench
