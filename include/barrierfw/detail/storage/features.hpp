#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/blocks.hpp"
#include "barrierfw/detail/kernels/powers_of_two.hpp"
#include "barrierfw/detail/kernels/tiles.hpp"
#include "barrierfw/detail/storage/dense_view.hpp"

namespace barrierfw::detail {

/// The rows aᵢ of a design, read in well-conditioned coordinates without copying them.
///
/// aᵢ is a row pᵢ of the data, or (1, pᵢ) with an intercept. It is read as bᵢ = Tᵀaᵢ, where T
/// scales every column by a power of two into [−1, 1] and, with an intercept, centres it first.
/// Leverages do not depend on T, so the data's units and distance from the origin cost no accuracy.
template <Real Scalar>
class Features {
 public:
  Features(DenseView<Scalar> points, bool intercept)
      : points_(std::move(points)), lift_(intercept) {
    require_nonempty(points_.rows(), points_.cols(), "points");
    const auto [low, high] = column_ranges();
    origin_ = intercept ? Vector<Scalar>(low / 2 + high / 2) : Vector<Scalar>::Zero(low.size());
    scale_ = (high - origin_).cwiseMax(origin_ - low).unaryExpr([](Scalar reach) {
      return reach > 0 ? power_of_two<Scalar>(-exponent_of(reach) - 1) : Scalar{1};
    });
  }

  /// Other rows, which must be finite, in the same coordinates.
  [[nodiscard]] Features over(DenseView<Scalar> points) const {
    Features other = *this;
    other.points_ = std::move(points);
    return other;
  }

  [[nodiscard]] Index count() const { return points_.rows(); }
  [[nodiscard]] Index order() const { return points_.cols() + lift_; }
  [[nodiscard]] bool intercept() const { return lift_ == 1; }
  [[nodiscard]] const DenseView<Scalar>& points() const { return points_; }
  [[nodiscard]] const Vector<Scalar>& origin() const { return origin_; }
  [[nodiscard]] const Vector<Scalar>& scale() const { return scale_; }

  /// ln det T. The exponents are summed as integers, so that nothing is lost where they cancel.
  [[nodiscard]] Scalar log_determinant() const {
    Index exponents = 0;
    for (const Scalar power : scale_) exponents += exponent_of(power);
    return static_cast<Scalar>(exponents) * std::numbers::ln2_v<Scalar>;
  }

  /// q ← Tq: the linear form ⟨q, b⟩ written as a form in a.
  void to_data_coordinates(Vector<Scalar>& q) const {
    auto slopes = q.tail(points_.cols());
    slopes.array() *= scale_.array();
    if (intercept()) q[0] -= origin_.dot(slopes);
  }

  /// Takes each column from the coordinates of the aᵢ to those of the bᵢ.
  void to_own_coordinates(Matrix<Scalar>& columns) const {
    for (Index j = 0; j < points_.cols(); ++j) {
      columns.row(j + lift_) = (columns.row(j + lift_) - origin_[j] * columns.row(0)) * scale_[j];
    }
  }

  /// And back.
  void from_own_coordinates(Matrix<Scalar>& columns) const {
    for (Index j = 0; j < points_.cols(); ++j) {
      columns.row(j + lift_) = columns.row(j + lift_) / scale_[j] + origin_[j] * columns.row(0);
    }
  }

  /// Writes bᵢ into a row or a column.
  template <class Out>
  void read(Index i, Out&& out) const {
    if (intercept()) out[0] = 1;
    for (Index j = 0; j < points_.cols(); ++j) {
      out[j + lift_] = (points_(i, j) - origin_[j]) * scale_[j];
    }
  }

  /// The chosen bᵢ, as rows.
  [[nodiscard]] Matrix<Scalar> gather(const Indices& chosen) const {
    Matrix<Scalar> rows(std::ssize(chosen), order());
    for (Index k = 0; k < rows.rows(); ++k) read(at(chosen, k), rows.row(k));
    return rows;
  }

