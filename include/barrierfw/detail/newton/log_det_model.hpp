#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <utility>

#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/detail/linalg/products.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/structure/log_det.hpp"

namespace barrierfw::detail {

/// A `LocalModel` of −ln det M in the weights of some rows. It keeps those rows whitened, as Z, so
/// that M is always the identity: the gradient is −diag(ZZᵀ) and the Hessian (ZZᵀ) ∘ (ZZᵀ).
template <LogDetBarrier F>
class LogDetModel {
 public:
  using Scalar = typename F::Scalar;
  static constexpr Scalar hessian_noise = epsilon<Scalar>;

  LogDetModel(F& f, const Matrix<Scalar>& whitened)
      : f_(&f),
        size_(whitened.rows()),
        order_(whitened.cols()),
        z_(blank_block<Scalar>(size_, order_)),
        spare_(z_),
        rows_(z_),
        triangle_(Matrix<Scalar>::Zero(order_, z_.cols())),
        identity_(Matrix<Scalar>::Identity(order_, order_).reshaped()),
        compact_(z_.rows()) {
    z_.topLeftCorner(size_, order_) = whitened;
    leverages_ = squared_rows(z_);
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Scalar unit() const { return 1; }

  void gradient(Vector<Scalar>& g) const { g = -leverages_.head(size_); }

  [[nodiscard]] Matrix<Scalar> hessian(const Indices& subset) {
    gather(subset);
    const Matrix<Scalar> rows = rows_.topLeftCorner(std::ssize(subset), order_);
    return product(rows, rows.transpose()).cwiseAbs2();
  }

  /// Entry i is zᵢᵀBzᵢ, for the direction B of M. The upper half of B is enough for that.
  void hessian_product(const Vector<Scalar>& p, Vector<Scalar>& product) {
    aim(p);
    for (Index j = 0; j < order_; ++j) {
      triangle_.col(j).head(j) = 2 * change_.col(j).head(j);
      triangle_(j, j) = change_(j, j);
    }
    sum_over_product(rows_, height(), triangle_, compact_.data(),
                     [&](const Strip& strip, Index r, Index j) {
                       return Strip(strip * Strip::Map(&rows_(r, j)));
                     });
    product.setZero();  // Conjugate gradients ignore the variables that p leaves out.
    for (Index k = 0; k < std::ssize(gathered_); ++k) product[at(gathered_, k)] = compact_[k];
  }

  void hessian_diagonal(Vector<Scalar>& diagonal) const {
    diagonal = leverages_.head(size_).cwiseAbs2();
  }

  /// The direction of M is B = Zᵀ diag(d) Z.
  void aim(const Vector<Scalar>& d) {
    Indices moving;
    for (Index i = 0; i < size_; ++i) {
      if (d[i] != 0) moving.push_back(i);
    }
    if (!std::ranges::includes(gathered_, moving)) gather(moving);
    compact_.setZero();
    for (Index k = 0; k < std::ssize(gathered_); ++k) compact_[k] = d[at(gathered_, k)];
    for (Index j = 0; j < order_; ++j) {
      spare_.col(j).head(height()) = compact_.cwiseProduct(rows_.col(j)).head(height());
    }
    gram_.setZero(order_, order_);
    add_gram(rows_, spare_, height(), order_, gram_.data());
    change_ = gram_.template selfadjointView<Eigen::Lower>();
    direction_ = Vector<Scalar>::Map(change_.data(), change_.size());
  }

  [[nodiscard]] Derivatives<Scalar> along(Scalar alpha) {
    return along_(*f_, identity_, direction_, alpha);
  }

  /// With I + αB = LLᵀ, the rows Z L⁻ᵀ are white again.
  void advance(Scalar alpha) {
    Matrix<Scalar> moved = alpha * change_;
    moved.diagonal().array() += 1;
    const Eigen::LLT<Eigen::Ref<Matrix<Scalar>>> factor(moved);
    Matrix<Scalar> inverse = Matrix<Scalar>::Identity(order_, order_);
    std::as_const(moved).template triangularView<Eigen::Lower>().solveInPlace(inverse);
    triangle_.leftCols(order_) = inverse.transpose();
    sum_over_product(z_, padded(size_, tile_height), triangle_, leverages_.data(),
                     [&](const Strip& strip, Index r, Index j) {
                       Strip::Map(&spare_(r, j)) = strip;
                       return Strip(strip.square());
                     });
    z_.swap(spare_);
    gathered_.clear();
  }

 private:
  using Strip = RowStrip<Scalar>;

  /// Of the gathered rows, with their padding.
  [[nodiscard]] Index height() const { return padded(std::ssize(gathered_), tile_height); }

  void gather(const Indices& subset) {
    gathered_ = subset;
    for (Index j = 0; j < order_; ++j) {
      for (Index k = 0; k < std::ssize(subset); ++k) rows_(k, j) = z_(at(subset, k), j);
    }
  }

  F* f_;
  Index size_, order_;
  Indices gathered_;
  Matrix<Scalar> z_, spare_;
  Matrix<Scalar> rows_;  ///< Begins with the rows of Z in `gathered_`.
  Matrix<Scalar> triangle_, gram_, change_;
  Vector<Scalar> identity_, direction_, leverages_, compact_;
  Along<F> along_;
};

}  // namespace barrierfw::detail
