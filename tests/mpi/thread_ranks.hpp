#pragma once

// Threads that play ranks. They run the library's whole protocol without MPI, so these tests can
// try thousands of splits, and run under the sanitizers.

#include <condition_variable>
#include <cstring>
#include <mutex>
#include <thread>
#include <vector>

#include "barrierfw/core/together.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

namespace harness {

/// Where the threads meet, and leave their buffers for each other.
class Meeting {
 public:
  explicit Meeting(int size) : buffers(static_cast<std::size_t>(size)) {}

  /// A rank that waits in vain ends the test, which would otherwise hang.
  void wait() {
    std::unique_lock lock(mutex_);
    const long round = arrivals_++ / std::ssize(buffers);
    all_came_.notify_all();
    const auto over = [&] { return arrivals_ / std::ssize(buffers) > round; };
    if (!all_came_.wait_for(lock, std::chrono::minutes(5), over)) std::abort();
  }

  std::vector<std::span<const std::byte>> buffers;

 private:
  std::mutex mutex_;
  std::condition_variable all_came_;
  long arrivals_ = 0;
};

class ThreadTransport final : public barrierfw::Transport {
 public:
  ThreadTransport(Meeting& meeting, int rank) : meeting_(&meeting), rank_(rank) {}

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return static_cast<int>(meeting_->buffers.size()); }

  void gather(std::span<const std::byte> own, std::span<std::byte> all) override {
    meet(own, [&](int other, const std::byte* data) {
      std::memcpy(&all[static_cast<std::size_t>(other) * own.size()], data, own.size());
    });
  }

  void reduce(std::span<std::byte> values, Number type) override {
    meet(values, [&](int other, const std::byte* data) {
      if (rank_ != 0 || other == 0) return;
      if (type == Number::float32) add<float>(values, data);
      if (type == Number::float64) add<double>(values, data);
      if (type == Number::long_double) add<long double>(values, data);
    });
  }

  void broadcast(std::span<std::byte> values, int root) override {
    meet(values, [&](int other, const std::byte* data) {
      if (other == root && rank_ != root) std::memcpy(values.data(), data, values.size());
    });
  }

 private:
  template <class Scalar>
  static void add(std::span<std::byte> to, const std::byte* from) {
    for (std::size_t k = 0; k < to.size() / sizeof(Scalar); ++k)
      reinterpret_cast<Scalar*>(to.data())[k] += reinterpret_cast<const Scalar*>(from)[k];
  }

  void meet(std::span<const std::byte> own,
            const std::function<void(int, const std::byte*)>& read) {
    meeting_->buffers[static_cast<std::size_t>(rank_)] = own;
    meeting_->wait();
    for (int other = 0; const auto buffer : meeting_->buffers) {
      if (buffer.size() != own.size()) std::abort();  // MPI would hang, or worse.
      read(other++, buffer.data());
    }
    meeting_->wait();
  }

  Meeting* meeting_;
  int rank_;
};

/// One rank's view of a test.
struct Seat {
  barrierfw::Ranks ranks;
  Index first, count;

  /// Its rows. What is empty stays so.
  [[nodiscard]] MatrixXd of(const MatrixXd& whole) const {
    return whole.size() == 0 ? whole : whole.middleRows(first, count);
  }
};

/// How many rows each rank has.
using Split = std::vector<Index>;

/// Among one to four ranks, unevenly, and often with one that has a single row or none.
inline Split random_split(Random& random, Index rows) {
  Split split(static_cast<std::size_t>(random.integer(1, 4)));
  for (std::size_t k = 1; k < split.size(); ++k) {
    const Index most = random.chance(0.3) ? std::min<Index>(rows, 1) : rows;
    rows -= split[k] = random.integer(0, most);
  }
  std::swap(split[0] = rows,
            barrierfw::detail::at(split, random.integer(0, std::ssize(split) - 1)));
  return split;
}

/// Runs `work` on each rank, and returns what each threw: its message, or nothing.
inline std::vector<std::string> errors_on_ranks(const Split& split,
                                                const std::function<void(const Seat&)>& work) {
  Meeting meeting(static_cast<int>(split.size()));
  std::vector<std::string> errors(split.size());
  std::vector<std::thread> threads;
  Index first = 0;
  for (std::size_t k = 0; k < split.size(); first += split[k++]) {
    threads.emplace_back([&, k, first] {
      const barrierfw::detail::ThreadCount one(1);
      try {
        work({barrierfw::Ranks(std::make_unique<ThreadTransport>(meeting, static_cast<int>(k))),
              first, split[k]});
      } catch (const std::exception& error) {
        errors[k] = error.what();
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  return errors;
}

/// What `work` returns on each rank. None may throw.
template <class Work>
auto on_ranks(const Split& split, Work work) {
  std::vector<decltype(work(Seat{}))> results(split.size());
  const auto keep = [&](const Seat& seat) {
    barrierfw::detail::at(results, seat.ranks.rank()) = work(seat);
  };
  REQUIRE(errors_on_ranks(split, keep) == std::vector<std::string>(split.size()));
  return results;
}

/// The ranks' parts of a vector, one after the other.
template <class R, class Owner>
VectorXd joined(const std::vector<R>& results, VectorXd Owner::*part) {
  std::vector<double> all;
  for (const R& r : results) all.insert(all.end(), (r.*part).begin(), (r.*part).end());
  return VectorXd::Map(all.data(), std::ssize(all));
}

/// Every rank has the same certificate, and its interval meets that of one process.
template <class R>
void check_agreement(const std::vector<R>& results, const R& alone) {
  const R& first = results[0];
  for (const R& r : results) {
    CHECK(std::tie(r.status, r.objective, r.gap, r.rounding, r.theta, r.iterations) ==
          std::tie(first.status, first.objective, first.gap, first.rounding, first.theta,
                   first.iterations));
  }
  const double rounding = first.rounding + alone.rounding;
  CHECK(first.theta == Approx(alone.theta).epsilon(1e-13));
  CHECK(first.objective - first.gap <= alone.objective + rounding);
  CHECK(alone.objective - alone.gap <= first.objective + rounding);
}

}  // namespace harness
