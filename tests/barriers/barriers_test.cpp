#include "barrierfw/barriers/barrier_sum.hpp"
#include "barrierfw/barriers/log_det.hpp"
#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/barriers/second_order_cone.hpp"
#include "barrierfw/core/hermitian.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/solvers/mirror_descent.hpp"
#include "support/harness.hpp"
#include "support/laws.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("every barrier obeys the laws") {
  CHECK_LAWFUL(testing::check_barrier(LogSum{vec({1, 2.5, 7})}, vec({1, 0.1, 30})));
  CHECK_LAWFUL(testing::check_barrier(LogSum{vec({0.01, 0, 3})}, vec({1, 2, 3})));
  CHECK_LAWFUL(testing::check_barrier(LogDet{2}, vec({2, 1, 1, 3})));
  CHECK_LAWFUL(testing::check_barrier(HermitianLogDet<>{2}, vec({2, 0, 1, 1, 1, -1, 3, 0})));
  CHECK_LAWFUL(testing::check_barrier(SecondOrderCone{3}, vec({3, 1, -2})));
  const BarrierSum sum{LogSum{vec({0.5, 2})}, SecondOrderCone{2}, LogDet{1}};
  CHECK_LAWFUL(testing::check_barrier(sum, vec({1, 2, 3, 1, 4})));
  CHECK(sum.theta() == 5.5);
  CHECK(sum.unit() == 0.5);
}

TEST_CASE("the derivatives of the log-det along a line are those of its polynomial") {
  // det(U + αW) = 5 − α − 2α², which is 4 at α = 0.5, with the slope −3.
  LogDet f{2};
  const VectorXd u = vec({2, 1, 1, 3}), w = vec({1, 1, 1, -1});
  const Derivatives<double> at = detail::Along<LogDet<>>{}(f, u, w, 0.5);
  CHECK(at.slope == Approx(3 / 4.0));
  CHECK(at.curvature == Approx(4 / 4.0 + 9 / 16.0));
  CHECK(detail::Along<LogDet<>>{}(f, u, w, 2).slope == HUGE_VAL);
}

TEST_CASE("barriers take their closed-form values") {
  CHECK(LogSum{vec({2, 0, 1})}.value(vec({3, -1, 5})) == Approx(-std::log(45.0)));
  CHECK(LogDet{2}.value(vec({2, 1, 1, 3})) == Approx(-std::log(5.0)));
  CHECK(HermitianLogDet<>{2}.value(vec({2, 0, 1, 1, 1, -1, 3, 0})) == Approx(-std::log(4.0)));
  CHECK(SecondOrderCone{3}.value(vec({3, 1, -2})) == Approx(-std::log(4.0)));
  CHECK(LogDet{2}.value(vec({1e200, 0, 0, 1e200})) == Approx(-400 * std::log(10.0)));
}

TEST_CASE("the Hermitian log-det is right at the ends of the range") {
  const double scale = GENERATE(1e-300, 1e-170, 1e170, 1e300);
  const Index n = GENERATE(2, 40);
  const auto order = static_cast<double>(n);
  // For v of n unit entries, I + vvᴴ has the determinant n + 1 and the inverse I − vvᴴ / (n + 1).
  Eigen::MatrixXcd outer(n, n);
  for (Index k = 0; k < outer.size(); ++k) {
    const Index turns = k % n - k / n;
    outer(k) = std::polar(1.0, static_cast<double>(turns));
  }
  const VectorXd vv = flatten(outer), identity = flatten(Eigen::MatrixXcd::Identity(n, n).eval());
  const VectorXd u = scale * (identity + vv);
  const HermitianLogDet<> f{n};
  VectorXd y(u.size());
  f.gradient(u, y);
  CHECK(f.value(u) == Approx(-std::log(order + 1) - order * std::log(scale)).epsilon(1e-14));
  CHECK(distance(scale * y, vv / (order + 1) - identity) < 1e-13);
  CHECK(f.local_norm(u, u) == Approx(std::sqrt(order)).epsilon(1e-13));
}

TEST_CASE("a barrier owns up to the logarithms that cancel in it") {
  const double each = 250 * std::log(10.0);
  const LogSum logs{2};
  const LogDet determinant{2};
  const BarrierSum sum{LogSum{1}, SecondOrderCone{2}};
  CHECK(detail::cancellation_of(logs, vec({1e250, 1e-250})) == Approx(2 * each));
  CHECK(detail::cancellation_of(determinant, vec({1e250, 0, 0, 1e-250})) == Approx(2 * each));
  CHECK(detail::cancellation_of(sum, vec({1e-250, 1e125, 0})) == Approx(2 * each));
}

TEST_CASE("barriers are infinite outside their cones") {
  CHECK(LogSum{2}.value(vec({1, 0})) == HUGE_VAL);
  CHECK(LogDet{2}.value(vec({1, 2, 2, 1})) == HUGE_VAL);
  CHECK(LogDet{3}.value(vec({1e-300, 0, 1e300, 0, 1, 0, 1e300, 0, 1e-300})) == HUGE_VAL);
  CHECK(SecondOrderCone{2}.value(vec({1, 1})) == HUGE_VAL);
  CHECK(LogSum{vec({1, 0})}.conjugate(vec({-1, -1})) == HUGE_VAL);
}

TEST_CASE("the conjugates' divergences are Itakura-Saito's and Stein's") {
  const double burg = 2 - std::log(2.0) - 1 + 0.25 - std::log(0.25) - 1;
  CHECK(conjugate_divergence(LogSum{2}, vec({-2, -1}), vec({-1, -4})) == Approx(burg));
  CHECK(conjugate_divergence(LogDet{2}, vec({-2, -1, -1, -3}), vec({-1, 0, 0, -1})) ==
        Approx(5 - std::log(5.0) - 2));
  CHECK_REFUSED("polar cone", conjugate_divergence(LogSum{1}, vec({-1}), vec({1})));
}

TEST_CASE("bad weights are refused") {
  CHECK_REFUSED("weights, row 1: the value -2 is negative", LogSum{vec({1, -2})});
  CHECK_REFUSED("weights, row 0: the value is NaN", LogSum{vec({NAN})});
  CHECK_REFUSED("every weight is 0", LogSum{vec({0, 0})});
  CHECK_REFUSED("empty", LogSum{0});
  CHECK_REFUSED("not a matrix", LogSum{MatrixXd(MatrixXd::Ones(2, 2))});
}
