#pragma once

#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/storage/features.hpp"
#include "barrierfw/structure/log_det.hpp"

namespace barrierfw {

/// Whether a constant 1 is put in front of every row.
enum class Intercept : bool { no, yes };

/// x ↦ Σ xᵢ aᵢaᵢᵀ, the information matrix of a design, for the rows aᵢ of a dense matrix. The
/// matrix is borrowed as by `MatrixOperator`.
///
/// Paired with `LogDet`, the solver never forms this sum: it keeps a factor of the inverse, and
/// updates that and the leverages by rank one at each step.
template <Real S = double>
class OuterProducts {
 public:
  using Scalar = S;
  using Structure = Declares<OuterProducts, tag::OuterProducts>;

  /// With a candidate in each row of `points`.
  template <DenseMatrix M>
  explicit OuterProducts(M&& points, Intercept intercept = Intercept::no)
      : OuterProducts(detail::DenseView<S>(std::forward<M>(points)), intercept) {}

  /// The same for data that is already behind the library's own view.
  OuterProducts(detail::DenseView<S> points, Intercept intercept)
      : features_(std::move(points), intercept == Intercept::yes), row_(order()) {}

  /// The length of each aᵢ.
  [[nodiscard]] Index order() const { return features_.order(); }
  [[nodiscard]] Index rows() const { return order() * order(); }
  [[nodiscard]] Index cols() const { return features_.count(); }
  /// The rows, in the well-conditioned coordinates in which the solver reads them.
  [[nodiscard]] const detail::Features<S>& features() const { return features_; }

  void apply(const Vector<S>& x, Vector<S>& u) const {
    auto sum = Matrix<S>::Map(u.data(), order(), order());
    sum.setZero();
    for (Index i = 0; i < cols(); ++i) {
      if (x[i] == 0) continue;
      read(i);
      for (Index j = 0; j < order(); ++j) sum.col(j) += (x[i] * row_[j]) * row_;
    }
  }

  /// gᵢ = aᵢᵀ Y aᵢ.
  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    const auto form = Matrix<S>::Map(y.data(), order(), order());
    for (Index i = 0; i < cols(); ++i) {
      read(i);
      g[i] = 0;
      for (Index j = 0; j < order(); ++j) g[i] += row_[j] * form.col(j).dot(row_);
    }
  }

 private:
  void read(Index i) const {
    row_[0] = 1;
    features_.points().visit([&](const auto& p) { row_.tail(p.cols()) = p.row(i); });
  }

  detail::Features<S> features_;
  mutable Vector<S> row_;
};

template <DenseMatrix M>
OuterProducts(M&&, Intercept = Intercept::no) -> OuterProducts<ScalarOf<M>>;

static_assert(OuterProductOperator<OuterProducts<>>);

}  // namespace barrierfw
