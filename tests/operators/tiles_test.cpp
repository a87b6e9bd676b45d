#include "barrierfw/detail/kernels/tiles.hpp"

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("tiled products equal Eigen's, wherever the last tile ends") {
  const Index height = GENERATE(32, 33, 47, 100), depth = GENERATE(1, 4, 7);
  const Index width = GENERATE(range(1, 15));
  CAPTURE(height, depth, width);
  Random random(1);
  // B lies inside a taller matrix, as a block of rows does.
  const MatrixXd all = random.gaussians(height + 5, depth);
  const auto b = all.middleRows(3, height);

  const MatrixXd w = random.gaussians(depth, width);
  MatrixXd product = MatrixXd::Zero(height + 2, width), expected = product;
  detail::thin_product(b, w, product.middleRows(1, height));
  expected.middleRows(1, height) = b * w;
  CHECK(distance(product, expected) < 1e-13);

  const MatrixXd c = random.gaussians(height, width);
  MatrixXd sum = w;
  detail::add_thin_inner(b, c, MatrixXd::Map(sum.data(), depth, width));
  CHECK(distance(sum, w + b.transpose() * c) < 1e-12);
}

TEMPLATE_TEST_CASE("a wide block's Gram matrix is exact on integers", "", float, double) {
  const Index height = GENERATE(1, 45, 300), order = GENERATE(32, 33, 51, 64, 99);
  CAPTURE(height, order);
  Random random(3);
  const MatrixXd b = (4 * random.gaussians(height, order)).array().round();
  const MatrixXd c = (4 * random.gaussians(height, order)).array().round();
  Matrix<TestType> gram = Matrix<TestType>::Ones(order, order);
  detail::add_gram<TestType>(b.cast<TestType>(), c.cast<TestType>(), height, order, gram.data());
  const MatrixXd error = (b.transpose() * c - gram.template cast<double>()).array() + 1;
  CHECK(MatrixXd(error.triangularView<Eigen::Lower>()).isZero(0));
}

TEST_CASE("a block's Gram matrix and row norms equal Eigen's") {
  const Index height = GENERATE(1, 32, 45), order = GENERATE(range(1, 15));
  CAPTURE(height, order);
  Random random(2);
  const MatrixXd b = random.gaussians(height, order);
  MatrixXd block = detail::blank_block<double>(height, order);
  block.topLeftCorner(height, order) = b;

  MatrixXd gram = MatrixXd::Ones(order, order);
  detail::add_gram(block, block, height, order, gram.data());
  const MatrixXd expected = (b.transpose() * b).array() + 1;
  CHECK(distance(gram.triangularView<Eigen::Lower>(), expected.triangularView<Eigen::Lower>()) <
        1e-12);

  MatrixXd w = MatrixXd::Zero(order, detail::padded(order, 2));
  w.leftCols(order) = random.gaussians(order, order).triangularView<Eigen::Upper>();
  VectorXd norms(detail::padded(height, detail::tile_height));
  detail::squared_row_norms(block, norms.size(), w, norms.data());
  CHECK(distance(norms.head(height), (b * w).rowwise().squaredNorm()) < 1e-11);
}
