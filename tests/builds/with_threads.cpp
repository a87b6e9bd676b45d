// Built with OpenMP and without optimisation, and linked with a unit that is built without OpenMP.

#include <omp.h>

#include "barrierfw/detail/kernels/blocks.hpp"

/// Being first on the link line, this unit supplies the constructor that cuts a sweep into parts.
Eigen::Index parts_with_threads() {
  omp_set_num_threads(3);
  return barrierfw::detail::Blocks(100'000, 100).parts();
}
