#include "bindings.hpp"

namespace barrierfw::python {
namespace {

/// An `Error` crosses as the module's `Refusal`, with its parts apart, so that the Python layer can
/// name the place by the user's labels.
void translate(const std::exception_ptr& thrown, void* refusal) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    const Place& place = error.place();
    const nb::tuple parts = nb::make_tuple(error.cause(), place.argument, place.row, place.column);
    PyErr_SetObject(static_cast<PyObject*>(refusal), parts.ptr());
  } catch (const detail::Abandoned&) {
    Group::current().abandoned = thrown;
    throw;
  }
}

void define_all(nb::module_& module) {
  PyObject* refusal = PyErr_NewException("barrierfw.Refusal", nullptr, nullptr);
  module.attr("Refusal") = nb::handle(refusal);
  nb::register_exception_translator(translate, refusal);
  module.attr("version") = BARRIERFW_VERSION;
#ifdef BARRIERFW_WITH_CLP
  module.attr("has_clp") = true;
  define(module, "analytic_center", center);
#else
  module.attr("has_clp") = false;
#endif
#ifdef _OPENMP
  module.attr("has_openmp") = true;
#else
  module.attr("has_openmp") = false;
#endif
  define(module, "optimal_design", design);
  define(module, "judge_design", judge);
  define(module, "enclosing_ellipsoid", ellipsoid);
  define(module, "full_factorial", factorial);
  define(module, "expand_model", expand);
  define(module, "run_order", order_runs);
  define(module, "mixture_proportions", mixture);
  define(module, "growth_optimal_portfolio", portfolio);
  define(module, "poisson_deblur", deblur);
  define(module, "pet_reconstruction", pet);
  define(module, "phase_retrieval", phase);
  define(module, "state_tomography", tomography);
  define(module, "pauli_tomography", tomography);
  define(module, "fidelity", state_fidelity);
  define(module, "together", run_together);
  define(module, "solve", solve_problem);
  define(module, "objective", primal_value);
  define(module, "dual_objective", dual_value);
  define(module, "bregman_proximal_step", bregman_step);
}

}  // namespace
}  // namespace barrierfw::python

// NB_MODULE pastes its first argument, so the name has to be expanded a step earlier.
#define BARRIERFW_DEFINE_MODULE(name) NB_MODULE(name, module)
BARRIERFW_DEFINE_MODULE(BARRIERFW_MODULE) { barrierfw::python::define_all(module); }
