// Tells which build of the solvers may be loaded. It is compiled for any processor.

#include <nanobind/nanobind.h>

NB_MODULE(_processor, module) {
#if defined(__x86_64__) && defined(__GNUC__)
  __builtin_cpu_init();
  // A processor with these has the rest of x86-64-v3 too.
  module.attr("has_avx2") = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                            __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
#else
  module.attr("has_avx2") = false;
#endif
}
