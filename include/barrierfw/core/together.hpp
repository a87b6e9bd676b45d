#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/ranks/guard.hpp"

namespace barrierfw {

/// Runs `work` on every rank, and returns what it returns. If it throws on any rank it ends on all,
/// and all throw the `Error` of the lowest rank that failed. An exception of another type stays as
/// it is on its own rank. The others get it as an `Error`, or as `std::bad_alloc` if it is that.
///
/// `solve` and the jobs do this themselves. Wrap in it whatever else may fail on one rank alone
/// while the others go on to a collective call, such as reading the data.
template <std::invocable Work>
std::invoke_result_t<Work> together(const Ranks& ranks, Work work) {
  return detail::together_on(ranks, {}, std::move(work));
}

}  // namespace barrierfw
