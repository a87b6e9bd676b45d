#include "instances/designs.hpp"
#include "instances/proportions.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

// A scalar type takes a minute to compile, so the two builds that CI makes have one each.
#ifdef BARRIERFW_SANITIZE
using OtherScalar = long double;
#else
using OtherScalar = float;
#endif

TEMPLATE_TEST_CASE("other scalar types converge at their own default", "", OtherScalar) {
  const Matrix<TestType> data = Random(1).uniforms(400, 5).cast<TestType>();
  const MatrixXd same = data.template cast<double>();
  const auto check = [](const Certificate<TestType>& own, const Certificate<>& doubles) {
    CHECK(own.converged());
    CHECK(own.gap <= default_tolerance<TestType> * own.theta);
    const long double rounding = own.rounding + doubles.rounding;
    CHECK(own.objective - own.gap <= doubles.objective + rounding);
    CHECK(doubles.objective - doubles.gap <= own.objective + rounding);
  };
  check(mixture_proportions(data), mixture_proportions(same, {.tolerance = 1e-12}));
  check(enclosing_ellipsoid(data), enclosing_ellipsoid(same, {.tolerance = 1e-12}));
  const Matrix<TestType> tall = Random(2).uniforms(8200, 3).array().cube().cast<TestType>();
  check(mixture_proportions(tall),
        mixture_proportions(tall.template cast<double>(), {.tolerance = 1e-12}));
  if (std::numeric_limits<TestType>::digits > 53) {
    CHECK(mixture_proportions(data, {.tolerance = 1e-16}).converged());
  }
}
