#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "barrierfw/core/error.hpp"
#include "barrierfw/core/types.hpp"

namespace barrierfw::testing {

/// The laws that a part broke, each once, with the first discrepancy seen.
struct Report {
  std::vector<std::string> failures{};  ///< One line for each law that failed.

  /// Whether no law failed.
  [[nodiscard]] bool passed() const { return failures.empty(); }
  /// The same.
  explicit operator bool() const { return passed(); }

  /// The failures, one a line.
  [[nodiscard]] std::string summary() const {
    std::string text;
    for (const std::string& failure : failures) text += failure + '\n';
    return text;
  }
};

/// How many random cases a check tries, and from which seed.
struct Trials {
  int count = 20;          ///< How many cases to try.
  std::uint64_t seed = 1;  ///< The same seed gives the same cases.
};

namespace detail {

using namespace barrierfw::detail;

template <Real Scalar>
class Examiner {
 public:
  explicit Examiner(const Trials& trials) : random_(trials.seed) {}

  Vector<Scalar> gaussian(Index size) {
    return Vector<Scalar>::NullaryExpr(size,
                                       [&] { return std::normal_distribution<Scalar>{}(random_); });
  }

  /// Records `law` unless left ≤ right + allowance. A NaN fails too.
  void at_most(const std::string& law, Scalar left, Scalar right, Scalar allowance) {
    if (left <= right + allowance || is_known(law)) return;
    report.failures.push_back(law + ": " + show(left) + " against " + show(right));
  }

  void equal(const std::string& law, Scalar left, Scalar right, Scalar allowance) {
    at_most(law, left, right, allowance);
    at_most(law, right, left, allowance);
  }

  void require(const std::string& law, bool holds) {
    if (!holds && !is_known(law)) report.failures.push_back(law);
  }

  Report report;

 private:
  [[nodiscard]] bool is_known(const std::string& law) const {
    return std::ranges::any_of(
        report.failures, [&](const std::string& failure) { return failure.starts_with(law); });
  }

  std::mt19937_64 random_;
};

template <Real Scalar>
inline const Scalar half_digits = std::sqrt(epsilon<Scalar>);

}  // namespace detail
}  // namespace barrierfw::testing
