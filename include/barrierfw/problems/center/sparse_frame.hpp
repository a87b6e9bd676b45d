#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "barrierfw/detail/polytope/saddle_system.hpp"
#include "barrierfw/detail/polytope/sparse_elimination.hpp"
#include "barrierfw/problems/center/frame.hpp"

namespace barrierfw::detail {

/// A `Frame` from a sparse factor. A basis of the solutions would be dense, so z has an entry for
/// each row, and G projects it on the growths that the equations allow:
///
///   Bz = argmin ‖z + DAx‖ over Ex = 0.
///
/// That is a `SaddleSystem` in the variables that the equations do not fix. Its C has the rows of A
/// with several of them, and then independent equations. A row with one is a term of its diagonal.
template <Real S>
class SparseFrame {
 public:
  using Scalar = S;
  using Rows = SparseInequalities<S>;

  SparseFrame(Rows rows, const Rows& equations, const Interrupt& interrupted)
      : rows_(std::move(rows)) {
    const Index n = rows_.a->cols();
    SparseElimination<S> all(*equations.a, equations.b, Vector<double>::Ones(n), interrupted);
    contradiction_ = all.contradiction;
    dimension_ = n - std::ssize(all.independent);
    offset_ = all.solution();
    const Mask varying = all.varying();
    variables_ = indices_of(varying);
    equations_ = equations.rows(all.independent);
    if (!varying.all()) {
      const SparseElimination<S> rest(*equations_.a, 0 * equations_.b, varying.cast<double>(),
                                      interrupted);
      equations_ = equations_.rows(rest.independent);
    }
    assemble();
  }

  [[nodiscard]] std::optional<Index> contradiction() const { return contradiction_; }
  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] Index size() const { return rows_.b.size(); }
  [[nodiscard]] const Vector<S>& origin() const { return origin_; }
  [[nodiscard]] static bool is_round() { return true; }

  void reset() {
    origin_ = offset_.template cast<S>();
    reach_.setOnes(count());
  }

  /// If the scales prove too far off for the system to be solved, the attempt has improved them.
  bool factor(const Vector<S>& weights, bool /*exact*/, const Interrupt& interrupted) {
    if (count() - equations_.b.size() != dimension_) return false;
    weights_ = weights;
    for (int attempt = 0; attempt < 8; ++attempt) {
      throw_if(interrupted);
      scale_and_factor();
      if (estimate_reach()) return true;
    }
    return false;
  }

  [[nodiscard]] Fit<S> fit(const Vector<S>& target) const { return project(target, rough); }

  void move(const Vector<S>& step) {
    origin_ += step;
    origin_ += way_back(origin_, rough);
  }

  [[nodiscard]] Vector<S> apply(const Vector<S>& z) const { return project(z, exact).growth; }
  [[nodiscard]] Vector<S> adjoint(const Vector<S>& y) const { return apply(y); }
  [[nodiscard]] Vector<S> displacement(const Vector<S>& z) const { return project(z, exact).step; }

  /// The equations and the rows enter the system exactly, and refinement leaves only rounding.
  [[nodiscard]] S rate_error() const { return 8 * epsilon<S> * static_cast<S>(size()); }

  [[nodiscard]] Vector<S> sizes(const Vector<S>& x) const {
    Vector<S> own = x.cwiseAbs();
    own(variables_) += reach_;
    return own;
  }

  [[nodiscard]] Vector<S> drift(const Vector<S>& x) const {
    Vector<S> way = (exactly(x) - x.template cast<DoubleDouble>()).template cast<S>();
    if (size() > 0) way += way_back(x, exact);
    return rows_.sway(way.cwiseAbs());
  }

 private:
  static constexpr double rough = 1e-3, exact = static_cast<double>(epsilon<S>);

  [[nodiscard]] Index count() const { return std::ssize(variables_); }

  /// Of a row with one variable, in that variable's scale.
  [[nodiscard]] S rate(const Eigen::Triplet<S, Index>& bound) const {
    return -weights_[bound.row()] * bound.value() * scales_[bound.col()];
  }

  void assemble() {
    Vector<Index> place = Vector<Index>::Constant(rows_.a->cols(), -1);
    for (Index i = 0; i < count(); ++i) place[at(variables_, i)] = i;
    const auto append = [&](const Rows& from, Index j, Index row) {
      const std::size_t before = coupling_.size();
      for_row(*from.a, j, [&](Index i, S value) {
        if (place[i] >= 0) coupling_.emplace_back(row, place[i], value);
      });
      return coupling_.size() - before;
    };
    for (Index j = 0; j < size(); ++j) {
      const std::size_t length = append(rows_, j, std::ssize(general_));
      if (length > 1) general_.push_back(j);
      if (length != 1) continue;
      bounds_.emplace_back(j, coupling_.back().col(), coupling_.back().value());
      coupling_.pop_back();
    }
    for (Index j = 0; j < equations_.b.size(); ++j) append(equations_, j, std::ssize(general_) + j);
    system_ = std::make_unique<SaddleSystem<S>>(
        coupling_, std::ssize(general_) + equations_.b.size(), count());
  }

