#pragma once

#include <utility>

#include "barrierfw/detail/newton/whitened_rows.hpp"

namespace barrierfw::detail {

/// A `LocalModel` of ln tr(BM⁻¹) in the weights of some rows. In whitened coordinates B is
/// C = KKᵀ, scaled to a trace of 1. With φᵢ = zᵢᵀCzᵢ, the gradient is −φ and the Hessian
/// 2 (ZZᵀ) ∘ (ZCZᵀ) − φφᵀ.
template <Real S>
class TraceModel {
 public:
  using Scalar = S;
  static constexpr S hessian_noise = epsilon<S>;

  TraceModel(WhitenedRows<S> rows, Matrix<S> root)
      : rows_(std::move(rows)), root_(std::move(root)) {
    weigh();
  }

  [[nodiscard]] Index size() const { return rows_.size(); }
  /// No multiple of this function is self-concordant, so every step must be checked.
  [[nodiscard]] S unit() const { return 0; }

  void gradient(Vector<S>& g) const { g = -gains_; }

  [[nodiscard]] Matrix<S> hessian(const Indices& subset) {
    const Matrix<S> z = rows_.rows(subset), y = product(z, root_);
    const Vector<S> gains = squared_rows(y);
    Matrix<S> h = product(z, z.transpose());
    const Matrix<S> weighted = product(y, y.transpose());
    for (Index j = 0; j < h.cols(); ++j) {
      h.col(j) = 2 * h.col(j).cwiseProduct(weighted.col(j)) - gains[j] * gains;
    }
    return h;
  }

  /// Entry i is zᵢᵀ(ΔC + CΔ − tr(ΔC) C) zᵢ, for the direction Δ of M.
  void hessian_product(const Vector<S>& p, Vector<S>& out) {
    rows_.aim(p);
    const Matrix<S> half = product(rows_.change(), weighting_);
    rows_.forms_of_moving(half + half.transpose() - half.trace() * weighting_, out);
  }

  void hessian_diagonal(Vector<S>& diagonal) const {
    diagonal = gains_.cwiseProduct(2 * rows_.leverages() - gains_);
  }

  void aim(const Vector<S>& d) { rows_.aim(d); }

  [[nodiscard]] Derivatives<S> along(S alpha) const {
    return trace_along(root_, rows_.change(), alpha);
  }

  void advance(S alpha) {
    root_ = product(rows_.advance(alpha), root_);
    normalize(root_);
    weigh();
  }

 private:
  void weigh() {
    weighting_ = product(root_, root_.transpose());
    rows_.forms_of_all(weighting_, gains_);
    gains_ = gains_.cwiseMax(S{0});
  }

  WhitenedRows<S> rows_;
  Matrix<S> root_, weighting_;
  Vector<S> gains_;
};

}  // namespace barrierfw::detail
