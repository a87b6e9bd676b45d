#include "barrierfw/testing/laws.hpp"
#include "imaging/truth.hpp"
#include "instances/imaging.hpp"
#include "support/harness.hpp"
#include "support/laws.hpp"

using namespace barrierfw;
using namespace imaging;
using harness::distance, harness::vec;

namespace {

Shape as_shape(const Sizes& sizes) { return {sizes[0], sizes[1], sizes[2]}; }

int order_of(Prior prior) { return prior == Prior::smooth ? 1 : prior == Prior::curvature ? 2 : 0; }

/// A random small model with everything in it, and its objective written out.
struct TinyScene {
  explicit TinyScene(int seed) : random(seed), prior(static_cast<Prior>(seed % 4)) {
    const std::array<Sizes, 5> shapes{{{3, 3, 1}, {2, 2, 2}, {5, 1, 1}, {1, 3, 2}, {4, 2, 1}}};
    sizes = shapes[static_cast<std::size_t>(random.integer(0, 4))];
    lambda = prior == Prior::none ? 0 : std::pow(10, random.uniform(-2.5, 0.5));
    scale = std::pow(10, random.uniform(-1, 4));
    if (order_of(prior) > 0 && random.chance(0.7)) gamma = random.uniform(0, 10);
  }

  /// Counts for the matrix, some of them masked, and perhaps a background.
  void count(MatrixXd matrix) {
    a = std::move(matrix);
    counts = scale * with_zeros(random, a.rows(), 1, 0.25);
    counts[0] = scale;
    background = scale * with_zeros(random, a.rows(), 1, random.chance(0.5) ? 1 : 0.2) / 2;
    mask = random.uniforms(a.rows()).array() < (random.chance(0.5) ? 0 : 0.4);
    mask(0) = false;
  }

  /// Holds a finished result and an unfinished one to the objective and to the ellipsoid method.
  template <class Found>
  void check(const Found& best, const Found& rough, double floor = 0) const {
    const NaivePrior penalty(sizes, order_of(prior), lambda, best.gamma, best.epsilon);
    const VectorXd seen = mask.select(NAN, counts);
    const auto objective = [&](const reference::Vector& excess, reference::Vector* g) {
      return poisson_loss(a, seen, (excess.array() + floor).matrix(), background, g) +
             penalty(excess, g);
    };
    const Number least = least_value(objective, sizes.prod(), best.max - floor, 1e-9 * best.theta);
    REQUIRE(to_string(best.status) == "converged");
    REQUIRE(std::abs(best.objective - least) <= 1e-6 * best.theta);
    for (const Found& found : {best, rough}) {
      const VectorXd x = found.x.reshaped();
      REQUIRE((x.minCoeff() >= floor && x.maxCoeff() <= found.max));
      const Number value = objective(x.cast<Number>().array() - floor, nullptr);
      REQUIRE(std::abs(value - found.objective) <= found.rounding);
      REQUIRE(value - least <= found.gap + found.rounding);
    }
  }

  [[nodiscard]] Options<> unfinished() {
    return {.max_iterations = random.integer(0, 2),
            .method = static_cast<Method>(random.integer(0, 3))};
  }

  Random random;
  Prior prior;
  Sizes sizes;
  double lambda, scale;
  std::optional<double> gamma;
  MatrixXd a;
  VectorXd counts, background;
  Matrix<bool> mask;
};

}  // namespace

TEST_CASE("a relative difference is the sum of its terms, with lawful derivatives", "[property]") {
  for (int seed = 0; seed < harness::cases(30); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const Sizes sizes{random.integer(1, seed % 3 == 0 ? 21 : 4), random.integer(1, 4),
                      random.integer(1, 4)};
    const DifferenceWeights<> weights{0.7, random.uniform(0, 5), 0.01, 1 + seed % 2};
    const RelativeDifference<> prior(as_shape(sizes), weights);
    const NaivePrior naive(sizes, weights.order, weights.lambda, weights.gamma, weights.epsilon);
    const VectorXd x = with_zeros(random, sizes.prod(), 1, 0.2);
    reference::Vector expected = reference::Vector::Zero(x.size());
    VectorXd g = VectorXd::Zero(x.size());
    prior.add_gradient(x, g);
    REQUIRE(std::abs(prior.value(x) - naive(x.cast<Number>(), &expected)) < 1e-12);
    REQUIRE(distance(g, expected.cast<double>()) < 1e-12);
    CHECK_LAWFUL(testing::check_prior(prior, {.count = 2}));
  }
}

