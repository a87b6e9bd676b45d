#pragma once

#ifdef _OPENMP
#include <omp.h>
#endif

namespace barrierfw::detail {

/// Sets the number of threads that the calling thread may use, for as long as it lives.
class ThreadCount {
 public:
  explicit ThreadCount(int threads) { set(threads); }
  ~ThreadCount() { set(before_); }
  ThreadCount(const ThreadCount&) = delete;
  ThreadCount& operator=(const ThreadCount&) = delete;

#ifdef _OPENMP
  static int current() { return omp_get_max_threads(); }
  static void set(int threads) { omp_set_num_threads(threads); }
#else
  static int current() { return 1; }
  static void set(int /*threads*/) {}
#endif

 private:
  int before_ = current();
};

}  // namespace barrierfw::detail
