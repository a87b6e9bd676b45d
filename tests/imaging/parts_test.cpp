#include "barrierfw/detail/newton/high_pass.hpp"
#include "imaging/truth.hpp"
#include "instances/imaging.hpp"
#include "support/harness.hpp"
#include "support/laws.hpp"
#include "support/reference.hpp"

using namespace barrierfw;
using namespace imaging;
using harness::distance, harness::vec;

TEST_CASE("convolutions of any shape act as their matrix, by either method", "[property]") {
  for (int seed = 0; seed < harness::cases(100); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const Index depth = seed % 2 == 0 ? 1 : 4;
    const Sizes sizes{random.integer(1, seed % 5 == 0 ? 41 : 7), random.integer(1, 5),
                      random.integer(1, depth)};
    const Sizes taps{random.integer(1, 9), random.integer(1, 9), random.integer(1, depth)};
    MatrixXd kernel = with_zeros(random, taps[0], taps[1] * taps[2], 0.3);
    kernel(0, 0) = 1;
    if (seed % 3 == 0) kernel = kernel.col(0).lazyProduct(kernel.row(0)).eval();
    if (seed % 7 == 0) kernel = kernel.leftCols(taps[1]).replicate(1, taps[2]).eval();
    const bool reflect = random.chance(0.5);
    const MatrixXd a = blur_matrix(sizes, kernel, taps, reflect);
    const VectorXd x = random.gaussians(a.cols());

    for (const auto method : {ConvolutionMethod::direct, ConvolutionMethod::fourier}) {
      const Boundary boundary = reflect ? Boundary::reflect : Boundary::periodic;
      const Convolution op = depth == 1
                                 ? Convolution(sizes[0], sizes[1], kernel, boundary, method)
                                 : Convolution({sizes[0], sizes[1], sizes[2]}, kernel,
                                               {taps[0], taps[1], taps[2]}, boundary, method);
      VectorXd u(a.rows());
      op.apply(x, u);
      REQUIRE(distance(u, a * x) < 1e-12);
      op.adjoint(x, u);
      REQUIRE(distance(u, a.transpose() * x) < 1e-12);
      REQUIRE(distance(op.column_sums(), a.colwise().sum().transpose()) < 1e-12);
    }
  }
}

TEST_CASE("a separable kernel costs the sum of its sides, along any number of axes") {
  const VectorXd line = gaussian_profile(1), plane = gaussian_kernel(1).reshaped();
  CHECK(Convolution({20, 20, 20}, plane * line.transpose(), {9, 9, 9}).cost() == 27);

  Random random(1);
  const VectorXd x = random.uniforms(120), kernel = random.uniforms(24);
  VectorXd direct(120), fourier(120);
  Convolution({3, 4, 2, 5}, kernel, {2, 3, 2, 2}, Boundary::reflect, ConvolutionMethod::direct)
      .apply(x, direct);
  Convolution({3, 4, 2, 5}, kernel, {2, 3, 2, 2}, Boundary::reflect, ConvolutionMethod::fourier)
      .apply(x, fourier);
  CHECK(distance(direct, fourier) < 1e-13);
}

TEST_CASE("the FFT has the digits of its scalar") {
  Random random(1);
  const MatrixXd kernel = random.uniforms(7, 5);
  const reference::Vector x = random.uniforms(Index{24} * 26).cast<Number>();
  reference::Vector u(x.size());
  Convolution<Number>(24, 26, kernel, Boundary::periodic, ConvolutionMethod::fourier).apply(x, u);
  const reference::Vector exact =
      reference::times(blur_matrix(24, 26, kernel, false).cast<Number>(), x);
  CHECK((u - exact).cwiseAbs().maxCoeff() <
        16 * std::numeric_limits<Number>::epsilon() * exact.maxCoeff());
}

TEST_CASE("a point of light spreads into the kernel as given") {
  VectorXd u(5);
  Convolution(5, 1, vec({1, 2, 3})).apply(vec({0, 0, 1, 0, 0}), u);
  CHECK(u == vec({0, 1, 2, 3, 0}));
  CHECK_LAWFUL(testing::check_operator(Convolution(13, 7, gaussian_kernel(1), Boundary::reflect)));
}

