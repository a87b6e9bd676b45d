#include "barrierfw/barrierfw.hpp"
#include "instances/imaging.hpp"
#include "names.hpp"
#include "parts/any_parts.hpp"

#ifdef BARRIERFW_WITH_CLP
#include "barrierfw/oracles/rules.hpp"
#endif

namespace barrierfw::python {

template <>
std::vector<std::string> names_of<Budget>() {
  return {"at_most", "exactly"};
}

namespace {

template <Oracle H>
AnyOracle erase_oracle(H oracle) {
  const auto h = std::make_shared<H>(std::move(oracle));
  AnyOracle any{h->dimension()};
  any.start = [h] { return Point(h->start()); };
  any.value = [h](const Point& x) { return h->value(x); };
  any.slack = [h] { return detail::slack_of(*h); };
  any.snap = [h](Point& x) { detail::snap(*h, x); };
  any.objection = [h](const Point& x) { return detail::objection(*h, x); };
  any.answer = [h](const Point& cost, [[maybe_unused]] const Point* x, Point& v) {
    if constexpr (requires { h->minimize(cost, *x, v); }) {
      if (x) return h->minimize(cost, *x, v);
    }
    if constexpr (std::same_as<VertexOf<H>, Point>) {
      h->minimize(cost, v);
    } else {
      VertexOf<H> vertex;
      h->minimize(cost, vertex);
      v.setZero();
      vertex.add_to(v, 1.0);
    }
  };
  if constexpr (PolyhedralOracle<H>) {
    any.constraint_count = h->constraints();
    any.coordinate = [h](Index i) { return h->coordinate(i); };
    any.constraint = [h](Index j) { return h->constraint(j); };
    any.coefficient = [h](Index j, Index i) { return h->coefficient(j, i); };
  }
  return any;
}

Box<> box_of(const Keywords& part) { return {part.get<Point>("lower"), part.get<Point>("upper")}; }

template <RealOrComplex Entry>
AnyOracle spectraplex(const Keywords& part) {
  return erase_oracle(Spectraplex<Entry>(part.get<Index>("order"), part.get<double>("trace"),
                                         part.get<Trace>("kind")));
}

AnyOracle function_oracle(const Keywords& part) {
  FunctionOracle<>::Value value;
  if (const nb::handle callable = part["value"]) value = number_function(callable, "value");
  return erase_oracle(
      FunctionOracle<>(part.get<Point>("start"), vector_function(part["minimize"]), value));
}

}  // namespace

SmoothPenalty<RelativeDifference<>> smooth_penalty_of(const Keywords& part) {
  const Keywords prior(part["prior"]);
  // The prior refuses every order but 1 and 2, so a larger one need only stay wrong as an int.
  const auto order = static_cast<int>(std::clamp<Index>(prior.get<Index>("order"), 0, 3));
  return {RelativeDifference<>(Shape(prior.get<std::vector<Index>>("shape")),
                               {prior.get<double>("lambda_"), prior.get<double>("gamma"),
                                prior.get<double>("epsilon"), order}),
          part.get<Point>("slope"), part.get<double>("budget"), part.get<double>("upper")};
}

AnyOracle oracle_of(const Keywords& part) {
  if (is(part, "Simplex")) return erase_oracle(Simplex<>(part.get<Index>("dimension")));
  if (is(part, "Box")) return erase_oracle(box_of(part));
  if (is(part, "Knapsack")) {
    return erase_oracle(Knapsack<>(part.get<Point>("costs"), part.get<double>("budget"),
                                   box_of(Keywords(part["box"])), part.get<Budget>("kind")));
  }
  if (is(part, "QuadraticBox")) {
    return erase_oracle(QuadraticBox<>(box_of(Keywords(part["box"])), part.get<Point>("curvature"),
                                       part.get<Point>("slope")));
  }
  if (is(part, "ConvexHull"))
    return erase_oracle(with_matrix(part["atoms"], [](const auto& a) { return ConvexHull<>(a); }));
  if (is(part, "Spectraplex")) {
    return part.get<bool>("complex") ? spectraplex<std::complex<double>>(part)
                                     : spectraplex<double>(part);
  }
  if (is(part, "TotalVariation")) {
    return erase_oracle(TotalVariation<>(Shape(part.get<std::vector<Index>>("shape")),
                                         part.get<double>("lambda_"), part.get<double>("upper")));
  }
  if (is(part, "SmoothPenalty")) return erase_oracle(smooth_penalty_of(part));
  if (is(part, "BarrierDomain")) {
    return erase_oracle(BarrierDomain<>(part.get<Index>("dimension"), part.get<double>("inner"),
                                        part.get<double>("outer")));
  }
  if (is(part, "WithLinearTerm")) {
    const AnyOracle base = oracle_of(Keywords(part["oracle"]));
    const auto slope = part.get<Point>("slope");
    return base.coordinate ? erase_oracle(WithLinearTerm(AnyPolyhedron{base}, slope))
                           : erase_oracle(WithLinearTerm<AnyOracle>(base, slope));
  }
#ifdef BARRIERFW_WITH_CLP
  if (is(part, "Polytope")) {
    PolytopeModel<> model;
    part.read("equalities", model.equalities);
    part.read("lower", model.lower);
    part.read("upper", model.upper);
    part.read("interior", model.interior);
    return erase_oracle(Polytope<>(part.get<Matrix<double>>("a"), part.get<Point>("b"), model));
  }
  if (is(part, "shares_under_rules")) {
    const Rules<> rules{part.get<Matrix<double>>("g"), part.get<Point>("b")};
    return erase_oracle(
        shares_under_rules(rules, part.get<Point>("lower"), part.get<Point>("upper")));
  }
#endif
  return function_oracle(part);
}

}  // namespace barrierfw::python
