#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <random>
#include <utility>

#include "barrierfw/core/problem.hpp"
#include "barrierfw/detail/kernels/lanes.hpp"
#include "barrierfw/detail/newton/high_pass.hpp"
#include "barrierfw/detail/newton/matrix_free_newton.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/detail/priors/tangent_gap.hpp"
#include "barrierfw/structure/offset.hpp"
#include "barrierfw/structure/separable.hpp"

namespace barrierfw::detail {

/// A log-sum of a nonnegative operator, with or without an offset, and a smooth penalty.
template <class P>
concept PenalizedProblem =
    SeparableBarrier<typename P::BarrierType> && SmoothPenaltyOracle<typename P::OracleType>;

/// What a `PenalizedModel` leaves to the next one.
template <Real Scalar>
struct PenalizedNotes {
  Scalar sharpness = 0;   ///< See `hessian_diagonal`. It is 0 until it has been measured.
  bool repaired = false;  ///< Whether the last gap came from `repaired_gap`.
};

/// The whole objective of a `PenalizedProblem` as a `BoxModel`, at a point x that its user moves.
/// It keeps three vectors, where a `LogSumModel` keeps four, because a volume is short of memory.
template <PenalizedProblem P>
class PenalizedModel {
 public:
  using Scalar = typename P::Scalar;
  static constexpr Scalar forcing = Scalar(0.2), caution = 3;
  static constexpr bool on_grid = requires(P& problem) {
    { problem.oracle.prior().shape() } -> std::same_as<const Shape&>;
  };

  /// `u` is Ax + b.
  PenalizedModel(P& problem, const Vector<Scalar>& x, Vector<Scalar> u,
                 PenalizedNotes<Scalar>& notes)
      : problem_(&problem), x_(&x), u_(std::move(u)), w_(u_.size()), notes_(&notes) {}

  [[nodiscard]] Index size() const { return x_->size(); }
  [[nodiscard]] Scalar unit() const { return unit_of(problem_->barrier); }
  [[nodiscard]] Scalar upper() const { return problem_->oracle.upper(); }

  void gradient(Vector<Scalar>& g) {
    rows().for_each([&](Block b) { b.of(w_) = -counts(b) / means(b); });
    project_back(g);
    Blocks(size()).for_each([&](Block b) { b.of(g) += b.of(problem_->oracle.slope()); });
    prior().add_gradient(*x_, g);
  }

  /// A repair costs two products, and gives several times the `local` gap, so it waits for that.
  Standing<Scalar> standing(const Vector<Scalar>& x, const Vector<Scalar>& g, Scalar goal,
                            Vector<Scalar>& scratch) {
    const auto [whole, seen, local] = tangent_gap(problem_->oracle, x, g);
    const Scalar repaired = whole > goal && 8 * local < goal && notes_->sharpness > 0
                                ? repaired_gap(g, scratch)
                                : infinity<Scalar>;
    notes_->repaired = repaired < whole;
    const Scalar distance = std::min(seen, 16 * local) / problem_->barrier.theta();
    return {std::min(whole, repaired), std::clamp(distance, Scalar{0}, Scalar{1}) / 4};
  }

  /// The bound on F* that `repaired_gap` proves.
  DualBound<Scalar> repaired_bound() && {
    Vector<Scalar> g(size()), scratch(size());
    gradient(g);
    const Scalar gap = repaired_gap(g, scratch);
    rows().for_each([&](Block b) { b.of(w_) -= counts(b) / means(b); });
    return {problem_->barrier.value(u_) + problem_->oracle.value(*x_) - gap, std::move(w_)};
  }

  void hessian_product(const Vector<Scalar>& p, Vector<Scalar>& product) {
    linear_part(problem_->op).apply(p, w_);
    sweep<Scalar>(
        u_.size(), [w = w_.data(), u = u_.data(), y = problem_->barrier.weights().data()](auto at) {
          const auto inverse = at(u).max(std::numeric_limits<Scalar>::min()).inverse().eval();
          at.store(w, at(y) * inverse * at(w) * inverse);
        });
    project_back(product);
    prior().add_hessian_product(*x_, p, product);
  }

  /// With the curvatures c = y / u², the log-sum gives Σⱼ cⱼAⱼᵢ². That is taken to be a fixed
  /// multiple of sᵢ Σⱼ cⱼAⱼᵢ, which costs one product and preconditions as well.
  void hessian_diagonal(Vector<Scalar>& diagonal) {
    rows().for_each([&](Block b) { b.of(w_) = counts(b) / means(b) / means(b); });
    project_back(diagonal);
    diagonal = diagonal.cwiseAbs().cwiseProduct(problem_->oracle.slope());
    if (notes_->sharpness == 0) notes_->sharpness = measure_sharpness(diagonal);
    if (on_grid && notes_->sharpness < Scalar(0.5)) excess_ = (1 - notes_->sharpness) * diagonal;
    diagonal *= notes_->sharpness;
    prior().add_hessian_diagonal(*x_, diagonal);
  }

