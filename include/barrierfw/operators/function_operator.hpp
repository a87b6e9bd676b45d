#pragma once

#include <functional>
#include <type_traits>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/checks.hpp"

namespace barrierfw {

/// A matrix-free operator from two callables: `apply(x, u)` sets u = Ax, and `adjoint(y, g)` sets
/// g = A*y. `testing::check_operator` tells whether they really are adjoint.
template <Real S = double>
class FunctionOperator {
 public:
  using Scalar = S;
  /// A callable that reads its first vector and writes its second.
  using Product = std::function<void(const Vector<S>&, Vector<S>&)>;

  /// An operator from x of length `cols` to u of length `rows`. As a share of the rows among
  /// several `ranks`, it may have none.
  FunctionOperator(Index rows, Index cols, std::type_identity_t<Product> apply,
                   std::type_identity_t<Product> adjoint, const Ranks& ranks = {})
      : rows_(rows), cols_(cols), apply_(std::move(apply)), adjoint_(std::move(adjoint)) {
    if (rows != 0 || ranks.alone()) detail::require_nonempty(rows, cols, "operator");
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }

  void apply(const Vector<S>& x, Vector<S>& u) const {
    apply_(x, u);
    detail::require_size(u.size(), rows_, "the result of apply", "row");
  }

  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    adjoint_(y, g);
    detail::require_size(g.size(), cols_, "the result of adjoint", "column");
  }

 private:
  Index rows_, cols_;
  Product apply_, adjoint_;
};

static_assert(LinearOperator<FunctionOperator<>>);

}  // namespace barrierfw
