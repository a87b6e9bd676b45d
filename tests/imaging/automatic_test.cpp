#include "imaging/truth.hpp"
#include "instances/imaging.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/scanner.hpp"

// What the two jobs choose when they are given no λ, and what they repair in their input.

using namespace barrierfw;
using namespace imaging;
using harness::distance;

namespace {

/// The counts of a scene under a kernel.
MatrixXd exposed(const MatrixXd& scene, const MatrixXd& kernel,
                 Boundary boundary = Boundary::reflect) {
  std::mt19937_64 random(1);
  VectorXd means(scene.size());
  Convolution(scene.rows(), scene.cols(), kernel, boundary).apply(scene.reshaped(), means);
  return support::poisson_counts(means.reshaped(scene.rows(), scene.cols()), random);
}

/// A bright and a dark block on a ramp, so that opposite edges differ.
MatrixXd ramp_scene(Index height, Index width) {
  MatrixXd scene = VectorXd::LinSpaced(height, 20, 150).replicate(1, width);
  scene.block(height / 6, width / 5, height / 3, width / 3).fill(200);
  scene.block(3 * height / 5, width / 2, height / 4, width / 3).fill(15);
  return scene;
}

/// Points of light from faint to very bright, on a sky of this level.
MatrixXd star_field(Random& random, Index side, double sky, int stars, double decades) {
  MatrixXd scene = MatrixXd::Constant(side, side, sky);
  for (int k = 0; k < stars; ++k) {
    scene(random.integer(0, scene.size() - 1)) += std::pow(10, random.uniform(2, 2 + decades));
  }
  return scene;
}

/// The job up to its first iterate, with the defects masked.
DeblurResult<> inspected(const MatrixXd& counts, const MatrixXd& kernel) {
  return poisson_deblur(counts, kernel, {.lambda = 0.1, .mask_defects = true},
                        {.max_iterations = 0});
}

}  // namespace

TEST_CASE("without a lambda, the picture improves and the choices repeat it", "[large]") {
  const MatrixXd truth = ramp_scene(47, 53), kernel = gaussian_kernel(1.2);
  for (const Boundary boundary : {Boundary::reflect, Boundary::periodic}) {
    MatrixXd image = exposed(truth, kernel, boundary);
    const double before = (image - truth).norm();
    image(20, 3) = 5000;
    const auto chosen = poisson_deblur(image, 300 * kernel);
    CHECK(chosen.converged());
    CHECK((chosen.boundary == boundary && chosen.normalized));
    CHECK(chosen.defects == std::vector<Index>{3 * 47 + 20});
    CHECK(20 * std::log10(before / (chosen.x - truth).norm()) > 2);
    CHECK(chosen.x.sum() == Approx(truth.sum()).epsilon(0.02));

    DeblurModel<> model{.lambda = chosen.lambda,
                        .boundary = chosen.boundary,
                        .prior = chosen.prior,
                        .floor = chosen.floor,
                        .mask_defects = true,
                        .normalize = true};
    if (chosen.gamma > 0) model.gamma = chosen.gamma;
    CHECK(poisson_deblur(image, 300 * kernel, model).x == chosen.x);
  }
}

TEST_CASE("the choice needs no gain, and finds the sky under stars", "[large]") {
  Random random(3);
  const MatrixXd truth = star_field(random, 64, 5, 12, 1), kernel = gaussian_kernel(1.2);
  const MatrixXd image = exposed(truth, kernel);
  const auto photons = poisson_deblur(image, kernel, {.prior = Prior::curvature});
  const auto numbers = poisson_deblur(100 * image, kernel, {.prior = Prior::curvature});
  CHECK((photons.floor > 3 && photons.floor <= 5));
  CHECK(photons.x.sum() == Approx(truth.sum()).epsilon(0.02));
  CHECK(numbers.lambda == photons.lambda);
  CHECK((numbers.x / 100 - photons.x).norm() < 1e-3 * photons.x.norm());
}

TEST_CASE("a large image is searched through a window", "[large]") {
  const MatrixXd truth = ramp_scene(300, 480), kernel = gaussian_kernel(1);
  const MatrixXd image = exposed(truth, kernel);
  const auto chosen = poisson_deblur(image, kernel, {.prior = Prior::smooth});
  CHECK(chosen.converged());
  CHECK(20 * std::log10((image - truth).norm() / (chosen.x - truth).norm()) > 2);
}

TEST_CASE("no star is taken for a defect", "[property]") {
  for (int seed = 0; seed < harness::cases(100); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const MatrixXd scene =
        star_field(random, 32, seed % 2 == 0 ? 0.1 : 1000, 1 + 3 * (seed % 12), 5);
    MatrixXd kernel = gaussian_kernel(random.uniform(0.4, 2));
    if (seed % 3 == 0) kernel(kernel.size() / 2) += 0.3;  // A sharp core in a halo.
    REQUIRE(inspected(exposed(scene, kernel), kernel).defects.empty());
  }
}

