#ifdef BARRIERFW_WITH_CLP

#include "instances/center.hpp"
#include "bindings.hpp"

namespace barrierfw::python {

nb::object center(const Keywords& in) {
  CenterModel model;
  in.read("equalities", model.equalities);
  const auto b = in.get<Vector<double>>("b");
  const auto solve_for = [&](const auto& a) {
    return run(in,
               [&](Options<> options) { return analytic_center(a, b, model, std::move(options)); });
  };
  const nb::handle given = in["a"];
  CenterResult<> result = nb::isinstance<nb::tuple>(given) ? with_sparse(given, "A", solve_for)
                                                           : with_matrix(given, solve_for);
  nb::dict out = fields_of(result);
  out["tight"] = to_array(result.tight);
  out["dimension"] = result.dimension;
  return out;
}

}  // namespace barrierfw::python

#endif
