#pragma once

#include <Eigen/Cholesky>
#include <cmath>
#include <vector>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/storage/column_panel.hpp"

namespace barrierfw::detail {

/// A preconditioner for H = Aᵀ diag(d)² A that learns from conjugate gradients, at no cost in
/// products.
///
/// Columns that overlap make H far stiffer along some smooth directions than its diagonal D says,
/// and every Newton step would have to find those anew. The directions p of one run are conjugate,
/// so the vectors w = Hp / ⟨p, Hp⟩^½ have Σ wwᵀ ⪯ H. This keeps the first few that are long, and
/// inverts D + Σ wwᵀ by Woodbury's identity.
template <Real Scalar>
class StiffDirections {
 public:
  static constexpr Index most = 32;

  /// Before each step. What was learnt under a weight that has since halved would overstate H,
  /// which is worse than to know nothing.
  void review(const Vector<Scalar>& d, const Ranks& ranks) {
    if (ranks.any(count_ > 0 && (weights_.array() > 2 * d.array()).any())) count_ = 0;
    if (count_ == 0) weights_ = d;
    if (count_ < most) weights_ = weights_.cwiseMax(d);
  }

  /// For the system H + diag(stiffness). `inverse` has the reciprocals of its diagonal, and 0 for a
  /// variable that takes no part. Both are borrowed.
  void prepare(const Vector<Scalar>& inverse, const Vector<Scalar>& stiffness) {
    inverse_ = &inverse;
    stiffness_ = &stiffness;
    free_ = support_of(inverse);
    roots_ = gather(inverse, free_).cwiseSqrt();
    scaled_.resize(std::ssize(free_), count_);
    for (Index j = 0; j < count_; ++j) {
      for (Index k = 0; k < scaled_.rows(); ++k)
        scaled_(k, j) = roots_[k] * learnt_(at(free_, k), j);
    }
    panel_ = ColumnPanel<Scalar>(scaled_, count_);
    if (count_ == 0) return;
    factor_ = panel_.gram(all_indices(count_), Vector<Scalar>::Ones(scaled_.rows()));
    factor_.diagonal().array() += 1;
    const Eigen::LLT<Eigen::Ref<Matrix<Scalar>>> in_place(factor_);
  }

  /// z = (D + Σ wwᵀ)⁻¹r, for the w that `prepare` found. Returns ⟨r, z⟩.
  Scalar solve(const Vector<Scalar>& r, Vector<Scalar>& z) const {
    const Vector<Scalar> pull = roots_.cwiseProduct(gather(r, free_));
    Vector<Scalar> shares(panel_.cols()), taken(pull.size());
    panel_.adjoint(pull, shares);
    if (shares.size() > 0) {
      const auto lower = factor_.topLeftCorner(shares.size(), shares.size())
                             .template triangularView<Eigen::Lower>();
      lower.solveInPlace(shares);
      lower.adjoint().solveInPlace(shares);
    }
    panel_.apply(shares, taken);
    z.setZero();
    for (Index k = 0; k < pull.size(); ++k) z[at(free_, k)] = roots_[k] * (pull[k] - taken[k]);
    return r.dot(z);
  }

  /// Takes note of a product Hp of this step's conjugate gradients, for the later steps.
  void learn(const Vector<Scalar>& p, const Vector<Scalar>& product) {
    if (count_ == most) return;
    Scalar curvature = 0, length = 0;
    for (const Index i : free_) {
      curvature += p[i] * (product[i] + (*stiffness_)[i] * p[i]);
      length += product[i] * ((*inverse_)[i] * product[i]);
    }
    if (!(curvature > 0 && length > worthwhile * curvature)) return;
    learnt_.resize(p.size(), most);
    learnt_.col(count_++) = product / std::sqrt(curvature);
  }

 private:
  /// The least stiffness, in units of the diagonal, that is worth a place.
  static constexpr Scalar worthwhile = 6;

  Index count_ = 0;
  Matrix<Scalar> learnt_;
  Vector<Scalar> weights_;  ///< The greatest that each dⱼ has been while they were learnt.

  const Vector<Scalar>* inverse_ = nullptr;
  const Vector<Scalar>* stiffness_ = nullptr;
  Indices free_;
  Vector<Scalar> roots_;
  Matrix<Scalar> scaled_;  ///< V = D^-½ W, on the free variables.
  Matrix<Scalar> factor_;  ///< Cholesky's, of I + VᵀV.
  ColumnPanel<Scalar> panel_{0, {}};
};

}  // namespace barrierfw::detail
