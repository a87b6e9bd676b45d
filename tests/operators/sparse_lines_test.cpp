#include "barrierfw/operators/matrix.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("sparse products equal dense ones for lines of any length, compressed or not") {
  const double fill = GENERATE(0.01, 0.05, 0.12, 0.5), in_use = GENERATE(0.2, 1.0);
  const bool compressed = GENERATE(true, false);
  CAPTURE(fill, in_use, compressed);
  Random random(1);
  const auto thinned = [&](Index rows, Index cols, double share) -> MatrixXd {
    return (random.uniforms(rows, cols).array() < share).select(random.gaussians(rows, cols), 0);
  };
  MatrixXd dense = thinned(150, 100, fill);
  dense.row(70).setOnes();
  dense.col(99).setZero();
  const VectorXd x = thinned(100, 1, in_use), y = thinned(150, 1, in_use);

  const auto check = [&](auto sparse) {
    if (!compressed) sparse.reserve(Eigen::VectorXi::Constant(sparse.outerSize(), 2));
    REQUIRE(sparse.isCompressed() == compressed);
    const MatrixOperator a{sparse};
    VectorXd u(150), g(100);
    a.apply(x, u);
    CHECK(distance(u, dense * x) < 1e-13);
    a.adjoint(y, g);
    CHECK(distance(g, dense.transpose() * y) < 1e-13);
    a.adjoint_squared(y, g);
    CHECK(distance(g, dense.cwiseAbs2().transpose() * y.cwiseAbs2()) < 1e-12);
  };
  check(Eigen::SparseMatrix<double>(dense.sparseView()));
  check(Eigen::SparseMatrix<double, Eigen::RowMajor>(dense.sparseView()));
}
