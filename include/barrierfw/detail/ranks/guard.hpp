#pragma once

#include <array>
#include <concepts>
#include <cstring>
#include <functional>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "barrierfw/core/error.hpp"
#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/ranks/thread_count.hpp"

// What makes a failure on one rank the same failure on all of them.

namespace barrierfw::detail {

/// A rank's number of rows, and the arguments that have an entry for each. An error in one of those
/// is given the row's number in the whole data.
struct OwnRows {
  Index count = 0;
  std::array<std::string_view, 4> arguments{};
};

/// The start of a failure's report. The error's argument and cause follow it.
struct ReportHead {
  Index row, column;
  std::size_t argument_length, out_of_memory;
};

inline std::string report_of(const Place& place, const std::string& cause, bool memory = false) {
  const ReportHead head{place.row, place.column, place.argument.size(), memory ? 1U : 0U};
  return std::string(reinterpret_cast<const char*>(&head), sizeof head) + place.argument + cause;
}

[[noreturn]] inline void throw_report(const std::string& report) {
  if (report.empty()) throw Error({"ranks"}, Abandoned().what());
  ReportHead head{};
  std::memcpy(&head, report.data(), sizeof head);
  if (head.out_of_memory != 0) throw std::bad_alloc();
  throw Error({report.substr(sizeof head, head.argument_length), head.row, head.column},
              report.substr(sizeof head + head.argument_length));
}

/// Entering and leaving are collective. So all ranks are always equally deep in these calls, and a
/// failure unwinds the same one on each.
inline void guard(const Ranks& ranks, const OwnRows& rows, const std::function<void()>& work) {
  Channel& channel = *ranks.detail_channel();
  Index first_row = 0;
  int rank = 0, threads = ThreadCount::current();
  const Channel::Pair own{static_cast<long double>(rows.count), static_cast<long double>(threads)};
  for (const Channel::Envelope& other : channel.exchange(Channel::Kind::begin, own)) {
    if (rank++ < ranks.rank()) first_row += static_cast<Index>(other.values[0]);
    threads = std::min(threads, static_cast<int>(other.values[1]));
  }
  // Every rank repeats the work on x, and gets the same bits only with the same number of threads.
  const ThreadCount same(threads);
  const auto on_rank = [&] { return "rank " + std::to_string(ranks.rank()) + " failed: "; };
  try {
    work();
    channel.exchange(Channel::Kind::end);
  } catch (const Abandoned& news) {
    throw_report(news.report);
  } catch (const Error& error) {
    Place place = error.place();
    for (const std::string_view argument : rows.arguments) {
      if (place.row >= 0 && !argument.empty() && place.argument == argument) place.row += first_row;
    }
    throw_report(channel.fail(report_of(place, error.cause())));
  } catch (const std::bad_alloc&) {
    channel.fail(report_of({}, {}, /*memory=*/true));
    throw;
  } catch (const std::exception& error) {
    channel.fail(report_of({}, on_rank() + error.what()));
    throw;
  } catch (...) {
    channel.fail(report_of({}, on_rank() + "it threw an exception of an unknown type"));
    throw;
  }
}

/// `together`, for work on a rank's own rows.
template <std::invocable Work, class Result = std::invoke_result_t<Work>>
Result together_on(const Ranks& ranks, const OwnRows& rows, Work work) {
  if (ranks.alone()) return work();
  // The work may move from the options that hold the ranks.
  const Ranks group = ranks;  // NOLINT(performance-unnecessary-copy-initialization)
  if constexpr (std::is_void_v<Result>) {
    guard(group, rows, [&] { work(); });
  } else {
    std::optional<Result> result;
    guard(group, rows, [&] { result.emplace(work()); });
    return std::move(*result);
  }
}

/// Throws unless the ranks have the same number of columns, and some rows among them.
inline void require_shares(const Ranks& ranks, Index rows, Index columns, const char* argument) {
  const std::vector<Index> widths = ranks.each(columns);
  for (std::size_t rank = 1; rank < widths.size(); ++rank) {
    if (widths[rank] == widths[0]) continue;
    throw Error({argument}, "it has " + std::to_string(widths[0]) + " columns on rank 0, but " +
                                std::to_string(widths[rank]) + " on rank " + std::to_string(rank));
  }
  require_nonempty(ranks.sum(rows), columns, argument);
}

}  // namespace barrierfw::detail
