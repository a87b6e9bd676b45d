#include "barrierfw/barrierfw.hpp"
#include "bindings.hpp"
#include "instances/imaging.hpp"
#include "parts/any_parts.hpp"

namespace barrierfw::python {
namespace {

/// Any problem. It declares no structure.
auto general_problem(const Keywords& in) {
  const AnyOperator a = operator_of(Keywords(in["op"]));
  return Problem{barrier_of(Keywords(in["barrier"])), WithOffset{a.products, a.offset},
                 oracle_of(Keywords(in["oracle"])), in.get<double>("constant")};
}

/// Solves with the parts' structure, where that is one of those that are compiled. Each costs as
/// much to compile as a small job, but for the smooth penalty, which the imaging jobs share.
Result<> solve_described(const Keywords& in) {
  const Keywords barrier(in["barrier"]), oracle(in["oracle"]);
  const AnyOperator a = operator_of(Keywords(in["op"]));
  const AnyOracle h = oracle_of(oracle);
  const auto constant = in.get<double>("constant");
  const auto solve_for = [&](auto f, auto op, auto set) {
    Problem problem{std::move(f), std::move(op), std::move(set), constant};
    return run(in,
               [&](Options<> options) { return solve(std::move(problem), std::move(options)); });
  };

  const Ranks ranks = Group::current().ranks;
  const bool linear = !ranks.any(a.offset.size() > 0);
  if (is(barrier, "LogSum")) {
    const LogSum<> f(barrier.get<Point>("weights"), ranks);
    if (a.matrix && h.coordinate)
      return solve_for(f, WithOffset{*a.matrix, a.offset}, AnyPolyhedron{h});
    if (linear && is(oracle, "Simplex")) return solve_for(f, a.products, Simplex<>(h.size));
    if (is(oracle, "SmoothPenalty"))
      return solve_for(f, WithOffset{a.products, a.offset}, smooth_penalty_of(oracle));
  }
  if (is(barrier, "LogDet") && ranks.alone() && a.outer_products && linear && h.coordinate)
    return solve_for(LogDet<>(barrier.get<Index>("order")), *a.outer_products, AnyPolyhedron{h});
  return solve_for(barrier_of(barrier, ranks), WithOffset{a.products, a.offset}, h);
}

}  // namespace

nb::object solve_problem(const Keywords& in) {
  Result<> result = solve_described(in);
  return fields_of(result);
}

nb::object primal_value(const Keywords& in) {
  const auto problem = general_problem(in);
  const auto x = in.get<Point>("x");
  detail::require_size(x.size(), problem.op.cols(), "x", "column of the operator");
  detail::require_entries(x, detail::Sign::any, "x");
  return nb::float_(objective(problem, x));
}

nb::object dual_value(const Keywords& in) {
  const auto y = in.get<Point>("y");
  detail::require_entries(y, detail::Sign::any, "y");
  return nb::float_(dual_objective(general_problem(in), y));
}

nb::object bregman_step(const Keywords& in) {
  const AnyOracle conjugate = oracle_of(Keywords(in["conjugate"]));
  const auto from = in.get<Point>("center");
  const auto beta = in.get<double>("beta");
  BregmanResult<> result = run(in, [&](Options<> options) {
    return bregman_proximal_step(conjugate, from, beta, std::move(options));
  });
  nb::dict out = fields_of(result);
  out["point"] = to_array(std::move(result.point));
  out["value"] = result.value;
  return out;
}

}  // namespace barrierfw::python
