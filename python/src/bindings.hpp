#pragma once

#include "call.hpp"

// The functions of the module. Each reads its arguments by their C++ names, and most return the
// fields of a result as a dictionary.

namespace barrierfw::python {

nb::object design(const Keywords& in);
nb::object judge(const Keywords& in);
nb::object ellipsoid(const Keywords& in);
nb::object factorial(const Keywords& in);
nb::object expand(const Keywords& in);
nb::object order_runs(const Keywords& in);

nb::object mixture(const Keywords& in);
nb::object portfolio(const Keywords& in);

nb::object deblur(const Keywords& in);
nb::object pet(const Keywords& in);

nb::object phase(const Keywords& in);
nb::object tomography(const Keywords& in);
nb::object state_fidelity(const Keywords& in);

nb::object center(const Keywords& in);

nb::object solve_problem(const Keywords& in);
nb::object primal_value(const Keywords& in);
nb::object dual_value(const Keywords& in);
nb::object bregman_step(const Keywords& in);

}  // namespace barrierfw::python
