#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace barrierfw {

/// How the processes of a group reach each other. `mpi_ranks` has one on MPI. Every process
/// makes the same calls in the same order, with the same lengths.
class Transport {
 public:
  /// The types that can be summed.
  enum class Number { float32, float64, long_double };

  virtual ~Transport() = default;

  /// This process's place in the group, from 0.
  [[nodiscard]] virtual int rank() const = 0;
  /// How many processes there are.
  [[nodiscard]] virtual int size() const = 0;
  /// Fills `all` with each process's `own`, in the order of the ranks.
  virtual void gather(std::span<const std::byte> own, std::span<std::byte> all) = 0;
  /// Replaces the numbers in `values` on rank 0 by their sums over the processes.
  virtual void reduce(std::span<std::byte> values, Number type) = 0;
  /// Copies `values` from the rank `root` to the others.
  virtual void broadcast(std::span<std::byte> values, int root) = 0;
};

/// What one rank has handed to its `Transport`.
struct Traffic {
  std::int64_t messages = 0;  ///< The collective operations.
  std::int64_t bytes = 0;     ///< The sum of their lengths.
};

}  // namespace barrierfw
