#pragma once

#include <utility>

#include "barrierfw/detail/newton/whitened_rows.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/structure/log_det.hpp"

namespace barrierfw::detail {

/// A `LocalModel` of −ln det M in the weights of some rows. For the whitened rows Z, the gradient
/// is −diag(ZZᵀ) and the Hessian (ZZᵀ) ∘ (ZZᵀ).
template <LogDetBarrier F>
class LogDetModel {
 public:
  using Scalar = typename F::Scalar;
  static constexpr Scalar hessian_noise = epsilon<Scalar>;

  LogDetModel(F& f, WhitenedRows<Scalar> rows)
      : f_(&f),
        rows_(std::move(rows)),
        identity_(Matrix<Scalar>::Identity(rows_.order(), rows_.order()).reshaped()) {}

  [[nodiscard]] Index size() const { return rows_.size(); }
  [[nodiscard]] Scalar unit() const { return 1; }
  [[nodiscard]] WhitenedRows<Scalar>& rows() { return rows_; }

  void gradient(Vector<Scalar>& g) const { g = -rows_.leverages(); }

  [[nodiscard]] Matrix<Scalar> hessian(const Indices& subset) {
    const Matrix<Scalar> z = rows_.rows(subset);
    return product(z, z.transpose()).cwiseAbs2();
  }

  /// Entry i is zᵢᵀΔzᵢ, for the direction Δ of M.
  void hessian_product(const Vector<Scalar>& p, Vector<Scalar>& out) {
    rows_.aim(p);
    rows_.forms_of_moving(rows_.change(), out);
  }

  void hessian_diagonal(Vector<Scalar>& diagonal) const {
    diagonal = rows_.leverages().cwiseAbs2();
  }

  void aim(const Vector<Scalar>& d) {
    rows_.aim(d);
    direction_ = Vector<Scalar>::Map(rows_.change().data(), identity_.size());
  }

  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) {
    return along_(*f_, identity_, direction_, alpha);
  }

  void advance(Scalar alpha) { rows_.advance(alpha); }

 private:
  F* f_;
  WhitenedRows<Scalar> rows_;
  Vector<Scalar> identity_, direction_;
  Along<F> along_;
};

}  // namespace barrierfw::detail
