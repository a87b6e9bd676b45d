#pragma once

#include "barrierfw/operators/boundary.hpp"
#include "barrierfw/oracles/spectraplex.hpp"
#include "keywords.hpp"

// The enumerations that both a job and a part take.

namespace barrierfw::python {

template <>
inline std::vector<std::string> names_of<Boundary>() {
  return {"periodic", "reflect", "automatic"};
}

template <>
inline std::vector<std::string> names_of<Trace>() {
  return {"at_most", "exactly"};
}

}  // namespace barrierfw::python
