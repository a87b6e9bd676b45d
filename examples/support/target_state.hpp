#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

#include "instances/phase.hpp"
#include "support/program.hpp"

// The state that tomography compares its answer with.

namespace support {

/// The vector of a word such as HD or 01, or nothing if it is not one.
inline Eigen::VectorXcd product_state(std::string_view word) {
  const std::string_view letters = "HV01DARL";
  const double r = std::sqrt(0.5);
  const files::Complex i(0, 1);
  const std::array<files::Complex, 8> h{1, 0, 1, 0, r, r, r, r},
      v{0, 1, 0, 1, r, -r, r * i, -r * i};
  if (word.empty() || word.size() > 8 || word.find_first_not_of(letters) != std::string_view::npos)
    return {};
  Eigen::VectorXcd state = Eigen::VectorXcd::Ones(Eigen::Index{1} << word.size());
  for (Eigen::Index k = 0; k < state.size(); ++k) {
    Eigen::Index bit = state.size();
    for (const char letter : word)
      state[k] *= ((k & (bit /= 2)) == 0 ? h : v)[letters.find(letter)];
  }
  return state;
}

/// The vector of a sum such as HH+VV or 00-i11, or nothing if it is not one.
inline Eigen::VectorXcd superposition(std::string_view text) {
  Eigen::VectorXcd sum;
  while (!text.empty()) {
    files::Complex factor = text.starts_with('-') ? -1 : 1;
    if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
    if (text.starts_with('i')) {
      factor *= files::Complex(0, 1);
      text.remove_prefix(1);
    }
    const std::string_view word = text.substr(0, text.find_first_of("+-"));
    text.remove_prefix(word.size());
    const Eigen::VectorXcd term = product_state(word);
    if (sum.size() == 0) sum.setZero(term.size());
    if (term.size() == 0 || term.size() != sum.size()) return {};
    sum += factor * term;
  }
  return sum;
}

/// The state that --target names, checked before any time is spent on the solve.
inline Eigen::MatrixXcd read_target(Program& program, const std::string& source,
                                    Eigen::Index order) {
  Eigen::MatrixXcd target = superposition(source);
  if (target.size() == 0) {
    if (source != "-" && !std::filesystem::exists(source))
      throw barrierfw::Error({"target"}, "it is neither a file nor a sum such as HH+VV or 00-i11");
    const files::ComplexTable table = files::read_complex_table(source, program.side_reading());
    program.register_input("target", table.summary,
                           [source](Eigen::Index, Eigen::Index) { return source; });
    target = table.values();
  }
  barrierfw::fidelity(Eigen::VectorXd::Ones(order), target);
  return target;
}

}  // namespace support
