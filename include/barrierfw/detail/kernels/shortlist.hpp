#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "barrierfw/detail/kernels/blocks.hpp"

namespace barrierfw::detail {

/// The `count` best-scoring indices of a stream, in O(count) memory. A score of −∞ never gets in.
template <Real Scalar>
class Best {
 public:
  explicit Best(Index count) : count_(count) {}

  [[nodiscard]] bool admits(Scalar score) const { return score > threshold_ && count_ > 0; }

  void offer(Index i, Scalar score) {
    if (!admits(score)) return;
    kept_.emplace_back(score, i);
    if (std::ssize(kept_) == 2 * count_) prune();
  }

  /// Takes in what another has kept.
  void merge(const Best& other) {
    for (const auto& [score, i] : other.kept_) offer(i, score);
  }

  void append_to(Indices& chosen) {
    if (std::ssize(kept_) > count_) prune();
    for (const auto& entry : kept_) chosen.push_back(entry.second);
  }

 private:
  void prune() {
    std::nth_element(kept_.begin(), kept_.begin() + (count_ - 1), kept_.end(), std::greater{});
    kept_.resize(static_cast<std::size_t>(count_));
    threshold_ = kept_.back().first;
  }

  Index count_;
  Scalar threshold_ = -infinity<Scalar>;
  std::vector<std::pair<Scalar, Index>> kept_;
};

/// In increasing order: every index whose score is +∞, and about `count` of the best others.
///
/// On a fine grid the best scores all crowd round one peak. So the positive local maxima, in index
/// order, get half of the places to themselves. On unordered data that does no harm.
template <Real Scalar, std::invocable<Index> Score>
Indices shortlist(Index size, Index count, Score score) {
  struct alignas(64) Lists {
    Best<Scalar> overall, peaks;
    Indices certain{};
  };
  const Blocks blocks(size);
  std::vector<Lists> parts(static_cast<std::size_t>(blocks.parts()),
                           {Best<Scalar>(count), Best<Scalar>((count + 1) / 2)});
  const auto neighbour = [&](Index i) { return i >= 0 && i < size ? score(i) : -infinity<Scalar>; };
  blocks.for_each([&](Block b) {
    Lists& lists = at(parts, b.part);
    for (Index i = b.first; i < b.first + b.count; ++i) {
      const Scalar here = score(i);
      if (here == infinity<Scalar>) {
        lists.certain.push_back(i);
        continue;
      }
      lists.overall.offer(i, here);
      if (!(here > 0 && lists.peaks.admits(here) && here >= neighbour(i + 1))) continue;
      if (const Scalar before = neighbour(i - 1); here > before || before == infinity<Scalar>)
        lists.peaks.offer(i, here);
    }
  });

  Indices chosen;
  for (const Lists& lists : parts) {
    chosen.insert(chosen.end(), lists.certain.begin(), lists.certain.end());
    if (&lists == parts.data()) continue;
    parts[0].overall.merge(lists.overall);
    parts[0].peaks.merge(lists.peaks);
  }
  parts[0].overall.append_to(chosen);
  parts[0].peaks.append_to(chosen);
  std::ranges::sort(chosen);
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

}  // namespace barrierfw::detail
