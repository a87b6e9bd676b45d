// The paper's section 4, on the files of imaging.cpp. Each case runs until `tolerance`,
// `iterations` [100000] or the time limit. Beside OUTPUT it writes the same name with .csv, whose
// columns are iteration,seconds,objective,gap. Its JSON has "status", "seconds", "iterations",
// "lower_bound".
//   history_deblur_METHOD       adaptive, exact, fast
//   history_pet_START_METHOD    START is center or boundary; METHOD is adaptive, exact, fast,
//                               rsgm_fixed, rsgm_backtracking, em

#include "imaging/baselines.hpp"
#include "runner/imaging_tasks.hpp"

namespace bench {
namespace {

/// Runs `solve` once, with an observer that keeps every iterate.
void trace(
    const Task& task, barrierfw::Options<> options,
    const std::function<barrierfw::Result<double, Eigen::MatrixXd>(barrierfw::Options<>)>& solve) {
  std::vector<double> rows;
  options.observer = [&](const barrierfw::Progress<>& at) {
    rows.insert(rows.end(), {static_cast<double>(at.iteration), at.seconds, at.objective, at.gap});
  };
  const auto result = solve(std::move(options));
  files::write_table(task.output, result.x);
  files::write_table(std::filesystem::path(task.output).replace_extension(".csv"),
                     files::RowMatrix::Map(rows.data(), std::ssize(rows) / 4, 4),
                     {"iteration", "seconds", "objective", "gap"});
  std::cout.precision(17);
  std::cout << R"({"status": ")" << to_string(result.status) << R"(", "seconds": )"
            << result.seconds << R"(, "iterations": )" << result.iterations
            << R"(, "lower_bound": )" << result.objective - result.gap << "}\n";
}

using PetSolver = std::function<barrierfw::Result<>(const PetInstance&, barrierfw::Options<>)>;

PetSolver ours(barrierfw::Method method) {
  return [method](const PetInstance& pet, barrierfw::Options<> options) {
    options.method = method;
    return barrierfw::Result<>(
        barrierfw::pet_reconstruction(pet.system, pet.counts, std::move(options)));
  };
}

void add_pet_histories(Cases& cases) {
  using enum barrierfw::Method;
  const std::map<std::string, PetSolver> solvers{{"adaptive", ours(adaptive)},
                                                 {"exact", ours(exact)},
                                                 {"fast", ours(fast)},
                                                 {"rsgm_fixed", solve_by<RsgmFixed>},
                                                 {"rsgm_backtracking", solve_by<RsgmBacktracking>},
                                                 {"em", solve_by<Em>}};
  for (const auto& [name, solver] : solvers) {
    for (const bool central : {true, false}) {
      cases[(central ? "history_pet_center_" : "history_pet_boundary_") + name] =
          [central, solve = solver](const Task& task) {
            const PetInstance pet = read_pet(task);
            barrierfw::Options<> options = limits(task, 1e-8, 1e5);
            if (!central) options.start = boundary_start(pet);
            trace(task, options, [&](barrierfw::Options<> watched) {
              const barrierfw::Result<> result = solve(pet, std::move(watched));
              return barrierfw::Result<double, Eigen::MatrixXd>{result, result.x};
            });
          };
    }
  }
}

void add_deblur_histories(Cases& cases) {
  using enum barrierfw::Method;
  const std::map<std::string, barrierfw::Method> methods{
      {"adaptive", adaptive}, {"exact", exact}, {"fast", fast}};
  for (const auto& entry : methods) {
    cases["history_deblur_" + entry.first] = [method = entry.second](const Task& task) {
      const Eigen::MatrixXd image = task.matrix(), kernel = task.matrix("b.npy");
      trace(task, limits(task, 1e-6, 1e5), [&](barrierfw::Options<> watched) {
        watched.method = method;
        return barrierfw::poisson_deblur(image, kernel, deblur_model(task), std::move(watched));
      });
    };
  }
}

}  // namespace

void add_history_cases(Cases& cases) {
  add_pet_histories(cases);
  add_deblur_histories(cases);
}

}  // namespace bench
