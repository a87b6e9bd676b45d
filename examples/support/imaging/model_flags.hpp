#pragma once

#include <array>
#include <charconv>
#include <optional>
#include <string>
#include <vector>

#include "barrierfw/problems/imaging/model.hpp"
#include "support/program.hpp"

// The flags that `deblur` and `pet` share, and the numbers that their flags hold.

namespace support {

/// The numbers in a text such as "1.5,2", or none if it is anything else.
inline std::vector<double> numbers_in(const std::string& text, char separator = ',') {
  std::vector<double> numbers;
  for (const char* next = text.c_str();; ++next) {
    char* end = nullptr;
    numbers.push_back(std::strtod(next, &end));
    if (end == next || (*end != separator && *end != '\0')) return {};
    if (*end == '\0') return numbers;
    next = end;
  }
}

/// The shortest text that `numbers_in` reads as the same numbers.
inline std::string text_of(const std::vector<double>& numbers) {
  std::string text;
  for (const double number : numbers) {
    std::array<char, 32> digits{};
    char* end = std::to_chars(digits.begin(), digits.end(), number, std::chars_format::general).ptr;
    text += (text.empty() ? "" : ",") + std::string(digits.data(), end);
  }
  return text;
}

/// "1 pixel is" or "2 pixels are".
inline std::string counted(Eigen::Index count, const std::string& one, const std::string& many) {
  return std::to_string(count) + " " + (count == 1 ? one : many);
}

struct ModelFlags {
  /// `unset` says what the program does without --prior.
  void add_to(Program& program, const std::string& unset) {
    program.choice(
        "--prior", prior_name, {"tv", "smooth", "curvature", "none"},
        "tv for flat regions, smooth for photographs and PET, curvature for stars (" + unset + ")");
    program.option("--gamma", gamma, "How well a prior keeps edges (smooth: 2, curvature: 0)");
    program.option("--epsilon", epsilon, "The level below which those priors see only darkness");
    program.option("--background", background,
                   "The mean counts that do not come from the image: a number or a file");
    program.option("--mask", mask, "A file that is not 0 at the counts to leave out");
  }

  [[nodiscard]] std::optional<barrierfw::Prior> prior() const {
    using enum barrierfw::Prior;
    for (const barrierfw::Prior known : {tv, smooth, curvature, none}) {
      if (prior_name == to_string(known)) return known;
    }
    return std::nullopt;
  }

  /// The background if it is one number, which is 0 without the flag.
  [[nodiscard]] std::optional<double> background_level() const {
    if (background.empty()) return 0;
    const std::vector<double> numbers = numbers_in(background);
    return numbers.size() == 1 ? std::optional(numbers[0]) : std::nullopt;
  }

  std::string prior_name, background, mask;
  std::optional<double> gamma, epsilon;
};

/// Says how many of the `things`, such as "pixel", were NaN or negative.
inline void note_repairs(const Program& program, Eigen::Index missing, Eigen::Index clipped,
                         const std::string& thing) {
  if (missing > 0) {
    program.note(counted(missing, thing + " is", thing + "s are") + " NaN, and masked");
  }
  if (clipped > 0) {
    program.note(counted(clipped, thing + " is", thing + "s are") +
                 " negative as a count, and clipped to 0");
  }
}

}  // namespace support
