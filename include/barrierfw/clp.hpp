#pragma once

// All of the library that needs COIN-OR Clp. Link `barrierfw::clp`.

#include "barrierfw/oracles/polytope.hpp"
#include "barrierfw/oracles/rules.hpp"
#include "barrierfw/problems/analytic_center.hpp"
#include "barrierfw/problems/design_rules.hpp"
#include "barrierfw/problems/portfolio_rules.hpp"
