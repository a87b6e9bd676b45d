#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "barrierfw/detail/checks.hpp"

namespace barrierfw {

/// Something that the experimenter sets for each run.
struct Factor {
  std::string name{};                 ///< It names the factor's terms, and its errors.
  std::vector<double> levels{};       ///< The values that `full_factorial` gives a numeric factor.
  std::vector<std::string> labels{};  ///< The levels of a categorical factor, in place of numbers.
  bool part = false;                  ///< Whether it is one of the parts of a mixture.

  /// Whether its levels are labels.
  [[nodiscard]] bool categorical() const { return !labels.empty(); }
  /// How many levels it has.
  [[nodiscard]] Index size() const {
    return categorical() ? std::ssize(labels) : std::ssize(levels);
  }
};

/// Runs, as the experimenter sees them.
template <Real Scalar = double>
struct Settings {
  std::vector<Factor> factors{};  ///< One for each column of `values`.
  /// One run a row. A categorical factor has the index of its label, counted from 0.
  Matrix<Scalar> values{};
};

/// Which terms a model has, beside the constant.
enum class Terms {
  linear,        ///< The effect of each factor.
  interactions,  ///< Also the product of each two factors.
  quadratic,     ///< Also the square of each numeric factor.
};

namespace detail {

/// How far from their total the parts of a mixture may sum, as a share of it: thirds written as
/// 0.33.
inline constexpr double mixture_tolerance = 0.0101;

/// About how many columns `expand_model` makes of these factors.
inline double count_terms(const std::vector<Factor>& factors, Terms terms) {
  double effects = 0, products = 0;
  for (const Factor& factor : factors) {
    const auto own = static_cast<double>(factor.categorical() ? factor.size() - 1 : 1);
    if (terms != Terms::linear) products += own * effects;
    if (terms == Terms::quadratic && !factor.categorical()) products += 1;
    effects += own;
  }
  return 1 + effects + products;
}

/// Refuses a table of regressors that would take more than 2 GB in doubles.
inline void require_modest(double candidates, double terms, const char* argument) {
  constexpr double most = 2.5e8;
  if (candidates * terms <= most) return;
  const auto whole = [](double count) {
    return count < 1e15 ? std::to_string(std::llround(count)) : show(count);
  };
  throw Error({argument}, "the grid is too large: " + whole(candidates) + " candidates with " +
                              whole(terms) + " terms each, and the limit is " + whole(most) +
                              " numbers in all; use fewer levels or fewer factors");
}

inline void check_factors(const std::vector<Factor>& factors) {
  if (factors.empty()) throw Error({"factors"}, "there are none");
  std::set<std::string> names;
  for (const Factor& factor : factors) {
    const auto refuse = [&](const std::string& cause) {
      throw Error({"factors"}, (factor.name.empty() ? "a factor" : factor.name) + " " + cause);
    };
    if (!factor.name.empty() && !names.insert(factor.name).second) refuse("is given twice");
    if (factor.categorical() && !factor.levels.empty()) refuse("has both numbers and labels");
    if (factor.categorical() && factor.part) refuse("has labels, so it is no part of a mixture");
    for (const double level : factor.levels) {
      if (!std::isfinite(level)) refuse("has a level that is not finite");
      if (factor.part && level < 0) refuse("has a negative level, but is a part of a mixture");
    }
    const std::size_t distinct = std::set(factor.levels.begin(), factor.levels.end()).size() +
                                 std::set(factor.labels.begin(), factor.labels.end()).size();
    if (distinct < 2) refuse("has only one level, so its effect cannot be estimated");
    if (static_cast<Index>(distinct) < factor.size()) refuse("has the same level twice");
  }
}

/// The combinations of the parts' levels that sum to 1, or to 100 if a level is above 1. Each has
/// one value for each part. Without parts there is one combination, which is empty.
inline std::vector<std::vector<double>> blends(const std::vector<Factor>& factors) {
  double largest = 0, least_left = 0, most_left = 0;
  for (const Factor& factor : factors) {
    if (!factor.part) continue;
    largest = std::max(largest, std::ranges::max(factor.levels));
    least_left += std::ranges::min(factor.levels);
    most_left += std::ranges::max(factor.levels);
  }
  const double total = largest > 1 ? 100 : 1, slack = total * 1e-5;
  std::vector<std::vector<double>> found(1), longer;
  for (const Factor& factor : factors) {
    if (!factor.part) continue;
    least_left -= std::ranges::min(factor.levels);
    most_left -= std::ranges::max(factor.levels);
    for (const std::vector<double>& blend : found) {
      const double missing = total - std::accumulate(blend.begin(), blend.end(), 0.0);
      for (const double level : factor.levels) {
        if (missing - level < least_left - slack || missing - level > most_left + slack) continue;
        longer.emplace_back(blend).push_back(level);
      }
      if (longer.size() > 2'000'000) {
        throw Error({"factors"}, "the grid is too large: the mixture has over 2000000 blends");
      }
    }
    found = std::exchange(longer, {});
  }
  if (found.empty()) {
    throw Error({"factors"}, "no levels of the mixture's parts sum to " + show(total));
  }
  return found;
}

}  // namespace detail

/// Every combination of the factors' levels, with the last factor changing fastest. Of the parts of
/// a mixture it takes the combinations that sum to 1, or to 100 if they are percentages.
///
/// A grid too large for a model with these terms is refused before any of it is built.
template <Real Scalar = double>
Settings<Scalar> full_factorial(std::vector<Factor> factors, Terms terms = Terms::linear) {
  detail::check_factors(factors);
  const double columns = detail::count_terms(factors, terms);
  const std::vector<std::vector<double>> blends = detail::blends(factors);
  auto count = static_cast<double>(blends.size());
  for (const Factor& factor : factors) {
    if (!factor.part) count *= static_cast<double>(factor.size());
  }
  detail::require_modest(count, columns, "factors");

  Matrix<Scalar> values(static_cast<Index>(count), std::ssize(factors));
  const Index per_blend = values.rows() / std::ssize(blends);
  for (Index j = 0, part = 0, period = per_blend; j < values.cols(); ++j) {
    const Factor& factor = detail::at(factors, j);
    if (!factor.part) period /= factor.size();
    for (Index i = 0; i < values.rows(); ++i) {
      const Index level = i / period % factor.size();
      const double value = factor.part ? detail::at(detail::at(blends, i / per_blend), part)
                           : factor.categorical() ? static_cast<double>(level)
                                                  : detail::at(factor.levels, level);
      values(i, j) = static_cast<Scalar>(value);
    }
    if (factor.part) ++part;
  }
  return {std::move(factors), std::move(values)};
}

}  // namespace barrierfw