TEST_CASE("only a large kernel without structure goes to the FFT") {
  Random random(1);
  CHECK(Convolution(201, 401, gaussian_kernel(8)).method() == ConvolutionMethod::direct);
  CHECK(Convolution(201, 401, random.uniforms(5, 5)).method() == ConvolutionMethod::direct);
  CHECK(Convolution(201, 401, random.uniforms(61, 61)).method() == ConvolutionMethod::fourier);
}

TEST_CASE("a Gaussian kernel has the radius of four deviations, and the sum 1") {
  const MatrixXd kernel = gaussian_kernel(1.3);
  REQUIRE(kernel.rows() == 13);
  CHECK(kernel.sum() == Approx(1).epsilon(1e-15));
  CHECK(kernel(7, 8) / kernel(6, 6) == Approx(std::exp(-5 / (2 * 1.3 * 1.3))).epsilon(1e-14));
}

TEST_CASE("the minimum cut matches brute force on tiny grids", "[property]") {
  for (int seed = 0; seed < harness::cases(100); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const Index most = 2 + seed % 2;
    const Sizes sizes{random.integer(1, most), random.integer(1, most), 4 - most};
    const Index n = sizes.prod();
    const double lambda = seed % 10 == 0 ? 0 : random.uniform();
    const NaivePrior naive(sizes, 0, lambda);
    TotalVariation<> tv({sizes[0], sizes[1], sizes[2]}, lambda, 2), hasty = tv;
    hasty.limit_rounds(0);
    for (int call = 0; call < 2; ++call) {  // The second starts from the first one's flow.
      const VectorXd cost = random.gaussians(n);
      Number least = 0;
      VectorXd v(n);
      for (Index set = 0; set < Index{1} << n; ++set) {
        for (Index i = 0; i < n; ++i) v[i] = (set >> i) % 2 == 0 ? 0 : 2;
        least = std::min(least, cost.dot(v) + naive(v.cast<Number>()));
      }
      tv.minimize(cost, v);
      REQUIRE(std::abs(cost.dot(v) + tv.value(v) - least) < 1e-13);
      hasty.minimize(cost, v);
      REQUIRE(cost.dot(v) + tv.value(v) - hasty.slack() <= least + 1e-13);
    }
  }
}

TEST_CASE("an interrupted cut gives up, and admits what it has left open") {
  Random random(1);
  const VectorXd cost = random.gaussians(400);
  TotalVariation<> patient(20, 20, 0.5, 1), hurried = patient;
  Options<> options{.time_limit = 0};
  Watch watch(options);
  hurried.interrupt_by(watch);
  VectorXd best(400), v(400);
  patient.minimize(cost, best);
  hurried.minimize(cost, v);
  CHECK((patient.slack() == 0 && hurried.slack() > 0));
  CHECK(cost.dot(v) + hurried.value(v) - hurried.slack() <= cost.dot(best) + patient.value(best));
}

TEST_CASE("total variation obeys the laws of an oracle") {
  CHECK_LAWFUL(testing::check_oracle(TotalVariation<>(11, 9, 0.3, 5)));
  CHECK_LAWFUL(testing::check_oracle(TotalVariation<>({4, 3, 5}, 0.3, 5)));
  CHECK_REFUSED("lambda", TotalVariation<>(2, 2, -1, 1));
}

TEST_CASE("the high-pass preconditioner is positive definite, and damps smooth directions") {
  const Shape shape = GENERATE(Shape{9}, Shape{7, 5}, Shape{5, 3, 4}, Shape{1, 6, 2});
  const Index n = shape.pixels();
  const auto matrix = [&](const VectorXd& inverse, const VectorXd& excess) {
    const detail::HighPass<double> filter(shape, inverse, excess);
    MatrixXd m(n, n);
    for (Index i = 0; i < n; ++i) {
      VectorXd z(n);
      const double size = filter.solve(VectorXd::Unit(n, i), z);
      CHECK(size == Approx(z[i]));
      m.col(i) = z;
    }
    return m;
  };
  Random random(1);
  const MatrixXd uneven = matrix(random.uniforms(n, 1, 0.1, 10), random.uniforms(n, 1, 0, 1000));
  CHECK(distance(uneven, uneven.transpose()) < 1e-14);
  CHECK(std::isfinite(reference::Inverse(uneven.cast<reference::Number>()).log_det));
  const MatrixXd even = matrix(VectorXd::Constant(n, 0.5), VectorXd::Constant(n, 98));
  CHECK(distance(even.rowwise().sum(), VectorXd::Constant(n, 0.01)) < 1e-14);
}
