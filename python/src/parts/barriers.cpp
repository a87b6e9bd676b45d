#include "barrierfw/barrierfw.hpp"
#include "parts/any_parts.hpp"

namespace barrierfw::python {
namespace {

template <Barrier F>
AnyBarrier erase_barrier(F barrier) {
  const auto f = std::make_shared<F>(std::move(barrier));
  AnyBarrier any{f->dimension(), f->theta(), detail::unit_of(*f)};
  any.group = detail::ranks_of(*f);
  any.value = [f](const Point& u) { return f->value(u); };
  any.gradient = [f](const Point& u, Point& y) { f->gradient(u, y); };
  any.local_norm = [f](const Point& u, const Point& w) { return f->local_norm(u, w); };
  any.detail_cancellation = [f](const Point& u) { return detail::cancellation_of(*f, u); };
  if constexpr (ConjugateBarrier<F>) {
    any.conjugate = [f](const Point& y) { return f->conjugate(y); };
    any.conjugate_gradient = [f](const Point& y, Point& u) { f->conjugate_gradient(y, u); };
  } else {
    const auto refuse = [](const auto&...) -> double {
      throw Error({"barrier"}, "its conjugate is not known");
    };
    any.conjugate = refuse;
    any.conjugate_gradient = refuse;
  }
  return any;
}

/// A `SetBarrier` from Python's functions.
struct FunctionSetBarrier {
  using Scalar = double;

  explicit FunctionSetBarrier(const Keywords& part)
      : size(part.get<Index>("dimension")),
        degree(part.get<double>("parameter")),
        value(number_function(part["value"], "value")),
        local_norm(number_function(part["local_norm"], "local_norm")),
        slope(vector_function(part["gradient"])) {}

  [[nodiscard]] Index dimension() const { return size; }
  [[nodiscard]] double parameter() const { return degree; }

  void gradient(const Point& x, Point& g) const {
    slope(x, g);
    detail::require_size(g.size(), size, "the result of gradient", "coordinate");
  }

  Index size;
  double degree;
  std::function<double(const Point&)> value;
  std::function<double(const Point&, const Point&)> local_norm;
  FunctionOperator<>::Product slope;
};

}  // namespace

AnyBarrier barrier_of(const Keywords& part, const Ranks& ranks) {
  if (is(part, "LogSum")) return erase_barrier(LogSum<>(part.get<Point>("weights"), ranks));
  if (!ranks.alone()) return erase_barrier(SharedBarrier(barrier_of(part), ranks));
  if (is(part, "LogDet")) return erase_barrier(LogDet<>(part.get<Index>("order")));
  if (is(part, "HermitianLogDet"))
    return erase_barrier(HermitianLogDet<>(part.get<Index>("order")));
  if (is(part, "LogTraceInverse"))
    return erase_barrier(LogTraceInverse<>(part.get<Matrix<double>>("root")));
  if (is(part, "SecondOrderCone"))
    return erase_barrier(SecondOrderCone<>(part.get<Index>("dimension")));
  if (is(part, "ConicHull"))
    return erase_barrier(ConicHull(FunctionSetBarrier(Keywords(part["b"])), part.get<double>("c")));
  return erase_barrier(
      BarrierSum(barrier_of(Keywords(part["first"])), barrier_of(Keywords(part["rest"]))));
}

}  // namespace barrierfw::python
