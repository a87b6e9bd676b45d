#include "instances/designs.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("the ellipse around a rectangle is the scaled circumcircle") {
  const auto e = enclosing_ellipsoid(MatrixXd{{1, 1}, {7, 1}, {1, 3}, {7, 3}, {4, 2.5}});
  CHECK(distance(e.center, vec({4, 2})) < 1e-7);
  CHECK(distance(e.shape, MatrixXd{{1.0 / 18, 0}, {0, 0.5}}) < 1e-7);
  CHECK(distance(e.semi_axes, std::sqrt(2.0) * vec({3, 1})) < 1e-7);
  CHECK(distance(e.axes.cwiseAbs(), MatrixXd::Identity(2, 2)) < 1e-7);
  CHECK(e.log_volume == Approx(std::log(6 * std::numbers::pi)));
  CHECK(e.x[4] == 0);
}

TEST_CASE("Steiner's ellipse, an interval and a ball have their known volumes") {
  const auto steiner = enclosing_ellipsoid(MatrixXd{{0, 0}, {4, 0}, {1, 3}});
  CHECK(std::exp(steiner.log_volume) == Approx(6 * 4 * std::numbers::pi / std::sqrt(27.0)));
  CHECK(std::exp(enclosing_ellipsoid(MatrixXd(vec({2, 7, 3}))).log_volume) == Approx(5));
  const MatrixXd octahedron{{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};
  CHECK(std::exp(enclosing_ellipsoid(octahedron).log_volume) == Approx(4 * std::numbers::pi / 3));
}

TEST_CASE("an ellipsoid scales with its points, from 1e-250 to 1e250") {
  const MatrixXd points = Random(1).gaussians(50, 3);
  const double scale = GENERATE(1e-250, 1e-100, 1e100, 1e250);
  const auto unit = enclosing_ellipsoid(points),
             scaled = enclosing_ellipsoid(MatrixXd(scale * points));
  CHECK(scaled.converged());
  CHECK(distance(scaled.center / scale, unit.center) < 1e-6);
  CHECK(distance(scaled.semi_axes / scale, unit.semi_axes) < 1e-6);
  CHECK(scaled.log_volume == Approx(unit.log_volume + 3 * std::log(scale)).epsilon(1e-9));
  CHECK((scaled.shape.size() == 0) == (std::abs(std::log10(scale)) > 200));
}

TEST_CASE("flat points are refused, even far from the origin") {
  MatrixXd points = Random(1).gaussians(500, 3);
  points.col(2) = 0.3 * points.col(0) - points.col(1);
  points.array() += GENERATE(0.0, 1e7);
  CHECK_REFUSED("the points span 2 of 3 dimensions", enclosing_ellipsoid(points));
  CHECK_REFUSED("span 0 of 2", enclosing_ellipsoid(MatrixXd{{1, 2}}));
}

TEST_CASE("points that lie on a sphere but for their rounding converge", "[large]") {
  const MatrixXd exact = Random(3).gaussians(3000, 12).rowwise().normalized();
  const MatrixXd rounded = exact.cast<float>().cast<double>();
  const auto ball = enclosing_ellipsoid(rounded, {.max_iterations = 15});
  CHECK(ball.converged());
  CHECK(ball.support.size() <= 91);  // Carathéodory's bound, 13 · 14 / 2.
  CHECK(distance(ball.semi_axes, VectorXd::Ones(12)) < 1e-6);
  CHECK(ball.objective == Approx(12 * std::log(12.0)).margin(1e-5).epsilon(0));
}
