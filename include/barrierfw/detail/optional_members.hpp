#pragma once

#include <optional>
#include <string>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/error.hpp"
#include "barrierfw/core/ranks.hpp"
#include "barrierfw/structure/log_det.hpp"

// Calls to the optional members of the concepts, each with what stands in when it is absent.

namespace barrierfw::detail {

template <Barrier F>
typename F::Scalar unit_of(F& f) {
  if constexpr (requires { f.unit(); }) {
    return f.unit();
  } else {
    return 1;
  }
}

/// Who shares out the rows. Whatever sums over the entries of u must also sum over these.
template <Barrier F>
const Ranks& ranks_of(F& f) {
  if constexpr (requires {
                  { f.ranks() } -> std::same_as<const Ranks&>;
                }) {
    return f.ranks();
  } else {
    static const Ranks alone;
    return alone;
  }
}

/// For a `user` of f that does not sum over ranks.
template <Barrier F>
void require_alone(F& f, const char* user) {
  if (!ranks_of(f).alone())
    throw Error({"ranks"}, std::string(user) + " cannot take a barrier that ranks share out");
}

/// g = A*y, over the rows of all the ranks that share out f.
template <Barrier F, LinearOperator A, Real Scalar>
void whole_adjoint(F& f, A& a, const Vector<Scalar>& y, Vector<Scalar>& g) {
  a.adjoint(y, g);
  ranks_of(f).add_up(g);
}

/// The size of the terms that cancel within f(u), as logarithms of either sign do.
template <Barrier F>
typename F::Scalar cancellation_of(F& f, const Vector<typename F::Scalar>& u) {
  if constexpr (requires { f.detail_cancellation(u); }) {
    return f.detail_cancellation(u);
  } else {
    return 0;
  }
}

template <Oracle H>
typename H::Scalar slack_of(H& h) {
  if constexpr (requires { h.slack(); }) {
    return h.slack();
  } else {
    return 0;
  }
}

template <Oracle H>
void snap(H& h, Vector<typename H::Scalar>& x) {
  if constexpr (requires { h.snap(x); }) h.snap(x);
}

template <Oracle H>
std::optional<Error> objection(H& h, const Vector<typename H::Scalar>& x) {
  if constexpr (requires { h.objection(x); }) {
    return h.objection(x);
  } else {
    return h.contains(x) ? std::nullopt : std::optional{Error{"it is outside the feasible set"}};
  }
}

/// u = Av. `dense` is scratch, for an operator that does not know the vertex's type.
template <LinearOperator A, Real Scalar, Vertex<Scalar> V>
void apply_vertex(A& a, const V& v, Vector<Scalar>& dense, Vector<Scalar>& u) {
  if constexpr (requires { a.apply(v, u); }) {
    a.apply(v, u);
  } else {
    dense.setZero(a.cols());
    v.add_to(dense, Scalar{1});
    a.apply(dense, u);
  }
}

/// The derivatives of α ↦ f(u + α w), with the scratch that a barrier without `along` needs.
template <Barrier F>
class Along {
 public:
  using Scalar = typename F::Scalar;

  Derivatives<Scalar> operator()(F& f, const Vector<Scalar>& u, const Vector<Scalar>& w,
                                 Scalar alpha) {
    if constexpr (requires { f.along(u, w, alpha); }) {
      return f.along(u, w, alpha);
    } else if constexpr (LogDetBarrier<F> && !InheritsStructure<F> &&
                         requires { f.detail_along(u, w, alpha); }) {
      return f.detail_along(u, w, alpha);
    } else {
      point_ = u + alpha * w;
      if (!(f.value(point_) < infinity<Scalar>)) return {};
      gradient_.resize(u.size());
      f.gradient(point_, gradient_);
      const Scalar norm = f.local_norm(point_, w);
      return {ranks_of(f).sum(gradient_.dot(w)), norm * norm};
    }
  }

 private:
  Vector<Scalar> point_, gradient_;
};

}  // namespace barrierfw::detail