  /// Each variable is scaled by how far it can move, and then each row of C to a peak near 1.
  void scale_and_factor() {
    for (const auto& bound : bounds_) {
      S& reach = reach_[bound.col()];
      reach = std::min(reach, 1 / std::abs(weights_[bound.row()] * bound.value()));
    }
    const Index size = count() + std::ssize(general_) + equations_.b.size();
    Vector<S> diagonal = Vector<S>::Zero(size), peaks = diagonal;
    scales_.resize(size);
    for (Index i = 0; i < count(); ++i) scales_[i] = 1 / scale_towards_one(reach_[i]);
    for (const auto& bound : bounds_) diagonal[bound.col()] += rate(bound) * rate(bound);
    for (const auto& entry : coupling_) {
      S& peak = peaks[count() + entry.row()];
      peak = std::max(peak, std::abs(entry.value()) * scales_[entry.col()]);
    }
    for (Index k = count(); k < size; ++k) {
      const Index g = k - count();
      const S slack = g < std::ssize(general_) ? 1 / weights_[at(general_, g)] : 0;
      scales_[k] = scale_towards_one(std::max(peaks[k], slack));
      diagonal[k] = (scales_[k] * slack) * (scales_[k] * slack);
    }
    system_->factor(diagonal, scales_);
  }

  [[nodiscard]] Vector<S> solve(const Vector<S>& right, double accuracy) const {
    std::optional<Vector<S>> solution = system_->solve(right, accuracy);
    if (!solution) throw Unresolved{};
    return std::move(*solution);
  }

  [[nodiscard]] Vector<S> right_side(const Vector<S>& target) const {
    Vector<S> right = Vector<S>::Zero(scales_.size());
    for (const auto& bound : bounds_) right[bound.col()] += rate(bound) * target[bound.row()];
    for (Index k = count(); const Index j : general_) {
      right[k] = -scales_[k] / weights_[j] * target[j];
      ++k;
    }
    return right;
  }

  [[nodiscard]] Vector<S> step_of(const Vector<S>& solution) const {
    Vector<S> step = Vector<S>::Zero(rows_.a->cols());
    step(variables_) = solution.cwiseProduct(scales_).head(count());
    return step;
  }

  /// The growth of a row of C comes from its multiplier, in which no large terms cancel.
  [[nodiscard]] Fit<S> project(const Vector<S>& target, double accuracy) const {
    const Vector<S> solution = solve(right_side(target), accuracy);
    Vector<S> growth = Vector<S>::Zero(size());
    for (const auto& bound : bounds_) growth[bound.row()] = rate(bound) * solution[bound.col()];
    for (Index k = count(); const Index j : general_) {
      growth[j] = target[j] - scales_[k] / weights_[j] * solution[k];
      ++k;
    }
    return {step_of(solution), growth};
  }

  /// x, with the fixed variables as they were before rounding.
  [[nodiscard]] Vector<DoubleDouble> exactly(const Vector<S>& x) const {
    Vector<DoubleDouble> point = offset_;
    for (const Index i : variables_) point[i] = x[i];
    return point;
  }

  /// The step from x onto the equations that changes the weighted slacks least.
  [[nodiscard]] Vector<S> way_back(const Vector<S>& x, double accuracy) const {
    const Vector<DoubleDouble> point = exactly(x);
    Vector<S> right = Vector<S>::Zero(scales_.size());
    for (Index j = 0, k = right.size() - equations_.b.size(); k < right.size(); ++j, ++k) {
      DoubleDouble miss = equations_.b[j];
      for_row(*equations_.a, j, [&](Index i, S value) { miss -= point[i] * value; });
      right[k] = scales_[k] * static_cast<S>(miss);
    }
    return step_of(solve(right, accuracy));
  }

  /// For a random z, each (Bz)ᵢ is about as large as row i of B is long. A small push on every
  /// variable is added, for which the system has no solution if the set holds a line.
  bool estimate_reach() {
    Vector<S> target(size());
    for (S& entry : target) entry = static_cast<S>(jitter_());
    Vector<S> right = right_side(target);
    for (S& entry : right.head(count())) entry += static_cast<S>(1e-4 * jitter_());
    const std::optional<Vector<S>> solved = system_->solve(right, rough);
    const Vector<S> sample = step_of(solved ? *solved : system_->damped_solve(right))(variables_);
    // One sample may be small by chance, and a step leaves every slack a tenth of itself.
    reach_ = sample.cwiseAbs().cwiseMax(reach_ / 16);
    return solved.has_value();
  }

  Rows rows_, equations_;
  std::optional<Index> contradiction_;
  Index dimension_;
  Vector<DoubleDouble> offset_;     ///< One solution.
  Indices variables_, general_;     ///< The columns of C, and its rows that come from A.
  EntriesOf<S> coupling_, bounds_;  ///< Of C, and of the rows with one variable.
  std::unique_ptr<SaddleSystem<S>> system_;
  Vector<S> origin_, weights_, scales_, reach_;
  Jitter jitter_;
};

}  // namespace barrierfw::detail
