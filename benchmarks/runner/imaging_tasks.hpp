#pragma once

#include "imaging/instances.hpp"
#include "instances/imaging.hpp"
#include "runner/measure.hpp"

// What the imaging cases read from a task's folder.

namespace bench {

inline barrierfw::Options<> limits(const Task& task, double tolerance, double iterations) {
  return {.tolerance = task.setting("tolerance", tolerance),
          .max_iterations = static_cast<Eigen::Index>(task.setting("iterations", iterations)),
          .time_limit = task.time_limit};
}

inline PetInstance read_pet(const Task& task) {
  return {files::read_sparse(task.folder / "a.mtx").matrix, task.matrix("b.npy")};
}

inline barrierfw::DeblurModel<> deblur_model(const Task& task) {
  return {.lambda = task.setting("lambda", 0.01), .max = task.setting("max", 255)};
}

}  // namespace bench
