#pragma once

#include <functional>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/storage/column_groups.hpp"
#include "barrierfw/structure/column_access.hpp"

namespace barrierfw::detail {

/// x ↦ (Ax, x), so that a barrier can weigh the coordinates too, without a copy of the matrix A.
template <ColumnOperator A>
class WithCoordinates {
 public:
  using Scalar = typename A::Scalar;
  using Structure = Declares<WithCoordinates, tag::ColumnAccess>;

  explicit WithCoordinates(A a) : a_(std::move(a)), upper_(a_.rows()) {}

  [[nodiscard]] Index rows() const { return a_.rows() + cols(); }
  [[nodiscard]] Index cols() const { return a_.cols(); }
  [[nodiscard]] Index entries() const { return a_.entries() + cols(); }

  void apply(const Vector<Scalar>& x, Vector<Scalar>& u) const {
    a_.apply(x, upper_);
    u << upper_, x;
  }

  void apply(UnitVertex vertex, Vector<Scalar>& u) const { column(vertex.index, u); }

  void adjoint(const Vector<Scalar>& y, Vector<Scalar>& g) const {
    a_.adjoint(upper_ = y.head(a_.rows()), g);
    g += y.tail(cols());
  }

  void adjoint_squared(const Vector<Scalar>& d, Vector<Scalar>& s) const {
    a_.adjoint_squared(upper_ = d.head(a_.rows()), s);
    s += d.tail(cols()).cwiseAbs2();
  }

  void column(Index i, Eigen::Ref<Vector<Scalar>> out) const {
    a_.column(i, out.head(a_.rows()));
    out.tail(cols()) = Vector<Scalar>::Unit(cols(), i);
  }

  template <std::invocable<Index, Index, Scalar> Visit>
  void for_each_in_columns(const Indices& chosen, Visit visit) const {
    a_.for_each_in_columns(chosen, std::ref(visit));
    for (Index k = 0; k < std::ssize(chosen); ++k) visit(k, a_.rows() + at(chosen, k), Scalar{1});
  }

  /// The rows of x add only to the diagonal.
  void group_products(const Vector<Scalar>& d, const ColumnGroups& groups,
                      const Vector<Scalar>& wanted, Vector<Scalar>& out,
                      Vector<Scalar>& scratch) const
    requires GroupingOperator<A>
  {
    a_.group_products(d, groups, wanted, out, scratch);
  }

 private:
  A a_;
  mutable Vector<Scalar> upper_;  ///< The part of a vector that belongs to the rows of A.
};

}  // namespace barrierfw::detail
