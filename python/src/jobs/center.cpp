#ifdef BARRIERFW_WITH_CLP

#include "instances/center.hpp"
#include "bindings.hpp"

namespace barrierfw::python {

nb::object center(const Keywords& in) {
  CenterModel model;
  in.read("equalities", model.equalities);
  const auto b = in.get<Vector<double>>("b");
  CenterResult<> result = with_matrix(in["a"], [&](const auto& a) {
    return run(in,
               [&](Options<> options) { return analytic_center(a, b, model, std::move(options)); });
  });
  nb::dict out = fields_of(result);
  out["tight"] = to_array(result.tight);
  out["dimension"] = result.dimension;
  return out;
}

}  // namespace barrierfw::python

#endif
