#pragma once

#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/structure/column_access.hpp"
#include "barrierfw/structure/offset.hpp"

namespace barrierfw {

/// x ↦ Ax + b for any operator A, as for a known background or the slacks of a polytope.
///
/// It is the paper's device of (1.14), one more coordinate held at 1. That coordinate stays hidden,
/// so x and the oracle are those of A alone.
template <HomogeneousOperator A>
class WithOffset {
 public:
  using Scalar = typename A::Scalar;
  using Structure =
      Declares<WithOffset, tag::Offset,
               tag::If<ColumnOperator<A> && !InheritsStructure<A>, tag::ColumnAccess>>;

  /// `offset` is b, with an entry for each row of `a`. An empty one is 0, and costs nothing.
  template <DenseMatrix M>
  WithOffset(A a, const M& offset)
      : a_(std::move(a)), offset_(detail::to_vector<Scalar>(offset, "offset")) {
    if (offset_.size() == 0) return;
    detail::require_size(offset_.size(), a_.rows(), "offset", "row of the operator");
    detail::require_entries(offset_, detail::Sign::any, "offset");
  }

  /// The operator A.
  [[nodiscard]] A& linear() const { return a_; }
  /// The offset b.
  [[nodiscard]] Vector<Scalar> offset() const {
    return offset_.size() > 0 ? offset_ : Vector<Scalar>::Zero(rows());
  }

  [[nodiscard]] Index rows() const { return a_.rows(); }
  [[nodiscard]] Index cols() const { return a_.cols(); }

  template <Vertex<Scalar> Point>
  void apply(const Point& x, Vector<Scalar>& u) const
    requires requires(A& a) { a.apply(x, u); }
  {
    a_.apply(x, u);
    if (offset_.size() > 0) u += offset_;
  }

  void adjoint(const Vector<Scalar>& y, Vector<Scalar>& g) const { a_.adjoint(y, g); }

  [[nodiscard]] Index entries() const { return detail::entries_in(a_); }

  void column(Index i, Eigen::Ref<Vector<Scalar>> out) const
    requires ColumnOperator<A>
  {
    a_.column(i, out);
  }

  [[nodiscard]] std::vector<const Scalar*> columns(const std::vector<Index>& chosen,
                                                   Matrix<Scalar>& copies) const
    requires ColumnOperator<A>
  {
    return detail::columns_of(a_, chosen, copies);
  }

 private:
  mutable A a_;
  Vector<Scalar> offset_;
};

}  // namespace barrierfw
