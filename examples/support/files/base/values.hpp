#pragma once

#include <cmath>
#include <string>

#include "support/files/grid.hpp"
#include "support/files/options.hpp"

// Which values a file may hold, whatever its format.
namespace files {

inline bool is_allowed(double value, const TableOptions& options) {
  return std::isfinite(value) || (options.allow_minus_infinity && value < 0) ||
         (options.allow_missing && std::isnan(value));
}

inline bool is_allowed(Complex value, const TableOptions& /*options*/) {
  return std::isfinite(value.real()) && std::isfinite(value.imag());
}

/// The cause, for a value that is missing. `marker` is what stands in its place, if anything.
inline std::string why_missing(const std::string& marker, const TableOptions& options) {
  return "the value is missing" + (marker.empty() ? "" : " (" + marker + ")") +
         (options.content == Content::market
              ? "; --complete-rows keeps only the rows in which every asset has one"
              : "");
}

/// The cause, for a value that is not allowed.
inline std::string why_refused(Complex value, const TableOptions& options = {}) {
  if (std::isnan(value.real()) || std::isnan(value.imag())) return why_missing("NaN", options);
  return "the value is infinite, or too large for a double";
}

}  // namespace files
