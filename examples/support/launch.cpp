#include "support/launch.hpp"

#include <algorithm>
#include <cstdlib>
#include <thread>

#include "barrierfw/core/error.hpp"
#include "barrierfw/detail/ranks/thread_count.hpp"

#ifdef BARRIERFW_WITH_MPI
#include "barrierfw/mpi.hpp"
#endif

namespace support {
namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

/// Open MPI, MPICH and Slurm each leave one of these.
bool under_launcher() {
  return !is_set("BARRIERFW_ALONE") &&
         (is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMI_SIZE") || is_set("PMIX_RANK"));
}

}  // namespace

#ifdef BARRIERFW_WITH_MPI

Launch::Launch() : by_mpirun_(under_launcher()) {
  if (!by_mpirun_) return;
  int granted = 0, neighbours = 1;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted);
  ranks_ = barrierfw::mpi_ranks();

  // Eigen orders its sums by the sizes of the caches, and the ranks must get the same bits.
  Eigen::setCpuCacheSizes(ranks_.min(Eigen::l1CacheSize()), ranks_.min(Eigen::l2CacheSize()),
                          ranks_.min(Eigen::l3CacheSize()));

  // The ranks on one machine divide its cores.
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &neighbours);
  MPI_Comm_free(&machine);
  using barrierfw::detail::ThreadCount;
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / neighbours;
  if (!is_set("OMP_NUM_THREADS")) ThreadCount::set(std::clamp(share, 1, ThreadCount::current()));
}

Launch::~Launch() {
  ranks_ = {};
  if (by_mpirun_) MPI_Finalize();
}

#else

Launch::Launch() : by_mpirun_(under_launcher()) {
  if (!by_mpirun_) return;
  throw barrierfw::Error(
      "this program was built without MPI; build it with examples/run --ranks, or set "
      "BARRIERFW_ALONE=1 to run it on its own");
}

Launch::~Launch() = default;

#endif

}  // namespace support