  /// How a sweep with so many operations a row is cut up.
  [[nodiscard]] Blocks blocks(Index work) const { return Blocks(count(), work, block_height); }

  /// Calls visit(block, rows) over all the data, with that block's bᵢ on top of `rows`.
  template <class Visit>
  void for_each_block(Index work, Visit visit) const {
    const Blocks sweep = blocks(work);
    while (std::ssize(scratch_) < sweep.parts()) {
      scratch_.push_back(Matrix<Scalar>::Zero(staggered<Scalar>(block_height), order()));
    }
    sweep.for_each([&](Block b) {
      Matrix<Scalar>& rows = at(scratch_, b.part);
      load(b, rows);
      visit(b, std::as_const(rows));
    });
  }

  /// outᵢ = ‖Wᵀbᵢ‖², for W as `squared_row_norms` takes it.
  void leverages(const Matrix<Scalar>& w, Vector<Scalar>& out) const {
    for_each_block(order() * order(), [&](Block b, const Matrix<Scalar>& rows) {
      Eigen::Array<Scalar, block_height, 1> norms;
      squared_row_norms(rows, padded(b.count, tile_height), w, norms.data());
      b.of(out) = norms.head(b.count);
    });
  }

  /// Calls visit(block, products) over all the data, with that block's ⟨bᵢ, q⟩.
  template <class Visit>
  void for_each_product(const Vector<Scalar>& q, Visit visit) const {
    for_each_block(2 * order(), [&](Block b, const Matrix<Scalar>& rows) {
      std::array<Scalar, block_height> buffer;
      auto products = Vector<Scalar>::Map(buffer.data(), b.count);
      products.setZero();
      for (Index j = 0; j < order(); ++j) products += q[j] * rows.col(j).head(b.count);
      visit(b, products.array());
    });
  }

 private:
  static constexpr int block_height = 256;

  void load(Block b, Matrix<Scalar>& rows) const {
    if (intercept()) rows.col(0).setOnes();
    points_.visit([&](const auto& p) {
      for (Index j = 0; j < p.cols(); ++j) {
        rows.col(j + lift_).head(b.count) =
            (p.col(j).segment(b.first, b.count).array() - origin_[j]) * scale_[j];
      }
    });
  }

  /// Each column's least and greatest entry. The same pass makes sure that all are finite.
  [[nodiscard]] std::pair<Vector<Scalar>, Vector<Scalar>> column_ranges() const {
    const Index n = points_.cols();
    const Blocks blocks(count(), n);
    Matrix<Scalar> low = Matrix<Scalar>::Constant(n, blocks.parts(), infinity<Scalar>);
    Matrix<Scalar> high = -low;
    const auto stored = points_.stored();
    const Scalar poison = blocks.sum(Scalar{0}, [&](Block b) {
      Vector<Scalar> least = low.col(b.part), most = high.col(b.part);
      Vector<Scalar> zeros = Vector<Scalar>::Zero(n);  // 0 · x stays 0 only for finite x.
      if (points_.row_major()) {
        for (Index i = b.first; i < b.first + b.count; ++i) {
          least = least.cwiseMin(stored.col(i));
          most = most.cwiseMax(stored.col(i));
          zeros += 0 * stored.col(i);
        }
      } else {
        for (Index j = 0; j < n; ++j) {
          const auto run = stored.col(j).segment(b.first, b.count);
          least[j] = std::min(least[j], run.minCoeff());
          most[j] = std::max(most[j], run.maxCoeff());
          zeros[j] = (0 * run).sum();
        }
      }
      low.col(b.part) = least;
      high.col(b.part) = most;
      return zeros.sum();
    });
    if (poison != 0) points_.visit([](const auto& p) { require_entries(p, Sign::any, "points"); });
    return {low.rowwise().minCoeff(), high.rowwise().maxCoeff()};
  }

  DenseView<Scalar> points_;
  Index lift_;
  Vector<Scalar> origin_, scale_;
  mutable std::vector<Matrix<Scalar>> scratch_;
};

}  // namespace barrierfw::detail
