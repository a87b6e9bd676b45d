#pragma once

#include <algorithm>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "barrierfw/core/types.hpp"
#include "barrierfw/detail/ranks/channel.hpp"

namespace barrierfw {

/// A number that ranks can exchange.
template <class T>
concept Arithmetic = std::is_arithmetic_v<T>;

/// The processes among which the rows of a problem are shared out. By default there is only this
/// one, and every operation gives back what it was given. `mpi_ranks` makes a group on MPI.
///
/// From `sum` on the members are collective: every rank must call them, in the same order, and all
/// get the same bits. Copies refer to the same group, which one thread at a time may use.
class Ranks {
 public:
  Ranks() = default;
  /// The group that a transport connects.
  explicit Ranks(std::unique_ptr<Transport> transport)
      : channel_(transport->size() > 1 ? std::make_shared<detail::Channel>(std::move(transport))
                                       : nullptr) {}

  /// Whether there is no other process.
  [[nodiscard]] bool alone() const { return !channel_; }
  /// This process's place in the group, from 0.
  [[nodiscard]] int rank() const { return alone() ? 0 : channel_->rank; }
  /// How many processes there are.
  [[nodiscard]] int size() const { return alone() ? 1 : channel_->size; }
  /// What this rank has sent so far.
  [[nodiscard]] Traffic traffic() const { return alone() ? Traffic{} : channel_->traffic; }

  /// The sum over the ranks.
  template <Arithmetic T>
  [[nodiscard]] T sum(T value) const {
    return sum(value, T{0}).first;
  }

  /// Two sums for the price of one.
  template <Arithmetic T>
  [[nodiscard]] std::pair<T, T> sum(T first, T second) const {
    if (alone()) return {first, second};
    long double a = 0, b = 0;
    for (const auto& other : channel_->exchange(Kind::sum, {wide(first), wide(second)})) {
      a += other.values[0];
      b += other.values[1];
    }
    return {static_cast<T>(a), static_cast<T>(b)};
  }

  /// The least over the ranks.
  template <Arithmetic T>
  [[nodiscard]] T min(T value) const {
    if (alone()) return value;
    long double least = detail::infinity<long double>;
    for (const auto& other : channel_->exchange(Kind::least, {wide(value)}))
      least = std::min(least, other.values[0]);
    return static_cast<T>(least);
  }

  /// The greatest over the ranks.
  template <Arithmetic T>
  [[nodiscard]] T max(T value) const {
    return -min(-value);
  }

  /// Whether it holds on some rank.
  [[nodiscard]] bool any(bool condition) const { return sum(condition ? 1 : 0) > 0; }

  /// The value of each rank.
  template <Arithmetic T>
  [[nodiscard]] std::vector<T> each(T value) const {
    if (alone()) return {value};
    std::vector<T> all;
    for (const auto& other : channel_->exchange(Kind::each, {wide(value)}))
      all.push_back(static_cast<T>(other.values[0]));
    return all;
  }

  /// The sum over the lower ranks. For a number of rows, that is where this rank's begin.
  [[nodiscard]] Index before(Index count) const {
    const std::vector<Index> counts = each(count);
    return std::accumulate(counts.begin(), counts.begin() + rank(), Index{0});
  }

  /// Replaces a vector or a matrix, which has one size on all ranks, by its sum over them.
  template <DenseMatrix M>
  void add_up(M& values) const {
    using enum Transport::Number;
    using Scalar = typename M::Scalar;
    static_assert(Real<Scalar>);
    if (alone()) return;
    channel_->sum(bytes_of(values), std::same_as<Scalar, float>    ? float32
                                    : std::same_as<Scalar, double> ? float64
                                                                   : long_double);
  }

  /// Copies a vector or a matrix, which has one size on all ranks, from `root` to the others.
  template <DenseMatrix M>
  void broadcast(M& values, int root = 0) const {
    if (!alone()) channel_->broadcast(bytes_of(values), root);
  }

  /// Not part of the public interface: null if `alone`.
  [[nodiscard]] detail::Channel* detail_channel() const { return channel_.get(); }

 private:
  using Kind = detail::Channel::Kind;

  template <Arithmetic T>
  static long double wide(T value) {
    return static_cast<long double>(value);
  }

  template <DenseMatrix M>
  static std::span<std::byte> bytes_of(Eigen::PlainObjectBase<M>& values) {
    return std::as_writable_bytes(
        std::span(values.data(), static_cast<std::size_t>(values.size())));
  }

  std::shared_ptr<detail::Channel> channel_;
};

}  // namespace barrierfw
