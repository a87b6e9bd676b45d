#include "imaging/truth.hpp"
#include "instances/imaging.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/scanner.hpp"

using namespace barrierfw;
using namespace imaging;
using harness::distance;

TEST_CASE("a step edge loses height as the closed form says") {
  // 1 − y / x ∓ λ = 0 on the two sides, and past λ = 0.6 they meet at the mean.
  const MatrixXd image{{2, 8}}, identity{{1}};
  const auto restored = [&](const DeblurModel<>& model) {
    return poisson_deblur(image, identity, model, {.tolerance = 1e-12}).x;
  };
  CHECK(distance(restored({.lambda = 0}), image) < 1e-4);
  CHECK(distance(restored({.lambda = 0.25}), MatrixXd{{2 / 0.75, 8 / 1.25}}) < 1e-4);
  CHECK(distance(restored({.lambda = 5}), MatrixXd{{5, 5}}) < 1e-4);
  CHECK(distance(restored({.lambda = 0, .max = 3}), MatrixXd{{2, 3}}) < 1e-4);

  for (const Method method : {Method::adaptive, Method::exact, Method::mirror}) {
    const auto plain =
        poisson_deblur(image, identity, {.lambda = 0.25}, {.tolerance = 1e-3, .method = method});
    CHECK(plain.converged());
    CHECK(distance(plain.x, MatrixXd{{2 / 0.75, 8 / 1.25}}) < 0.5);
  }
}

TEST_CASE("a black image stays black") {
  const auto black = poisson_deblur(MatrixXd::Zero(4, 3), gaussian_kernel(1));
  CHECK((black.converged() && black.gap == 0 && black.x == MatrixXd::Zero(4, 3)));
}

TEST_CASE("a kernel whose centre is 0 shifts the image back") {
  const MatrixXd image{{0, 9, 0}}, shift{{0, 0, 1}};
  for (const Method method : {Method::fast, Method::exact}) {
    const auto found =
        poisson_deblur(image, shift, {.lambda = 0}, {.tolerance = 1e-4, .method = method});
    CHECK(distance(found.x, MatrixXd{{9, 0, 0}}) < 0.2);
  }
}

TEST_CASE("the discrepancy of the true image is 1, in the dark as in the light") {
  std::mt19937_64 random(1);
  for (const double level : {0.2, 3.0, 100.0}) {
    const MatrixXd truth = MatrixXd::Constant(60, 60, level);
    const auto found =
        poisson_deblur(support::poisson_counts(truth, random), MatrixXd{{1}}, {.lambda = 1},
                       {.max_iterations = 0, .start = truth.reshaped()});
    CHECK(found.discrepancy == Approx(1).margin(0.07));
  }
}

TEST_CASE("deblurring keeps the promise", "[property][large]") {
  for (int seed = 0; seed < harness::cases(200); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const Index height = random.integer(1, 5), width = random.integer(1, 5);
    const MatrixXd image =
        with_zeros(random, height, width, 0.3) * std::pow(10, random.uniform(-2, 5));
    MatrixXd kernel = with_zeros(random, random.integer(1, 4), random.integer(1, 4), 0.3);
    kernel(random.integer(0, kernel.size() - 1)) = 1;
    const bool reflect = random.chance(0.5);
    DeblurModel<> model{.lambda = random.chance(0.2) ? 0 : std::pow(10, random.uniform(-3, 1)),
                        .boundary = reflect ? Boundary::reflect : Boundary::periodic};
    if (random.chance(0.3)) model.max = random.uniform() * image.maxCoeff() + 1e-3;

    const MatrixXd a = blur_matrix(height, width, kernel, reflect);
    const auto solve = [&](const Options<>& options) {
      auto found = poisson_deblur(image, kernel, model, options);
      REQUIRE((found.x.minCoeff() >= 0 && found.x.maxCoeff() <= found.max));
      const Number objective = poisson_loss(a, image.reshaped(), found.x.reshaped()) +
                               found.lambda * variation(found.x.reshaped(), height);
      REQUIRE(std::abs(objective - found.objective) <= found.rounding);
      return found;
    };
    const auto rough = solve({.max_iterations = random.integer(0, 3),
                              .method = static_cast<Method>(random.integer(0, 3))});
    const auto best = solve({});
    REQUIRE(to_string(best.status) == "converged");
    const auto tight =
        solve({.tolerance = 1e-12, .max_iterations = 30, .start = best.x.reshaped()});
    for (const auto& found : {rough, best}) {
      REQUIRE(found.objective - found.gap - found.rounding <= tight.objective + tight.rounding);
    }

    // The transposed problem, with the kernel in another unit.
    const double unit = std::exp2(random.integer(-300, 300));
    *model.lambda *= unit;
    if (model.max) *model.max /= unit;
    const auto other = poisson_deblur(image.transpose(), unit * kernel.transpose(), model);
    REQUIRE(to_string(other.status) == "converged");
    REQUIRE(std::abs(other.objective - best.objective) <= 1e-6 * best.theta + 2 * best.rounding);
  }
}

TEST_CASE("deblurring refuses bad input by name") {
  const MatrixXd image{{1, 2}, {3, 4}}, kernel{{1, 1}};
  CHECK_REFUSED("image, row 1, column 0", poisson_deblur(MatrixXd{{1, 2}, {-3, 4}}, kernel));
  CHECK_REFUSED("kernel, row 0, column 1", poisson_deblur(image, MatrixXd{{2, -1}}));
  CHECK_REFUSED("kernel: every entry is 0", poisson_deblur(image, 0 * kernel));
  CHECK_REFUSED("image: it is empty", poisson_deblur(MatrixXd(0, 2), kernel));
  CHECK_REFUSED("lambda", poisson_deblur(image, kernel, {.lambda = -1}));
  CHECK_REFUSED("start", poisson_deblur(image, kernel, {.start = VectorXd::Ones(3)}));
  CHECK_REFUSED("above the maximum",
                poisson_deblur(image, kernel, {.max = 2}, {.start = image.reshaped()}));
}
