#pragma once

// The only header that needs MPI. Link `barrierfw::mpi`.

#include <mpi.h>

#include <algorithm>
#include <memory>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/core/together.hpp"

namespace barrierfw {
namespace detail {

/// It works on a duplicate of the communicator, so that its messages cannot meet the user's.
class MpiTransport final : public Transport {
 public:
  explicit MpiTransport(MPI_Comm communicator) {
    if (!running()) throw Error({"communicator"}, "MPI is not running: call MPI_Init first");
    if (communicator == MPI_COMM_NULL) throw Error({"communicator"}, "it is MPI_COMM_NULL");
    MPI_Comm_dup(communicator, &own_);
    // Ranks that cannot reach each other cannot agree on an exception either.
    MPI_Comm_set_errhandler(own_, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(own_, &rank_);
    MPI_Comm_size(own_, &size_);
  }
  ~MpiTransport() override {
    if (running()) MPI_Comm_free(&own_);
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void gather(std::span<const std::byte> own, std::span<std::byte> all) override {
    const auto length = static_cast<int>(own.size());
    MPI_Allgather(own.data(), length, MPI_BYTE, all.data(), length, MPI_BYTE, own_);
  }

  void reduce(std::span<std::byte> values, Number type) override {
    MPI_Datatype number = type == Number::float32   ? MPI_FLOAT
                          : type == Number::float64 ? MPI_DOUBLE
                                                    : MPI_LONG_DOUBLE;
    int width = 0;
    MPI_Type_size(number, &width);
    in_pieces(values, [&](std::byte* piece, int length) {
      MPI_Reduce(rank_ == 0 ? MPI_IN_PLACE : piece, rank_ == 0 ? piece : nullptr, length / width,
                 number, MPI_SUM, 0, own_);
    });
  }

  void broadcast(std::span<std::byte> values, int root) override {
    in_pieces(values, [&](std::byte* piece, int length) {
      MPI_Bcast(piece, length, MPI_BYTE, root, own_);
    });
  }

 private:
  static bool running() {
    int begun = 0, ended = 0;
    MPI_Initialized(&begun);
    MPI_Finalized(&ended);
    return begun != 0 && ended == 0;
  }

  /// MPI counts in `int`.
  template <std::invocable<std::byte*, int> Send>
  static void in_pieces(std::span<std::byte> values, Send send) {
    constexpr std::size_t most = 3U << 28U;  // A multiple of the width of every number.
    for (std::size_t done = 0; done < values.size(); done += most)
      send(values.data() + done, static_cast<int>(std::min(most, values.size() - done)));
  }

  MPI_Comm own_ = MPI_COMM_NULL;
  int rank_ = 0, size_ = 1;
};

}  // namespace detail

/// The processes of an MPI communicator, as `Options` and `LogSum` take them. The call is
/// collective. Only the thread that calls the library calls MPI, so `MPI_THREAD_FUNNELED` is
/// enough.
inline Ranks mpi_ranks(MPI_Comm communicator = MPI_COMM_WORLD) {
  return Ranks(std::make_unique<detail::MpiTransport>(communicator));
}

}  // namespace barrierfw
