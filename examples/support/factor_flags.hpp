#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "barrierfw/problems/design/factors.hpp"
#include "support/flags.hpp"

namespace support {

/// A setting as it is printed. Fifteen digits hide the rounding in 0.1 + 0.2.
inline std::string setting_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value + 0.0,
                                     std::chars_format::general, 15)
                           .ptr};
}

/// Whether two settings are equal, to the digits that a spreadsheet keeps.
inline bool same_setting(double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(a); }

/// The words between the separators, without the spaces around them.
inline Words split_words(const std::string& text, char separator) {
  Words words;
  for (std::size_t first = 0, end = 0; end != std::string::npos; first = end + 1) {
    end = text.find(separator, first);
    std::string& word = words.emplace_back(text.substr(first, end - first));
    word.erase(word.find_last_not_of(' ') + 1).erase(0, word.find_first_not_of(' '));
  }
  return words;
}

/// The number that is all of this word, if there is one.
inline std::optional<double> level_number(const std::string& word) {
  double value = 0;
  const char* last = word.data() + word.size();
  const auto [end, error] =
      std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), last, value);
  return error == std::errc{} && end == last ? std::optional(value) : std::nullopt;
}

/// Reads NAME=LOW:HIGH:COUNT, or NAME= and a list of numbers or of labels.
inline barrierfw::Factor parse_factor(const std::string& text) {
  const auto refuse = [&](const std::string& cause) {
    throw barrierfw::Error({"factor"}, text + ": " + cause);
  };
  const std::size_t sign = text.find('=');
  if (sign == std::string::npos || sign == 0) {
    refuse("write NAME=LOW:HIGH:COUNT or NAME=LEVEL,LEVEL,...");
  }
  barrierfw::Factor factor{.name = text.substr(0, sign)};
  const Words list = split_words(text.substr(sign + 1), ',');
  if (std::ranges::count(list, "") > 0) refuse("a level is empty");

  if (const Words range = split_words(list[0], ':'); list.size() == 1 && range.size() > 1) {
    const auto part = [&](std::size_t k) {
      return range.size() == 3 ? level_number(range[k]).value_or(NAN) : NAN;
    };
    const double low = part(0), high = part(1), count = part(2);
    if (!std::isfinite(high - low + count)) refuse("a range is three numbers, LOW:HIGH:COUNT");
    if (count != std::floor(count) || count < 1)
      refuse("the last number counts the levels, so it must be whole and at least 2");
    if (count > 1e6) refuse("the grid is too large: a factor has at most 1000000 levels");
    for (int k = 0; k < count; ++k) {
      const double level = k == 0 ? low : (low * (count - 1 - k) + high * k) / (count - 1);
      const bool zero = std::abs(level) < 1e-15 * std::abs(high - low);
      factor.levels.push_back(zero ? 0 : level_number(setting_text(level)).value_or(level));
    }
  } else if (std::ranges::all_of(list, [](const auto& w) { return level_number(w).has_value(); })) {
    for (const std::string& word : list) factor.levels.push_back(*level_number(word));
  } else {
    factor.labels = list;
  }
  return factor;
}

/// The factors of the --factor flags. `mixture` is a list of those that are parts of a mixture.
inline std::vector<barrierfw::Factor> parse_factors(const Words& flags,
                                                    const std::string& mixture) {
  std::vector<barrierfw::Factor> factors;
  for (const std::string& flag : flags) factors.push_back(parse_factor(flag));
  for (const std::string& name : mixture.empty() ? Words{} : split_words(mixture, ',')) {
    const auto found = std::ranges::find(factors, name, &barrierfw::Factor::name);
    if (found == factors.end()) throw barrierfw::Error({"mixture"}, "no --factor is named " + name);
    found->part = true;
  }
  return factors;
}

/// "a, b, c", with the middle of a long list left out.
inline std::string listed(const Words& words, std::size_t most = 12) {
  std::string text;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (k + 1 < most || k + 1 == words.size()) text += (k > 0 ? ", " : "") + words[k];
    if (k + 1 == most && k + 1 < words.size()) text += ", ...";
  }
  return text;
}

/// "temp at 150, 200, 250", so that the user sees how a flag was read.
inline std::string describe(const barrierfw::Factor& factor) {
  Words levels = factor.labels;
  for (const double level : factor.levels) levels.push_back(setting_text(level));
  return factor.name + (factor.categorical() ? " in the categories " : " at ") + listed(levels, 7);
}

}  // namespace support
