#pragma once

// A released path to `Boundary`, kept for the programs that include it.

#include "barrierfw/operators/boundary.hpp"
