#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <optional>
#include <random>
#include <span>
#include <utility>

#include "barrierfw/core/watch.hpp"
#include "barrierfw/problems/intensities/polarisers.hpp"

// What a list of settings covers: which outcomes of each basis, and how much of the state.

namespace barrierfw::detail {

/// The rows of one Pauli basis.
template <Real Scalar>
struct BasisTally {
  Index outcomes = 0;  ///< How many different ones are listed.
  Index runs = 0;      ///< How often the most repeated one is.
  Index rows = 0;
  Index odd_row = -1;  ///< One whose exposure is not the first one's, if there is any.
  Scalar exposure = 0;
  Scalar rate = 0;  ///< The sum over the outcomes of their counts in a unit of exposure.
};

/// By the code of the basis's outcome 0…0.
template <Real Scalar>
using BasisTallies = std::map<SettingCode, BasisTally<Scalar>>;

template <Real Scalar>
BasisTallies<Scalar> tally_bases(const SettingCodes& settings, const Vector<Scalar>& counts,
                                 const Vector<Scalar>& exposure) {
  std::map<SettingCode, Indices> rows_of;
  for (Index j = 0; j < counts.size(); ++j)
    rows_of[at(settings.codes, j) & ~outcome_bits].push_back(j);
  const auto code_of = [&](Index row) { return at(settings.codes, row); };
  BasisTallies<Scalar> tallies;
  for (auto& [basis, rows] : rows_of) {
    BasisTally<Scalar>& tally =
        tallies[basis] = {.rows = std::ssize(rows), .exposure = exposure[rows[0]]};
    std::ranges::stable_sort(rows, {}, code_of);
    for (auto first = rows.begin(), last = first; first != rows.end(); first = last) {
      Scalar count = 0, time = 0;
      for (; last != rows.end() && code_of(*last) == code_of(*first); ++last) {
        count += counts[*last];
        time += exposure[*last];
        if (exposure[*last] != tally.exposure) tally.odd_row = *last;
      }
      ++tally.outcomes;
      tally.runs = std::max<Index>(tally.runs, last - first);
      tally.rate += count / time;
    }
  }
  return tallies;
}

/// Whether the settings look like whole bases from which the counts of 0 were dropped.
///
/// Where an outcome was never measured, its basis has that much less light. Where it was measured
/// as 0, the basis has as much as any other. So this asks which of the two the shorter bases are
/// nearer.
template <Real Scalar>
bool looks_like_omitted_zeros(const BasisTallies<Scalar>& bases, Index order,
                              const Vector<Scalar>& counts) {
  Index most = 0, listed = 0;
  for (const auto& [code, basis] : bases) {
    most = std::max(most, basis.outcomes);
    listed += basis.outcomes;
  }
  const bool all_listed = listed == order * std::ssize(bases);
  const bool least_that_determine =
      listed == order * order;  // such as the usual 16 for two photons
  if (all_listed || least_that_determine || most == 1 || counts.minCoeff() == 0) return false;

  using Sums = Eigen::Array<Scalar, 3, 1>;
  Sums longest = Sums::Zero(), shorter = Sums::Zero();  // of 1, the outcomes and the rate
  for (const auto& [code, basis] : bases)
    (basis.outcomes == most ? longest : shorter) +=
        Sums{1, static_cast<Scalar>(basis.outcomes), basis.rate};
  if (shorter[0] == 0) return true;
  const Sums ratios = (shorter / shorter[0]) / (longest / longest[0]);
  constexpr Index many_ones = 3;  // Light so faint that it often gives 1 must also give 0.
  return ratios[2] > (1 + ratios[1]) / 2 || (counts.array() == 1).count() >= many_ones;
}

/// A test that suffices for determining the last `qubits` qubits, from sorted codes that agree on
/// the others. The letters after which the rest is determined must determine one qubit: they must
/// have all three axes, and both outcomes of one.
inline bool determines_qubit_by_qubit(std::span<const SettingCode> codes, Index qubits) {
  if (qubits == 0) return true;
  const auto letter_of = [&](SettingCode code) { return code >> 3 * (qubits - 1) & 7; };
  unsigned letters = 0;
  while (!codes.empty()) {
    const SettingCode letter = letter_of(codes.front());
    const auto alike = static_cast<std::size_t>(
        std::ranges::upper_bound(codes, letter, {}, letter_of) - codes.begin());
    if (determines_qubit_by_qubit(codes.first(alike), qubits - 1)) letters |= 1U << letter;
    codes = codes.subspan(alike);
  }
  return ((letters | letters >> 1) & 0b010101U) == 0b010101U && std::popcount(letters) >= 4;
}

/// Whether no Hermitian matrix but 0 measures as 0, or nothing if the watch cut the test short.
///
/// A factorisation would take O(64ᴺ) operations. Instead, conjugate gradients minimise ‖A(X)‖ from
/// a random X. They leave just its part in the null space, so X vanishes only if there is none.
template <Real Scalar>
std::optional<bool> has_no_null_space(const Polarisers<Scalar>& op, Watch<Scalar>& watch) {
  using Entry = std::complex<Scalar>;
  const Index n = op.order();
  std::minstd_rand random;
  const auto draw = [&] { return static_cast<Scalar>(random() % 2001) / 1000 - 1; };
  Vector<Scalar> x = Vector<Scalar>::NullaryExpr(op.cols(), draw);
  as_matrix<Entry>(x, n) += as_matrix<Entry>(x, n).adjoint().eval();

  const Scalar tiny = std::sqrt(epsilon<Scalar>);
  Vector<Scalar> u(op.rows()), moved(op.rows()), gradient(op.cols());
  Vector<Scalar> direction = Vector<Scalar>::Zero(op.cols());
  op.apply(x, u);
  Scalar last = 1;
  constexpr Index quick = 16;  // Up to this order the whole test takes less than a blink.
  for (Index step = 0; step < 4 * n * n + 100; ++step) {
    if (x.norm() <= std::sqrt(tiny)) return true;
    if (u.norm() <= tiny * x.norm()) return false;
    if (n > quick && watch.interrupted()) return std::nullopt;
    op.adjoint(u, gradient);
    const Scalar square = gradient.squaredNorm();
    direction = square / std::exchange(last, square) * direction - gradient;
    op.apply(direction, moved);
    const Scalar alpha = square / moved.squaredNorm();
    x += alpha * direction;
    u += alpha * moved;
  }
  return false;
}

/// Whether the settings tell every two states apart, or nothing if the watch cut the test short.
template <Real Scalar>
std::optional<bool> determines_state(SettingCodes settings, const BasisTallies<Scalar>& bases,
                                     bool whole_bases, Watch<Scalar>& watch) {
  // A product of Pauli matrices with no identity among them is seen in one basis only.
  Index all_bases = 1;
  for (Index k = 0; k < settings.qubits; ++k) all_bases *= 3;
  if (std::ssize(bases) < all_bases) return false;
  if (whole_bases) return true;

  std::vector<SettingCode>& codes = settings.codes;
  std::ranges::sort(codes);
  codes.erase(std::unique(codes.begin(), codes.end()), codes.end());
  if (std::ssize(codes) < Index{1} << 2 * settings.qubits) return false;
  if (determines_qubit_by_qubit(codes, settings.qubits)) return true;
  return has_no_null_space(Polarisers<Scalar>(settings), watch);
}

}  // namespace barrierfw::detail
