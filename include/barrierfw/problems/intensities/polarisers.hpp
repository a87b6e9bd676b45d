#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <utility>
#include <vector>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/hermitian.hpp"
#include "barrierfw/problems/intensities/settings.hpp"

namespace barrierfw::detail {

/// X ↦ (tⱼ aⱼᴴ X aⱼ)ⱼ, where each aⱼ is a Kronecker product of one polarisation a qubit, and tⱼ is
/// its exposure.
///
/// X becomes a real tensor with four entries a qubit: the weights of H and of V, and the two parts
/// of their coherence. Measuring the first qubit leaves a tensor of a quarter the size, and so on.
/// The settings are visited in order, so those that begin alike share that work. All 6ᴺ settings
/// take O(6ᴺ) operations, and the memory is O(4ᴺ) however many there are.
template <Real S>
class Polarisers {
 public:
  using Scalar = S;
  using Entry = std::complex<S>;

  /// With no `exposure`, each is 1.
  explicit Polarisers(const SettingCodes& settings, const Vector<S>& exposure = {})
      : qubits_(settings.qubits), levels_(2 * order() * order()), mixed_(order() * order()) {
    std::vector<Setting> sorted;
    sorted.reserve(settings.codes.size());
    for (const SettingCode code : settings.codes) {
      const Index row = std::ssize(sorted);
      sorted.push_back({code, row, exposure.size() > 0 ? exposure[row] : 1});
    }
    if (!std::ranges::is_sorted(settings.codes))
      std::ranges::stable_sort(sorted, {}, &Setting::code);
    settings_ = std::make_shared<const std::vector<Setting>>(std::move(sorted));
    for (Index k = 0; k < order(); ++k)
      spread_.push_back(k == 0 ? 0 : k % 2 + 4 * at(spread_, k / 2));
  }

  [[nodiscard]] Index order() const { return Index{1} << qubits_; }
  [[nodiscard]] Index rows() const { return std::ssize(*settings_); }
  [[nodiscard]] Index cols() const { return 2 * order() * order(); }

  void apply(const Vector<S>& x, Vector<S>& u) const {
    to_tensor(x);
    SettingCode last = ~settings_->front().code;
    for (const auto& [code, row, exposure] : *settings_) {
      for (Index k = highest_change(code, last); k > 0; --k) measure(k, projector(code, k));
      const auto [h, v, coherence, part] = projector(code, 0);
      const S* const entries = level(1);
      u[row] = exposure * (h * entries[0] + v * entries[3] + coherence * entries[part]);
      last = code;
    }
  }

  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    levels_.setZero();
    SettingCode last = settings_->front().code;
    for (const auto& [code, row, exposure] : *settings_) {
      const Index changed = highest_change(code, last);
      for (Index k = 1; k <= changed; ++k) hand_up(k, projector(last, k));
      *level(0) = exposure * y[row];
      hand_up(0, projector(code, 0));
      last = code;
    }
    for (Index k = 1; k < qubits_; ++k) hand_up(k, projector(last, k));
    from_tensor(g);
  }

 private:
  struct Setting {
    SettingCode code;
    Index row;
    S exposure;
  };

  /// What one polariser passes of a qubit's entry 0 (H), entry 3 (V) and entry `part` (1 or 2).
  struct Projector {
    S h, v, coherence;
    Index part;
  };

  /// That of qubit k, counted from the last.
  static const Projector& projector(SettingCode code, Index k) {
    constexpr S half = 0.5;
    static constexpr std::array<Projector, 6> letters{{{1, 0, 0, 1},
                                                       {0, 1, 0, 1},
                                                       {half, half, 1, 1},
                                                       {half, half, -1, 1},
                                                       {half, half, 1, 2},
                                                       {half, half, -1, 2}}};
    return letters[code >> 3 * k & 7];
  }

  /// The first qubit on which two settings differ, counted from the last; 0 if there is none.
  [[nodiscard]] Index highest_change(SettingCode a, SettingCode b) const {
    return std::min(static_cast<Index>(std::bit_width((a ^ b) | 1U) - 1) / 3, qubits_ - 1);
  }

  /// The 4ᵏ entries of the tensor of the last k qubits. They start at 4ᵏ, so no two levels overlap.
  [[nodiscard]] S* level(Index k) const { return levels_.data() + (Index{1} << 2 * k); }

  /// Fills level k from level k + 1.
  void measure(Index k, Projector p) const {
    const Index size = Index{1} << 2 * k;
    const S* const from = level(k + 1);
    S* const to = level(k);
    for (Index i = 0; i < size; ++i)
      to[i] = p.h * from[i] + p.v * from[3 * size + i] + p.coherence * from[p.part * size + i];
  }

  /// The adjoint of `measure`: adds level k to level k + 1, and empties it.
  void hand_up(Index k, Projector p) const {
    const Index size = Index{1} << 2 * k;
    S* const from = level(k);
    S* const to = level(k + 1);
    for (Index i = 0; i < size; ++i) {
      const S value = std::exchange(from[i], 0);
      to[i] += p.h * value;
      to[3 * size + i] += p.v * value;
      to[p.part * size + i] += p.coherence * value;
    }
  }

  /// Where an entry of X lies in the tensor: each qubit has a digit in base 4, row + 2 · column.
  [[nodiscard]] Entry& mixed(Index row, Index column) const {
    return mixed_[at(spread_, row) + 2 * at(spread_, column)];
  }

  /// Calls `mix` on each pair of entries that differ only in one qubit's digit, which is 1 and 2.
  template <std::invocable<Entry&, Entry&> Mix>
  void for_each_coherence(Mix mix) const {
    for (Index size = 1; size < mixed_.size(); size *= 4) {
      for (Index first = 0; first < mixed_.size(); first += 4 * size) {
        for (Index i = first + size; i < first + 2 * size; ++i) mix(mixed_[i], mixed_[i + size]);
      }
    }
  }

  static Entry times_i(Entry z) { return {-z.imag(), z.real()}; }

  void to_tensor(const Vector<S>& x) const {
    const auto matrix = as_matrix<Entry>(x, order());
    for (Index column = 0; column < order(); ++column) {
      for (Index row = 0; row < order(); ++row) mixed(row, column) = matrix(row, column);
    }
    for_each_coherence([](Entry& lower, Entry& upper) {
      const Entry difference = upper - lower;
      lower = (upper + lower) * S{0.5};
      upper = times_i(difference) * S{0.5};
    });
    levels_.segment(mixed_.size(), mixed_.size()) = mixed_.real();
  }

  void from_tensor(Vector<S>& g) const {
    mixed_ = levels_.segment(mixed_.size(), mixed_.size()).template cast<Entry>();
    for_each_coherence([](Entry& lower, Entry& upper) {
      const Entry turned = times_i(upper);
      upper = (lower - turned) * S{0.5};
      lower = (lower + turned) * S{0.5};
    });
    auto matrix = as_matrix<Entry>(g, order());
    for (Index column = 0; column < order(); ++column) {
      for (Index row = 0; row < order(); ++row) matrix(row, column) = mixed(row, column);
    }
  }

  Index qubits_;
  std::shared_ptr<const std::vector<Setting>> settings_;  ///< By code. Copies share them.
  Indices spread_;                                        ///< Binary digits, read in base 4.
  mutable Vector<S> levels_;
  mutable Vector<Entry> mixed_;
};

static_assert(LinearOperator<Polarisers<double>>);

}  // namespace barrierfw::detail
