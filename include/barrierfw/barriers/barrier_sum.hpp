#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "barrierfw/detail/optional_members.hpp"

namespace barrierfw {

/// f(u₁, u₂, …) = f₁(u₁) + f₂(u₂) + … on the product of the cones. u is the uᵢ end to end.
template <Barrier First, Barrier... Rest>
  requires(std::same_as<typename First::Scalar, typename Rest::Scalar> && ...)
class BarrierSum {
 public:
  using Scalar = typename First::Scalar;

  /// The terms, in the order in which their entries lie in u.
  explicit BarrierSum(First first, Rest... rest)
      : terms_{Term<First>{std::move(first)}, Term<Rest>{std::move(rest)}...} {
    for_each([&](auto& term) {
      detail::require_alone(term.barrier, "BarrierSum");
      term.offset = dimension_;
      term.point.resize(term.barrier.dimension());
      term.other.resize(term.barrier.dimension());
      dimension_ += term.barrier.dimension();
      theta_ += term.barrier.theta();
      unit_ = std::min(unit_, detail::unit_of(term.barrier));
    });
  }

  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] Scalar theta() const { return theta_; }
  [[nodiscard]] Scalar unit() const { return unit_; }

  [[nodiscard]] Scalar value(const Vector<Scalar>& u) const {
    Scalar sum = 0;
    for_each_at(u, [&](auto& term) { sum += term.barrier.value(term.point); });
    return sum;
  }

  void gradient(const Vector<Scalar>& u, Vector<Scalar>& y) const {
    for_each_at(u, [&](auto& term) {
      term.barrier.gradient(term.point, term.other);
      term.share(y) = term.other;
    });
  }

  [[nodiscard]] Scalar local_norm(const Vector<Scalar>& u, const Vector<Scalar>& w) const {
    Scalar norm = 0;
    for_each_at(u, [&](auto& term) {
      term.other = term.share(w);
      norm = std::hypot(norm, term.barrier.local_norm(term.point, term.other));
    });
    return norm;
  }

  [[nodiscard]] Scalar conjugate(const Vector<Scalar>& y) const
    requires(ConjugateBarrier<First> && ... && ConjugateBarrier<Rest>)
  {
    Scalar sum = 0;
    for_each_at(y, [&](auto& term) { sum += term.barrier.conjugate(term.point); });
    return sum;
  }

  void conjugate_gradient(const Vector<Scalar>& y, Vector<Scalar>& u) const
    requires(ConjugateBarrier<First> && ... && ConjugateBarrier<Rest>)
  {
    for_each_at(y, [&](auto& term) {
      term.barrier.conjugate_gradient(term.point, term.other);
      term.share(u) = term.other;
    });
  }

  [[nodiscard]] Scalar detail_cancellation(const Vector<Scalar>& u) const {
    Scalar sum = 0;
    for_each_at(u, [&](auto& term) {
      sum += 2 * std::max(term.barrier.value(term.point), Scalar{0}) +
             detail::cancellation_of(term.barrier, term.point);
    });
    return sum;
  }

 private:
  template <Barrier F>
  struct Term {
    F barrier;
    Index offset = 0;
    Vector<Scalar> point{}, other{};

    auto share(auto& whole) const { return whole.segment(offset, point.size()); }
  };

  void for_each(auto visit) const {
    std::apply([&](auto&... term) { (visit(term), ...); }, terms_);
  }

  /// Visits each term with its share of `u` in `point`.
  void for_each_at(const Vector<Scalar>& u, auto visit) const {
    for_each([&](auto& term) {
      term.point = term.share(u);
      visit(term);
    });
  }

  mutable std::tuple<Term<First>, Term<Rest>...> terms_;
  Index dimension_ = 0;
  Scalar theta_ = 0;
  Scalar unit_ = 1;
};

}  // namespace barrierfw