  /// For the system whose diagonal has this inverse, once after each `hessian_diagonal`. There is
  /// none if A hardly blurs.
  std::optional<HighPass<Scalar>> preconditioner(const Vector<Scalar>& inverse)
    requires on_grid
  {
    if (excess_.size() == 0) return std::nullopt;
    return HighPass<Scalar>(prior().shape(), inverse, std::exchange(excess_, {}));
  }

  /// The direction is borrowed.
  void aim(const Vector<Scalar>& direction) {
    linear_part(problem_->op).apply(direction, w_);
    direction_ = &direction;
    linear_ = direction.dot(problem_->oracle.slope());
  }

  /// The curvature is that of the log-sum alone.
  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) {
    const auto [slope, curvature] = along_(problem_->barrier, u_, w_, alpha);
    if (!(slope < infinity<Scalar>)) return {};
    return {slope + linear_ + prior().slope(*x_, *direction_, alpha), curvature};
  }

  void advance(Scalar alpha) {
    rows().for_each([&](Block b) { b.of(u_) += alpha * b.of(w_); });
  }

 private:
  [[nodiscard]] Blocks rows() const { return Blocks(u_.size()); }
  [[nodiscard]] const Ranks& ranks() const { return ranks_of(problem_->barrier); }
  /// g = A*w.
  void project_back(Vector<Scalar>& g) { whole_adjoint(problem_->barrier, problem_->op, w_, g); }
  [[nodiscard]] const auto& prior() const { return problem_->oracle.prior(); }
  [[nodiscard]] auto counts(Block b) const { return b.of(problem_->barrier.weights()); }
  /// A row without counts may have u = 0, and must not give 0 / 0.
  [[nodiscard]] auto means(Block b) const {
    return b.of(u_).max(std::numeric_limits<Scalar>::min());
  }

  /// In the tangent's gap the whole image pays for the worst pixel, and of a million one is always
  /// far behind. This lowers the dual point y / u only near the pixels that fall short, by factors
  /// 1 / (1 + δⱼ), and leaves the change in `w_`. For any δ ≥ 0, F − F* is at most the tangent's
  /// gap for the gradient that results, plus ½ Σ yⱼδⱼ².
  ///
  /// A pixel falls short by dᵢ = −gᵢ / sᵢ, and δ² = A(d² / s) / κ just about makes up for that,
  /// where κ is the sum of the squares of a column with the sum 1. That is half of the sharpness.
  Scalar repaired_gap(const Vector<Scalar>& g, Vector<Scalar>& scratch) {
    constexpr auto surplus = Scalar(1.3);  // More costs in proportion, and less leaves a remainder.
    const Vector<Scalar>& s = problem_->oracle.slope();
    const Scalar faint = s.mean() / 100, factor = 2 * surplus * surplus / notes_->sharpness;
    Blocks(size()).for_each([&](Block b) {
      const auto seen = b.of(s).max(faint);
      b.of(scratch) = factor * (b.of(g).min(Scalar{0}) / seen).square() / seen;
    });
    linear_part(problem_->op).apply(scratch, w_);
    const Scalar second_order = rows().sum(Scalar{0}, [&](Block b) {
      const Scalar sum = (counts(b) * b.of(w_).abs()).sum() / 2;
      b.of(w_) = b.of(w_).abs().sqrt();
      b.of(w_) = counts(b) / means(b) * (b.of(w_) / (1 + b.of(w_)));
      return sum;
    });
    project_back(scratch);
    scratch += g;
    return tangent_gap(problem_->oracle, *x_, scratch).whole + ranks().sum(second_order);
  }

  /// Twice the mean of the true diagonal over `estimate`, from one product with random signs. It is
  /// doubled because a diagonal that is too high does less harm than one that is too low.
  Scalar measure_sharpness(Vector<Scalar>& estimate) {
    std::mt19937 random(1);
    // The probe takes the estimate's place for a moment, since memory is at its peak.
    for (Scalar& entry : estimate) {
      if (entry > 0) entry = (random() % 2 == 0 ? Scalar{1} : Scalar{-1}) / std::sqrt(entry);
    }
    linear_part(problem_->op).apply(estimate, w_);
    for (Scalar& entry : estimate) {
      if (entry != 0) entry = 1 / entry / entry;
    }
    const Scalar sum = rows().sum(Scalar{0}, [&](Block b) {
      return (counts(b) * b.of(w_) / means(b) * b.of(w_) / means(b)).sum();
    });
    const Scalar mean = ranks().sum(sum) / static_cast<Scalar>((estimate.array() > 0).count());
    // Signs can cancel, but the ratio lies between 1 / rows and 1.
    const Scalar least = 1 / static_cast<Scalar>(ranks().sum(u_.size()));
    return mean > least ? std::min(2 * mean, Scalar{1}) : least;
  }

  P* problem_;
  const Vector<Scalar>* x_;
  const Vector<Scalar>* direction_ = nullptr;
  Vector<Scalar> u_, w_;
  Vector<Scalar> excess_;  ///< Of the curvature on smooth directions, over the diagonal.
  PenalizedNotes<Scalar>* notes_;
  Scalar linear_ = 0;
  Along<typename P::BarrierType> along_;
};

}  // namespace barrierfw::detail
