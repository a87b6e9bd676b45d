#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "barrierfw/detail/kernels/long_vectors.hpp"

namespace barrierfw::detail {

/// Puts indices in the order of increasing `key`. Equal keys go by index, on any platform.
inline void order_by(Indices& indices, const std::function<double(Index)>& key) {
  std::vector<std::pair<double, Index>> keyed;
  for (const Index i : indices) keyed.emplace_back(key(i), i);
  std::sort(keyed.begin(), keyed.end());
  for (std::size_t k = 0; k < keyed.size(); ++k) indices[k] = keyed[k].second;
}

/// What a whole-run design must respect.
template <Real Scalar>
struct RunLimits {
  Scalar runs;  ///< In all.
  /// Under a budget there may be fewer runs, and its costs are the one row of `uses`.
  bool budgeted;
  Vector<Scalar> least, most;  ///< At each candidate.
  Matrix<double> uses;         ///< What a run at each candidate uses of each resource.
  Vector<double> supply;       ///< How much of each resource there is.

  /// Sets the resources, from G · counts ≤ b. A limit that only rounding breaks is still met.
  void set_resources(const Matrix<Scalar>& g, const Vector<Scalar>& b) {
    uses = g.template cast<double>();
    supply = b.template cast<double>();
    const double noise = std::max(1e-13, 2 * static_cast<double>(epsilon<Scalar>));
    for (Index k = 0; k < supply.size(); ++k) {
      double largest = 0;
      for (Index i = 0; i < uses.cols(); ++i) largest = std::max(largest, std::abs(uses(k, i)));
      supply[k] += noise * (budgeted ? supply[k] : largest * static_cast<double>(runs));
      if (largest == 0) continue;
      supply[k] /= largest;
      for (Index i = 0; i < uses.cols(); ++i) uses(k, i) /= largest;
    }
  }

  /// What these counts leave of each resource.
  [[nodiscard]] Vector<double> left_by(const Vector<Scalar>& counts) const {
    Vector<double> left = supply;
    for (const Index i : support_of(counts)) left -= static_cast<double>(counts[i]) * uses.col(i);
    return left;
  }

  /// Whether there is enough of every resource for these counts.
  [[nodiscard]] bool supplies(const Vector<Scalar>& counts) const {
    return supply.size() == 0 || left_by(counts).minCoeff() >= 0;
  }

  /// Whole counts near `wanted`, by largest remainders. They meet every limit but the rules.
  [[nodiscard]] Vector<Scalar> round(const Vector<Scalar>& wanted) const {
    Vector<Scalar> counts = least;
    Indices order = support_of(wanted);
    for (const Index i : budgeted ? Indices{} : order)
      counts[i] = std::clamp(std::floor(wanted[i]), least[i], most[i]);
    order_by(order, [&](Index i) { return static_cast<double>(counts[i] - wanted[i]); });
    Scalar missing = runs - counts.sum();
    double money = budgeted ? left_by(counts)[0] : 0;
    for (const Index i : order) {
      const double cost = budgeted ? uses(0, i) : 0;
      if (missing < 1 || counts[i] >= most[i] || cost > money) continue;
      counts[i] += 1;
      missing -= 1;
      money -= cost;
    }
    // With very many runs, the rounding in `wanted` can amount to whole ones.
    for (Index k = -std::ssize(order); !budgeted && missing != 0 && k < counts.size(); ++k) {
      const Index i = k < 0 ? at(order, -k - 1) : k;
      const Scalar change = std::clamp(missing, least[i] - counts[i], most[i] - counts[i]);
      counts[i] += change;
      missing -= change;
    }
    return counts;
  }
};

}  // namespace barrierfw::detail
