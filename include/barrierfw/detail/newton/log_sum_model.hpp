#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/log_sum.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/structure/separable.hpp"

namespace barrierfw::detail {

/// The long vectors of a `LogSumModel`. They outlive it, so that each round need not allocate them.
template <Real Scalar>
struct LogSumWorkspace {
  Vector<Scalar> u, w;
  Vector<Scalar> roots;  ///< Of the weights.
  Vector<Scalar> d;      ///< roots / u, so that the Hessian is Aᵀ diag(d)² A.
  Indices idle;          ///< The rows of weight 0.
};

/// A `LocalModel` of −Σ wⱼ ln uⱼ in the columns of an operator. u may hold other columns' share
/// too.
template <SeparableBarrier F, LinearOperator A>
class LogSumModel {
 public:
  using Scalar = typename F::Scalar;
  static constexpr Scalar hessian_noise = epsilon<Scalar>;

  LogSumModel(F& f, A& a, const Vector<Scalar>& u, LogSumWorkspace<Scalar>& workspace)
      : f_(&f), a_(&a), v_(&workspace) {
    v_->u = u;
    v_->w.resize(u.size());
    v_->d.resize(u.size());
    if (v_->roots.size() > 0) return;
    v_->roots = f.weights().cwiseSqrt();
    v_->idle = idle_rows_of(v_->roots);
  }

  [[nodiscard]] Index size() const { return a_->cols(); }
  [[nodiscard]] Scalar unit() const { return unit_of(*f_); }

  void gradient(Vector<Scalar>& g) {
    for (const Index j : v_->idle) v_->u[j] = 1;
    blocks().for_each([&](Block b) {
      b.of(v_->d) = b.of(v_->roots) / b.of(v_->u);
      b.of(v_->w) = -b.of(v_->roots) * b.of(v_->d);
    });
    whole_adjoint(*f_, *a_, v_->w, g);
  }

  [[nodiscard]] Matrix<Scalar> hessian(const Indices& subset) const
    requires requires(A& a, Vector<Scalar> d) { a.gram(subset, d); }
  {
    Matrix<Scalar> gram = a_->gram(subset, v_->d);
    ranks_of(*f_).add_up(gram);
    return gram;
  }

  void hessian_product(const Vector<Scalar>& p, Vector<Scalar>& product) {
    a_->apply(p, v_->w);
    blocks().for_each([&](Block b) { b.of(v_->w) = b.of(v_->d) * (b.of(v_->d) * b.of(v_->w)); });
    whole_adjoint(*f_, *a_, v_->w, product);
  }

  /// Where the operator cannot square its entries, Σⱼ (dⱼAⱼᵢ)² is estimated by the mean of
  /// (Aᵀ(d ∘ s))ᵢ² over a few vectors s of random signs, the same ones every time.
  void hessian_diagonal(Vector<Scalar>& diagonal) {
    if constexpr (requires { a_->adjoint_squared(v_->d, diagonal); }) {
      a_->adjoint_squared(v_->d, diagonal);
    } else {
      constexpr int probes = 12;
      Vector<Scalar> probe(size());
      std::uint64_t bits = 1;
      diagonal.setZero();
      for (int k = 0; k < probes; ++k) {
        for (Index j = 0; j < v_->w.size(); ++j) {
          bits = bits * 6364136223846793005U + 1442695040888963407U;  // Knuth's generator.
          v_->w[j] = bits >> 63U == 0 ? v_->d[j] : -v_->d[j];
        }
        a_->adjoint(v_->w, probe);
        diagonal += probe.cwiseAbs2() / probes;
      }
      // Signs can cancel. For a nonnegative A, Cauchy–Schwarz gives a floor that cannot.
      a_->adjoint(v_->d, probe);
      const auto rows = static_cast<Scalar>(std::max<Index>(v_->d.size(), 1));
      diagonal = diagonal.cwiseMax(probe.cwiseAbs2() / rows);
    }
    ranks_of(*f_).add_up(diagonal);
  }

  void aim(const Vector<Scalar>& direction) { a_->apply(direction, v_->w); }
  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) { return along_(*f_, v_->u, v_->w, alpha); }

  void advance(Scalar alpha) {
    blocks().for_each([&](Block b) { b.of(v_->u) += alpha * b.of(v_->w); });
  }

 private:
  [[nodiscard]] Blocks blocks() const { return Blocks(v_->u.size()); }

  F* f_;
  A* a_;
  LogSumWorkspace<Scalar>* v_;
  Along<F> along_;
};

}  // namespace barrierfw::detail
