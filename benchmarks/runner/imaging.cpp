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
// Instances, for a `seed` [1]. Each writes the files above into FOLDER, and prints its "status".
//   make_scanner      the phantom in a parallel-beam scanner, `size` [128] voxels square
//   make_phantom      the blurred phantom of section 4.1, `size` [100] pixels square, and
//                     the true image as truth.npy

#include "instances/imaging.hpp"

#include "imaging/baselines.hpp"
#include "imaging/counting_operator.hpp"
#include "runner/imaging_tasks.hpp"

namespace bench {
namespace {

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
