// PET and deblurring.
//
// FOLDER may hold settings.txt, with a name and a number on each line, such as "lambda 0.01".
// Defaults are in brackets.
//
// PET reads the system a.mtx (a bin a row) and the counts b.npy, and writes x in emissions.
//   pet          ours, to `tolerance` [1e-8]. JSON as in `measure`. With a `lambda` it has
//                the prior `smooth` with that `epsilon`, on an image of `size` voxels square.
//   pet_passes   ours without a prior. Its JSON has "status" and "passes".
//   pet_em       EM to the same gap. JSON as in `measure`; an iteration is a pass.
//   pet_chosen   ours on a square image, with the background c.npy, the prior `smooth` and no λ.
//
// Deblurring reads the image a.npy and the kernel b.npy, with periodic borders, and writes the
// restored image. It takes `lambda` [0.01] and `max` [255].
//   deblur       ours, to `tolerance` [1e-6]. JSON as in `measure`.
//   deblur_chosen   ours with no setting but the kernel, so it chooses the border too.
//   deblur_volume   the same for `depth` square slices side by side, under a Gaussian of 2 voxels
//                   in depth and 1.2 across.
//
// The paper's section 4. Each case runs once, until `tolerance` [as above], `iterations` [100000]
// or the time limit. Beside OUTPUT it writes the same name with .csv, whose columns are
// iteration,seconds,objective,gap. Its JSON has "status", "seconds", "iterations", "lower_bound".
//   history_deblur_METHOD       adaptive, exact, fast
//   history_pet_START_METHOD    START is center or boundary; METHOD is adaptive, exact, fast,
//                               rsgm_fixed, rsgm_backtracking, em
//
// Instances, for a `seed` [1]. Each writes the files above into FOLDER, and prints its "status".
//   make_scanner      the phantom in a parallel-beam scanner, `size` [128] voxels square
//   make_phantom      the blurred phantom of section 4.1, `size` [100] pixels square, and
//                     the true image as truth.npy

#include "instances/imaging.hpp"

#include <optional>
#include <sstream>

#include "imaging/baselines.hpp"
#include "imaging/counting_operator.hpp"
#include "imaging/instances.hpp"
#include "runner/measure.hpp"

