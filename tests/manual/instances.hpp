#pragma once

// The jobs as the programs compiled them, so that the manual's code need not compile them again.

#include "instances/designs.hpp"
#include "instances/imaging.hpp"
#include "instances/phase.hpp"
#include "instances/proportions.hpp"

#ifdef BARRIERFW_WITH_CLP
#include "instances/center.hpp"
#include "instances/design_rules.hpp"
#include "instances/portfolio_rules.hpp"
#endif
