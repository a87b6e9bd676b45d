// Built without OpenMP, and with Eigen's matrices stored by rows. It returns the number of faults.

#include <iostream>

#include "barrierfw/operators/convolution.hpp"
#include "barrierfw/operators/quadratic_measurements.hpp"
#include "barrierfw/problems/ellipsoid.hpp"
#include "barrierfw/problems/mixture.hpp"

Eigen::Index parts_with_threads();

int main() {
  using namespace barrierfw;
  int faults = 0;
  const auto check = [&](const char* what, bool holds) {
    if (!holds) std::cout << "wrong: " << what << '\n';
    faults += holds ? 0 : 1;
  };
  check("matrices are stored by rows", Eigen::MatrixXd::IsRowMajor != 0);
  check("the sweep has three parts", parts_with_threads() == 3);

  // The last three quarters of the observations come from the second component alone.
  Eigen::MatrixXd likelihoods = Eigen::MatrixXd::Zero(40'000, 2);
  likelihoods.col(0).head(10'000).setOnes();
  likelihoods.col(1).tail(30'000).setOnes();
  const auto mixture = mixture_proportions(likelihoods);
  check("the mixture",
        mixture.converged() && mixture.x.isApprox(Eigen::Vector2d{0.25, 0.75}, 1e-7));

  const auto hull = enclosing_ellipsoid(Eigen::MatrixXd{{4, 1}, {-2, 1}, {1, 3}, {1, -1}, {1, 2}});
  check("the ellipsoid", hull.converged() && hull.semi_axes.isApprox(Eigen::Vector2d{3, 2}, 1e-7));

  const Eigen::MatrixXd square{{1, 2}, {3, 4}};
  check("flatten goes by columns", flatten(square) == Eigen::Vector4d{1, 3, 2, 4});
  Eigen::VectorXd u(2), blurred(4);
  QuadraticMeasurements{square}.apply(flatten(square), u);
  check("the measurements", u == Eigen::Vector2d{27, 133});
  Convolution(2, 2, Eigen::MatrixXd{{1, 10}}).apply(flatten(square), blurred);
  check("the convolution", blurred.isApprox(Eigen::Vector4d{12, 34, 21, 43}));
  return faults;
}
