#pragma once

#include <functional>
#include <type_traits>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/separation.hpp"

namespace barrierfw {

/// An oracle from one callable: `minimize(cost, v)` sets v = argmin ⟨cost, v⟩ + h(v).
///
/// h is the indicator of a compact convex set, unless `value` gives it. `start` is any point of the
/// set. `contains` can only search for a separating plane, and may miss a point barely outside.
template <Real S = double>
class FunctionOracle {
 public:
  using Scalar = S;
  /// A callable that reads a cost and writes the best vertex.
  using Minimize = std::function<void(const Vector<S>&, Vector<S>&)>;
  using Value = std::function<S(const Vector<S>&)>;  ///< A callable that returns h(x).

  /// Without `value`, h is 0 on its domain.
  template <DenseMatrix M>
  FunctionOracle(const M& start, Minimize minimize, Value value = {})
      : start_(detail::to_vector<S>(start, "start")),
        minimize_(std::move(minimize)),
        value_(std::move(value)) {
    detail::require_nonempty(dimension(), 1, "start");
    detail::require_entries(start_, detail::Sign::any, "start");
  }

  [[nodiscard]] Index dimension() const { return start_.size(); }
  [[nodiscard]] Vector<S> start() const { return start_; }
  [[nodiscard]] S value(const Vector<S>& x) const { return value_ ? value_(x) : S{0}; }

  void minimize(const Vector<S>& cost, Vector<S>& v) const {
    minimize_(cost, v);
    detail::require_size(v.size(), dimension(), "the result of minimize", "coordinate");
  }

  [[nodiscard]] bool contains(const Vector<S>& x) const { return !detail::is_separated(*this, x); }

 private:
  Vector<S> start_;
  Minimize minimize_;
  Value value_;
};

template <DenseMatrix M, class... Callables>
FunctionOracle(const M&, Callables...) -> FunctionOracle<ScalarOf<M>>;

static_assert(Oracle<FunctionOracle<>>);

}  // namespace barrierfw