TEST_CASE("a dead line is masked whole, even where it is too dim to tell by the pixel") {
  const MatrixXd kernel = gaussian_kernel(1.5);
  MatrixXd image = exposed(MatrixXd::Constant(30, 24, 8), kernel);
  image.col(7).setZero();
  std::vector<Index> column(30);
  std::iota(column.begin(), column.end(), 7 * 30);
  CHECK(inspected(image, kernel).defects == column);
  CHECK(inspected(image.transpose(), kernel).defects.size() == 30);
}

TEST_CASE("a camera's numbers become counts, and what cannot be one is masked or clipped") {
  const DeblurModel<> camera{.prior = Prior::none, .gain = 2, .offset = 100};
  const auto found = poisson_deblur(MatrixXd{{110, 98, NAN, 140}}, MatrixXd{{-0.01, 1, 0}}, camera);
  CHECK((found.missing == 1 && found.clipped == 1 && found.clipped_taps == 1 && found.theta == 25));
  CHECK(distance(found.x(0, std::vector{0, 1, 3}), MatrixXd{{5, 0, 20}}) < 1e-3);

  const MatrixXd image{{1, 2}, {3, 4}}, kernel{{1}};
  CHECK_REFUSED("offset: no value", poisson_deblur(image, kernel, {.offset = 4}));
  CHECK_REFUSED("gain", poisson_deblur(image, kernel, {.gain = 0}));
  CHECK_REFUSED("mask: every value", poisson_deblur(image, kernel, {.mask = image.array() > 0}));
  CHECK_REFUSED("mask: it is 1 x 1", poisson_deblur(image, kernel, {.mask = kernel.array() > 0}));
  CHECK_REFUSED("background, row 0, column 0",
                poisson_deblur(image, kernel, {.background = -image}));
  CHECK_REFUSED("gamma", poisson_deblur(image, kernel, {.lambda = 1, .gamma = 2}));
  CHECK_REFUSED("floor", poisson_deblur(image, kernel, {.max = 2, .floor = 2}));
  CHECK_REFUSED("image: it has 4 entries", poisson_deblur(image, kernel, {.shape = {2, 2, 2}}));
}

TEST_CASE("a wide hole in the data is filled in, and the answer is still proven", "[large]") {
  const MatrixXd kernel = gaussian_kernel(1), image = exposed(ramp_scene(48, 48), kernel);
  Matrix<bool> mask = Matrix<bool>::Zero(48, 48);
  mask.block(10, 12, 20, 20).fill(true);
  for (const Prior prior : {Prior::tv, Prior::smooth, Prior::curvature}) {
    const auto found = poisson_deblur(
        image, kernel,
        {.lambda = 0.05, .boundary = Boundary::reflect, .prior = prior, .mask = mask});
    CHECK(found.converged());
    CHECK(found.x.block(10, 12, 20, 20).minCoeff() > 10);
  }
}

TEST_CASE("a search that is cut short says so, and still answers") {
  const MatrixXd kernel = gaussian_kernel(1), image = exposed(ramp_scene(24, 24), kernel);
  for (const Method method : {Method::fast, Method::exact}) {
    const auto late = poisson_deblur(image, kernel, {.time_limit = 0, .method = method});
    CHECK((late.status == Status::time_limit && late.iterations == 0 && late.lambda > 0));
    CHECK((late.x.allFinite() && std::isfinite(late.gap)));
  }
  const Eigen::SparseMatrix<double> system = support::parallel_beam_scanner(8, 30);
  const auto pet = pet_reconstruction(system, VectorXd(system * VectorXd::Constant(64, 50)),
                                      {.prior = Prior::smooth, .shape = {8, 8}}, {.time_limit = 0});
  CHECK(pet.status == Status::time_limit);
}

TEST_CASE("PET with a chosen lambda is far nearer the truth than the most likely image",
          "[large]") {
  std::mt19937_64 random(1);
  const Eigen::SparseMatrix<double> system = support::parallel_beam_scanner(24, 30);
  const VectorXd truth = 200 * support::phantom(24, 24).reshaped<Eigen::RowMajor>();
  const VectorXd counts = support::poisson_counts((system * truth).array() + 8, random);
  const double noisy = (pet_reconstruction(system, counts, {.background = 8}).x - truth).norm();
  for (const Prior prior : {Prior::tv, Prior::smooth, Prior::curvature}) {
    const auto pet =
        pet_reconstruction(system, counts, {.prior = prior, .background = 8, .shape = {24, 24}});
    CHECK(pet.converged());
    CHECK((pet.x - truth).norm() < 0.7 * noisy);
  }
  CHECK_REFUSED("shape: a prior needs it",
                pet_reconstruction(system, counts, {.prior = Prior::tv}));
  CHECK_REFUSED("lambda: there is no prior", pet_reconstruction(system, counts, {.lambda = 1}));
}
