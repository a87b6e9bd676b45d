#pragma once

#include "barrierfw/core/ranks.hpp"

namespace support {

/// How the program was started: on its own, or as one rank of several by `mpirun` or its like.
/// Only then does it start MPI, which it ends when it goes.
class Launch {
 public:
  /// Throws if there are other ranks, and the program was built without MPI.
  Launch();
  ~Launch();  // NOLINT(performance-trivially-destructible): it is not, with MPI.
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;

  [[nodiscard]] bool by_mpirun() const { return by_mpirun_; }
  [[nodiscard]] const barrierfw::Ranks& ranks() const { return ranks_; }

 private:
  bool by_mpirun_;
  barrierfw::Ranks ranks_;
};

}  // namespace support