TEST_CASE("a smooth penalty obeys the laws of an oracle") {
  const RelativeDifference<> prior({4, 3}, {.lambda = 0.3, .gamma = 2, .epsilon = 0.01});
  CHECK_LAWFUL(
      testing::check_oracle(SmoothPenalty{prior, VectorXd::LinSpaced(12, 0, 2), 30.0, 9.0}));
  CHECK_REFUSED("slope, row 0", SmoothPenalty{prior, -VectorXd::Ones(12), 1.0, 1.0});
  CHECK_REFUSED("epsilon", RelativeDifference<>({2, 2}, {.epsilon = 0}));
  CHECK_REFUSED("order", RelativeDifference<>({2, 2}, {.order = 3}));
  CHECK_REFUSED("shape: 2 x 0 is empty", Shape{2, 0});
}

TEST_CASE("two pixels under the smooth prior meet as the closed form says") {
  // With γ = 0 and r = (p − q) / (p + q):  y / p = 1 + λ (2r − r²),  y / q = 1 − λ (2r + r²).
  const MatrixXd counts{{3 * (1 + 0.4 * 0.75), 1 - 0.4 * 1.25}};
  const auto found = poisson_deblur(
      counts, MatrixXd{{1}}, {.lambda = 0.4, .prior = Prior::smooth, .gamma = 0, .epsilon = 1e-12},
      {.tolerance = 1e-12});
  CHECK(distance(found.x, MatrixXd{{3, 1}}) < 1e-9);
}

TEST_CASE("deblurring with each prior reaches the optimum, and its gap bounds its error",
          "[property][large]") {
  for (int seed = 0; seed < harness::cases(60); ++seed) {
    INFO("seed " << seed);
    TinyScene scene(seed);
    Random& random = scene.random;
    const Sizes taps{random.integer(1, 3), random.integer(1, 3), random.integer(1, 2)};
    MatrixXd kernel = with_zeros(random, taps.prod(), 1, 0.3);
    kernel(random.integer(0, kernel.size() - 1)) = 1;
    const bool reflect = random.chance(0.5);
    scene.count(blur_matrix(scene.sizes, kernel, taps, reflect));
    DeblurModel<> model{.lambda = scene.lambda,
                        .boundary = reflect ? Boundary::reflect : Boundary::periodic,
                        .prior = scene.prior,
                        .gamma = scene.gamma,
                        .background = scene.background,
                        .mask = scene.mask,
                        .floor = random.chance(0.3) ? scene.scale / 100 : 0,
                        .shape = as_shape(scene.sizes),
                        .kernel_shape = as_shape(taps)};
    if (random.chance(0.3)) model.max = scene.scale * random.uniform(0.02, 0.5);
    const auto best = poisson_deblur(scene.counts, kernel, model);
    scene.check(best, poisson_deblur(scene.counts, kernel, model, scene.unfinished()),
                *model.floor);
  }
}

TEST_CASE("PET with each prior reaches the optimum, and its gap bounds its error",
          "[property][large]") {
  for (int seed = 0; seed < harness::cases(60); ++seed) {
    INFO("seed " << seed);
    TinyScene scene(seed);
    MatrixXd system =
        with_zeros(scene.random, scene.random.integer(2, 14), scene.sizes.prod(), 0.5);
    system.col(0).array() += 0.1;
    if (seed % 3 == 0) system.col(2).setZero();
    scene.count(system);
    const Eigen::SparseMatrix<double> sparse = system.sparseView();
    const PetModel<> model{scene.prior,      scene.lambda, scene.gamma,          {},
                           scene.background, scene.mask,   as_shape(scene.sizes)};
    const auto best = pet_reconstruction(sparse, scene.counts, model);
    scene.check(best, pet_reconstruction(sparse, scene.counts, model, scene.unfinished()));
  }
}

TEST_CASE("a composed imaging problem gets the start and the corrector of the job") {
  const MatrixXd counts{{9, 12, 29, 72, 93, 88}, {11, 8, 33, 69, 87, 91}},
      kernel{{0.25, 0.5, 0.25}};
  const Convolution blur(2, 6, kernel);
  const WithOffset op{detail::products_of(blur), VectorXd::Constant(12, 2)};
  const LogSum f{counts.reshaped()};
  const Problem problem{f, op,
                        SmoothPenalty{RelativeDifference<>({2, 6}, {0.05, 2, 0.1}),
                                      blur.column_sums(), f.theta(), f.theta()},
                        24.0};
  const auto composed = solve(problem, {.tolerance = 1e-6});
  const auto job = poisson_deblur(
      counts, kernel, {.lambda = 0.05, .prior = Prior::smooth, .epsilon = 0.1, .background = 2});
  CHECK(composed.converged());
  CHECK(composed.iterations == job.iterations);
  CHECK(distance(composed.x, job.x.reshaped()) < 1e-9);

  // The start is the counts blurred once more, and not the centre of the box.
  Problem paper{f, blur, WithLinearTerm{TotalVariation<>(2, 6, 0.01, 1e6), blur.column_sums()}};
  const VectorXd back = blur_matrix(2, 6, kernel, false).transpose() * counts.reshaped();
  CHECK(distance(detail::fastest_start(paper, {}), back) < 1e-12);
}