namespace bench {
namespace {

barrierfw::Options<> limits(const Task& task, double tolerance, double iterations) {
  return {.tolerance = task.setting("tolerance", tolerance),
          .max_iterations = static_cast<Eigen::Index>(task.setting("iterations", iterations)),
          .time_limit = task.time_limit};
}

PetInstance read_pet(const Task& task) {
  return {files::read_sparse(task.folder / "a.mtx").matrix, task.matrix("b.npy")};
}

void write_pet(const Task& task, const PetInstance& pet) {
  std::ofstream file(task.folder / "a.mtx");
  file.precision(9);
  file << "%%MatrixMarket matrix coordinate real general\n"
       << pet.system.rows() << ' ' << pet.system.cols() << ' ' << pet.system.nonZeros() << '\n';
  barrierfw::MatrixOperator{pet.system}.for_each_entry(
      [&](Eigen::Index i, Eigen::Index j, double value) {
        file << i + 1 << ' ' << j + 1 << ' ' << value << '\n';
      });
  files::write_table(task.folder / "b.npy", pet.counts);
}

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

void add_pet_cases(Cases& cases) {
  cases["pet"] = [](const Task& task) {
    const Eigen::MatrixXd counts = task.matrix("b.npy");
    const barrierfw::Options<> options = limits(task, 1e-8, 1e9);
    barrierfw::PetModel<> model;
    if (const double lambda = task.setting("lambda", 0); lambda > 0) {
      const auto side = static_cast<Eigen::Index>(task.setting("size", 0));
      model = {.prior = barrierfw::Prior::smooth,
               .lambda = lambda,
               .epsilon = task.setting("epsilon", 1),
               .shape = {side, side}};
    }
    task.with_sparse([&](const auto& a) {
      measure(task, [&] { return barrierfw::pet_reconstruction(a, counts, model, options); });
    });
  };
  cases["pet_passes"] = [](const Task& task) {
    const PetInstance pet = read_pet(task);
    const CountingOperator counted{barrierfw::MatrixOperator{pet.system}};
    const auto result = barrierfw::pet_reconstruction(counted, pet.counts, limits(task, 1e-8, 1e9));
    std::cout << R"({"status": ")" << to_string(result.status) << R"(", "passes": )"
              << counted.passes() << "}\n";
  };
  cases["pet_chosen"] = [](const Task& task) {
    const PetInstance pet = read_pet(task);
    const auto side = static_cast<Eigen::Index>(std::sqrt(static_cast<double>(pet.system.cols())));
    const barrierfw::PetModel<> model{.prior = barrierfw::Prior::smooth,
                                      .background = task.matrix("c.npy"),
                                      .shape = {side, side}};
    measure(task, [&] {
      return barrierfw::pet_reconstruction(pet.system, pet.counts, model, limits(task, 1e-8, 1e9));
    });
  };
  cases["pet_em"] = [](const Task& task) {
    const PetInstance pet = read_pet(task);
    const barrierfw::Options<> options = limits(task, 1e-8, 1e9);
    measure(task, [&] { return solve_by<Em>(pet, options); });
  };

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

barrierfw::DeblurModel<> deblur_model(const Task& task) {
  return {.lambda = task.setting("lambda", 0.01), .max = task.setting("max", 255)};
}

void add_deblur_cases(Cases& cases) {
  cases["deblur"] = [](const Task& task) {
    const Eigen::MatrixXd image = task.matrix(), kernel = task.matrix("b.npy");
    const barrierfw::DeblurModel<> model = deblur_model(task);
    const barrierfw::Options<> options = limits(task, 1e-6, 1e9);
    measure(task, [&] { return barrierfw::poisson_deblur(image, kernel, model, options); });
  };
  cases["deblur_chosen"] = [](const Task& task) {
    const Eigen::MatrixXd image = task.matrix(), kernel = task.matrix("b.npy");
    measure(task,
            [&] { return barrierfw::poisson_deblur(image, kernel, limits(task, 1e-6, 1e9)); });
  };
  cases["deblur_volume"] = [](const Task& task) {
    const Eigen::MatrixXd volume = task.matrix(), slice = barrierfw::gaussian_kernel(1.2);
    const Eigen::VectorXd deep = barrierfw::gaussian_profile(2);
    const Eigen::MatrixXd kernel = slice.reshaped() * deep.transpose();
    const barrierfw::DeblurModel<> model{
        .shape = {volume.rows(), volume.rows(),
                  static_cast<Eigen::Index>(task.setting("depth", 1))},
        .kernel_shape = {slice.rows(), slice.cols(), deep.size()}};
    measure(task, [&] {
      return barrierfw::poisson_deblur(volume, kernel, model, limits(task, 1e-6, 1e9));
    });
  };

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

void add_makers(Cases& cases) {
  const auto maker = [](int usual_size, void (*make)(const Task&, int, std::uint64_t)) {
    return [=](const Task& task) {
      make(task, static_cast<int>(task.setting("size", usual_size)),
           static_cast<std::uint64_t>(task.setting("seed", 1)));
      std::cout << R"({"status": "made"})" << '\n';
    };
  };
  cases["make_scanner"] = maker(128, [](const Task& task, int size, std::uint64_t seed) {
    write_pet(task, scanner_pet(size, 100, seed));
  });
  cases["make_phantom"] = maker(100, [](const Task& task, int size, std::uint64_t seed) {
    const DeblurInstance blurred = blurred_phantom(size, seed);
    files::write_table(task.folder / "a.npy", blurred.image);
    files::write_table(task.folder / "b.npy", blurred.kernel);
    files::write_table(task.folder / "truth.npy", blurred.truth);
  });
}

}  // namespace

void add_imaging_cases(Cases& cases) {
  add_pet_cases(cases);
  add_deblur_cases(cases);
  add_makers(cases);
}

}  // namespace bench
