#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/operators/function_operator.hpp"
#include "barrierfw/operators/outer_products.hpp"
#include "barrierfw/oracles/relative_difference.hpp"
#include "barrierfw/oracles/smooth_penalty.hpp"
#include "barrierfw/structure/column_access.hpp"
#include "barrierfw/structure/polyhedron.hpp"
#include "keywords.hpp"

// Any part behind one type, so that the solver is compiled for a few problems only. The members are
// functions that share the part: each solve builds its own parts, from Python's descriptions.

namespace barrierfw::python {

using Point = Vector<double>;

/// Any `Barrier`. The conjugate throws if the barrier has none.
struct AnyBarrier {
  using Scalar = double;

  [[nodiscard]] Index dimension() const { return size; }
  [[nodiscard]] double theta() const { return degree; }
  [[nodiscard]] double unit() const { return scale; }
  [[nodiscard]] const Ranks& ranks() const { return group; }

  Index size = 0;
  double degree = 0, scale = 1;
  std::function<double(const Point&)> value{}, conjugate{}, detail_cancellation{};
  std::function<void(const Point&, Point&)> gradient{}, conjugate_gradient{};
  std::function<double(const Point&, const Point&)> local_norm{};
  Ranks group{};
};

/// Any matrix, as a `ColumnOperator`.
struct AnyMatrixOperator : FunctionOperator<> {
  using Structure = Declares<AnyMatrixOperator, tag::ColumnAccess>;

  std::function<Index()> entries;
  std::function<void(Index, Eigen::Ref<Point>)> column;
  std::function<std::vector<const double*>(const std::vector<Index>&, Matrix<double>&)> columns;
};

/// Any x ↦ Ax + b, and the same A with its structure, if it has one that `solve` is compiled for.
struct AnyOperator {
  FunctionOperator<> products;
  std::optional<AnyMatrixOperator> matrix{};
  std::optional<OuterProducts<>> outer_products{};
  Point offset{};
};

/// Any `Oracle`. The last members are set for a `PolyhedralOracle` only.
struct AnyOracle {
  using Scalar = double;

  [[nodiscard]] Index dimension() const { return size; }
  [[nodiscard]] bool contains(const Point& x) const { return !objection(x); }
  [[nodiscard]] Index constraints() const { return constraint_count; }
  void minimize(const Point& cost, Point& v) const { answer(cost, nullptr, v); }
  void minimize(const Point& cost, const Point& x, Point& v) const { answer(cost, &x, v); }

  Index size = 0;
  std::function<Point()> start{};
  std::function<double(const Point&)> value{};
  std::function<void(const Point& cost, const Point* x, Point& v)> answer{};
  std::function<double()> slack{};
  std::function<void(Point&)> snap{};
  std::function<std::optional<Error>(const Point&)> objection{};

  Index constraint_count = 0;
  std::function<Coordinate<>(Index)> coordinate{};
  std::function<Constraint<>(Index)> constraint{};
  std::function<double(Index, Index)> coefficient{};
};

/// An `AnyOracle` whose last members are set.
struct AnyPolyhedron : AnyOracle {
  using Structure = Declares<AnyPolyhedron, tag::Polyhedron>;
};

static_assert(ConjugateBarrier<AnyBarrier> && ColumnOperator<AnyMatrixOperator>);
static_assert(Oracle<AnyOracle> && PolyhedralOracle<AnyPolyhedron>);

/// Whether a description is of this kind.
inline bool is(const Keywords& part, const char* kind) {
  return part.get<std::string>("part") == kind;
}

/// A Python function from vectors to vectors. It is borrowed, and gets a copy that it may keep.
inline FunctionOperator<>::Product vector_function(nb::handle callable) {
  return [callable](const Point& in, Point& out) {
    const nb::gil_scoped_acquire gil;
    const nb::object answer = callable(to_array(in));
    out = borrow_vector(answer);
  };
}

/// A Python function from any number of vectors to a number. `name` is for the error if it is not.
inline auto number_function(nb::handle callable, const std::string& name) {
  return [callable, place = "the result of " + name](const std::same_as<Point> auto&... in) {
    const nb::gil_scoped_acquire gil;
    const nb::object answer = callable(to_array(in)...);
    const auto numbers = borrow_vector(answer);
    detail::require_size(numbers.size(), 1, place.c_str(), "point");
    return numbers[0];
  };
}

/// With `ranks`, the description is of this rank's term.
AnyBarrier barrier_of(const Keywords& part, const Ranks& ranks = {});
AnyOperator operator_of(const Keywords& part);
AnyOracle oracle_of(const Keywords& part);
SmoothPenalty<RelativeDifference<>> smooth_penalty_of(const Keywords& part);

}  // namespace barrierfw::python
