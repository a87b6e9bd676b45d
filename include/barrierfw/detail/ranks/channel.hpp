#pragma once

#include <array>
#include <exception>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "barrierfw/core/transport.hpp"

namespace barrierfw::detail {

/// Unwinds a call that cannot go on, because a rank has failed. `together` catches it.
struct Abandoned : std::exception {
  explicit Abandoned(std::string text = {}) : report(std::move(text)) {}

  [[nodiscard]] const char* what() const noexcept override {
    return "the ranks have fallen out of step: they must run the same build, on the same kind of "
           "processor, with the same arguments but for their rows";
  }

  std::string report;  ///< From the lowest rank that failed. Empty if they are out of step.
};

/// A `Transport` on which no rank waits for a message that will not come.
///
/// Each operation begins with an exchange of envelopes, which all have one size. So a rank that has
/// failed can answer any operation with the news, and ranks that have taken different branches find
/// out before their long messages fail to match.
class Channel {
 public:
  enum class Kind : std::int64_t { sum, least, each, long_sum, broadcast, begin, end, failure };
  using Pair = std::array<long double, 2>;

  struct Envelope {
    Kind kind;
    std::size_t length;  ///< Of the message that follows, in bytes.
    Pair values;         ///< Most operations need no more than these.
  };

  explicit Channel(std::unique_ptr<Transport> transport)
      : rank(transport->rank()),
        size(transport->size()),
        transport_(std::move(transport)),
        envelopes_(static_cast<std::size_t>(size)) {}

  /// Every rank's envelope. It throws `Abandoned` on all ranks or on none.
  const std::vector<Envelope>& exchange(Kind kind, Pair values = {}, std::size_t length = 0) {
    post({kind, length, values});
    if (std::string report = first_report({}); !report.empty()) throw Abandoned(std::move(report));
    for (const Envelope& other : envelopes_) {
      if (other.kind != kind || other.length != length) throw Abandoned();
    }
    return envelopes_;
  }

  /// One rank adds and the others copy, since an all-reduce need not give all the same bits.
  void sum(std::span<std::byte> values, Transport::Number type) {
    exchange(Kind::long_sum, {}, values.size());
    if (values.empty()) return;
    count(values.size());
    transport_->reduce(values, type);
    copy(values, 0);
  }

  void broadcast(std::span<std::byte> values, int root) {
    exchange(Kind::broadcast, {}, values.size());
    if (!values.empty()) copy(values, root);
  }

  /// Answers the others' next operation with a failure, and returns the report that all will get.
  std::string fail(std::string report) {
    post({Kind::failure, report.size(), {}});
    return first_report(std::move(report));
  }

  const int rank, size;
  Traffic traffic;

 private:
  void count(std::size_t bytes) {
    ++traffic.messages;
    traffic.bytes += static_cast<std::int64_t>(bytes);
  }

  void post(const Envelope& own) {
    count(sizeof own);
    transport_->gather(std::as_bytes(std::span(&own, 1)),
                       std::as_writable_bytes(std::span(envelopes_)));
  }

  void copy(std::span<std::byte> values, int root) {
    count(values.size());
    transport_->broadcast(values, root);
  }

  /// The report of the lowest rank that has posted a failure, if any has.
  std::string first_report(std::string own) {
    for (int root = 0; const Envelope& envelope : envelopes_) {
      if (envelope.kind == Kind::failure) {
        own.resize(envelope.length);
        copy(std::as_writable_bytes(std::span(own)), root);
        break;
      }
      ++root;
    }
    return own;
  }

  std::unique_ptr<Transport> transport_;
  std::vector<Envelope> envelopes_;
};

}  // namespace barrierfw::detail
