#pragma once

#include <array>
#include <cstddef>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <utility>

namespace barrierfw {

/// Where bad input sits: an argument's name and, when known, a row and a column counted from 0.
struct Place {
  std::string argument{};      ///< Empty if no one argument is to blame.
  std::ptrdiff_t row = -1;     ///< −1 if it is not known.
  std::ptrdiff_t column = -1;  ///< −1 if it is not known.
};

/// The one exception that misuse and bad data raise. `what()` reads "place: cause". The two parts
/// stay apart as well, so that a program can name the place in its own terms, such as a file's
/// line.
class Error : public std::runtime_error {
 public:
  /// An error without a place.
  explicit Error(const std::string& cause) : Error({}, cause) {}
  /// An error at a place.
  Error(Place place, std::string cause)
      : std::runtime_error(describe(place) + cause),
        place_(std::move(place)),
        cause_(std::move(cause)) {}

  /// Where the bad input sits.
  [[nodiscard]] const Place& place() const noexcept { return place_; }
  /// What is wrong with it.
  [[nodiscard]] const std::string& cause() const noexcept { return cause_; }

 private:
  static std::string describe(const Place& place) {
    std::string text = place.argument;
    if (place.row >= 0) text += ", row " + std::to_string(place.row);
    if (place.column >= 0) text += ", column " + std::to_string(place.column);
    return text.empty() ? text : text + ": ";
  }

  Place place_;
  std::string cause_;
};

namespace detail {

/// A number as an error message shows it.
inline std::string show(long double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.9Lg", number);
  return text.data();
}

}  // namespace detail
}  // namespace barrierfw
