#pragma once

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "barrierfw/detail/checks.hpp"

// The ways to name what tomography measures, each turned into the same numbers.

namespace barrierfw::detail {

/// A setting as a number in base 8, with the first qubit's digit highest. The digits 0 to 5 are H,
/// V, D, A, R and L: twice the place of the axis among Z, X and Y, plus the outcome.
using SettingCode = std::uint32_t;

/// The bits of a code that hold the outcomes. The others hold the basis.
inline constexpr SettingCode outcome_bits = 011111111;

/// What was measured for each count.
struct SettingCodes {
  static constexpr Index most_qubits = 8;

  Index qubits = 0;
  std::vector<SettingCode> codes;

  /// Makes the last qubit the first.
  void reverse_qubits() {
    for (SettingCode& code : codes) {
      SettingCode reversed = 0;
      for (Index k = 0; k < qubits; ++k, code /= 8) reversed = 8 * reversed + code % 8;
      code = reversed;
    }
  }
};

/// One way to spell a digit for each qubit.
struct Alphabet {
  const char* argument;      ///< Whose words these are.
  std::string_view letters;  ///< In capitals. Small letters mean the same.
  SettingCode step;          ///< From one letter's digit to the next one's.
  const char* rule;
};

inline SettingCodes spell_out(const std::vector<std::string>& words, const Alphabet& alphabet) {
  if (words.empty()) throw Error({alphabet.argument}, "there are none");
  SettingCodes spelled{std::ssize(words[0]), {}};
  if (spelled.qubits < 1 || spelled.qubits > SettingCodes::most_qubits) {
    throw Error({alphabet.argument, 0}, "a setting has one letter a photon or qubit, for 1 to " +
                                            std::to_string(SettingCodes::most_qubits) + " of them");
  }
  spelled.codes.reserve(words.size());
  for (const std::string& word : words) {
    const auto refuse = [&](const std::string& cause) {
      throw Error({alphabet.argument, std::ssize(spelled.codes)}, cause);
    };
    if (std::ssize(word) != spelled.qubits) {
      refuse("it has " + std::to_string(word.size()) + " letters, but the first setting has " +
             std::to_string(spelled.qubits));
    }
    SettingCode code = 0;
    for (const char letter : word) {
      const auto capital = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
      const std::size_t place = alphabet.letters.find(capital);
      if (place == std::string_view::npos) refuse(alphabet.rule);
      code = 8 * code + alphabet.step * static_cast<SettingCode>(place);
    }
    spelled.codes.push_back(code);
  }
  return spelled;
}

/// From words such as "HD".
inline SettingCodes letter_settings(const std::vector<std::string>& settings) {
  return spell_out(settings,
                   {"settings", "HVDARL", 1, "each letter must be one of H, V, D, A, R and L"});
}

/// The outcome 0…0 of each basis, from words such as "ZX".
inline SettingCodes pauli_bases(const std::vector<std::string>& bases) {
  return spell_out(bases, {"bases", "ZXY", 2, "each letter must be one of X, Y and Z"});
}

/// From a basis and an outcome such as "01" for each count.
inline SettingCodes pauli_settings(const std::vector<std::string>& bases,
                                   const std::vector<std::string>& outcomes) {
  SettingCodes settings = pauli_bases(bases);
  require_size(std::ssize(outcomes), std::ssize(bases), "outcomes", "entry of bases");
  if (std::ssize(outcomes[0]) != settings.qubits)
    throw Error({"outcomes", 0}, "it must have a digit for each letter of its basis");
  const SettingCodes bits = spell_out(outcomes, {"outcomes", "01", 1, "each digit must be 0 or 1"});
  for (std::size_t j = 0; j < bits.codes.size(); ++j) settings.codes[j] += bits.codes[j];
  return settings;
}

/// Each of the bases with all its outcomes, from 0…0 to 1…1.
inline SettingCodes with_every_outcome(const SettingCodes& bases) {
  SettingCodes settings{bases.qubits, {}};
  settings.codes.reserve(bases.codes.size() << bases.qubits);
  for (const SettingCode basis : bases.codes) {
    // Subtracting the mask carries through the bits between, so this counts in the outcomes' bits.
    SettingCode outcome = 0;
    for (Index k = 0; k < Index{1} << bases.qubits; ++k) {
      settings.codes.push_back(basis + outcome);
      outcome = (outcome - outcome_bits) & outcome_bits;
    }
  }
  return settings;
}

}  // namespace barrierfw::detail
