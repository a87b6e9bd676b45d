#include <list>

#include "barrierfw/operators/function_operator.hpp"
#include "barrierfw/operators/matrix.hpp"
#include "barrierfw/operators/outer_products.hpp"
#include "barrierfw/oracles/convex_hull.hpp"
#include "support/harness.hpp"
#include "support/laws.hpp"
#include "support/random.hpp"
#include "support/reference.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

MatrixXd exact_product(const MatrixXd& a, const MatrixXd& b) {
  return reference::times(a.cast<long double>(), b.cast<long double>()).cast<double>();
}

template <class Products>
void check_acts_as(const MatrixOperator<Products>& op, const MatrixXd& a) {
  CHECK_LAWFUL(testing::check_operator(op, {.count = 3}));
  Random random(1);
  VectorXd x = random.gaussians(a.cols()), u(a.rows()), g(a.cols());
  op.apply(x, u);
  CHECK(distance(u, exact_product(a, x)) < 1e-12);
  x.tail(a.cols() - 1).setZero();
  op.apply(x, u);
  CHECK(distance(u, x[0] * a.col(0)) < 1e-12);
  op.adjoint_squared(u, g);
  CHECK(distance(g, exact_product(a.transpose().cwiseAbs2(), u.cwiseAbs2())) < 1e-9);
  MatrixXd copies;
  const double* last = op.columns({a.cols() - 1}, copies)[0];
  CHECK(distance(VectorXd::Map(last, a.rows()), a.col(a.cols() - 1)) == 0);
}

}  // namespace

TEST_CASE("dense operators act as their matrix, however it is stored") {
  const MatrixXd a = Random(1).gaussians(GENERATE(1, 7, 6001), 20);
  const ByRows by_rows = a;
  check_acts_as(MatrixOperator{a}, a);
  check_acts_as(MatrixOperator{by_rows}, a);
  check_acts_as(MatrixOperator{MatrixXd::Map(a.data(), a.rows(), a.cols())}, a);
  check_acts_as(MatrixOperator{by_rows.rightCols(5)}, a.rightCols(5));
  check_acts_as(MatrixOperator{a.transpose()}, a.transpose());
  check_acts_as(MatrixOperator{a.row(0).transpose()}, a.row(0).transpose());
}

TEST_CASE("a named matrix is borrowed, and a temporary is kept") {
  const MatrixXd a = Random(1).gaussians(5, 3);
  CHECK(&MatrixOperator{a}.view()(0, 0) == a.data());
  const MatrixOperator temporary{MatrixXd(2 * a)};
  const MatrixOperator expression{2 * a};
  const MatrixOperator integers{Eigen::Matrix2i{{1, 2}, {3, 4}}};
  check_acts_as(temporary, 2 * a);
  check_acts_as(expression, 2 * a);
  check_acts_as(integers, MatrixXd{{1, 2}, {3, 4}});
}

TEST_CASE("a view of a temporary is kept, and a view with a name or of a map is borrowed") {
  const MatrixXd a = Random(1).gaussians(6, 4).cwiseMax(0);
  // Each matrix that `load` has handed out is spoilt afterwards, as freed memory would be.
  std::list<MatrixXd> dense;
  std::list<Eigen::SparseMatrix<double>> sparse;
  const auto load = [&]() -> MatrixXd&& { return std::move(dense.emplace_back(a)); };
  const auto load_sparse = [&]() -> Eigen::SparseMatrix<double>&& {
    return std::move(sparse.emplace_back(a.sparseView()));
  };
  const MatrixOperator transposed{load().transpose()}, block{load().topRows(3)},
      array{load().array()};
  const MatrixOperator sparse_transposed{load_sparse().transpose()},
      sparse_block{load_sparse().middleCols(1, 2)};
  const OuterProducts products{load().leftCols(2)};
  const ConvexHull hull{load().bottomRows(1)};
  for (MatrixXd& matrix : dense) matrix.setConstant(-7);
  for (auto& matrix : sparse) matrix.coeffs().setConstant(-7);

  check_acts_as(transposed, a.transpose());
  check_acts_as(block, a.topRows(3));
  check_acts_as(array, a);
  check_acts_as(sparse_transposed, a.transpose());
  check_acts_as(sparse_block, a.middleCols(1, 2));
  VectorXd v(4);
  products.apply(VectorXd::Unit(6, 0), v);
  CHECK(v[3] == a(0, 1) * a(0, 1));
  hull.minimize(VectorXd::Ones(4), v);
  CHECK(distance(v, a.row(5).transpose()) == 0);

  const auto named = a.transpose();
  CHECK(&MatrixOperator{named}.view()(0, 0) == a.data());
  CHECK(&MatrixOperator{MatrixXd::Map(a.data(), 6, 4).transpose()}.view()(0, 0) == a.data());
}

TEST_CASE("every second row of a matrix is a matrix") {
  const MatrixXd a = Random(1).gaussians(5, 3);
  MatrixXd expected(3, 3);
  expected << a.row(0), a.row(2), a.row(4);
  const auto rows = a(Eigen::seq(0, Eigen::indexing::last, 2), Eigen::indexing::all);
  check_acts_as(MatrixOperator{rows}, expected);
}

TEST_CASE("the indices of a sparse map may be out of order, and repeat") {
  const std::array starts{0, 3, 6};
  const std::array indices{2, 0, 1, 2, 0, 2};
  const std::array values{3.0, 1.0, 2.0, 2.5, 4.0, 3.5};
  const MatrixXd a{{1, 2, 3}, {4, 0, 6}};
  using Rows = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>;
  using Columns = Eigen::Map<const Eigen::SparseMatrix<double>>;
  check_acts_as(MatrixOperator{Rows(2, 3, 6, starts.data(), indices.data(), values.data())}, a);
  check_acts_as(MatrixOperator{Columns(3, 2, 6, starts.data(), indices.data(), values.data())},
                a.transpose());
}

TEST_CASE("sparse operators act as their matrix, however it is stored") {
  const MatrixXd a = Random(2).gaussians(GENERATE(6, 4001), 30).cwiseMax(0);
  Eigen::SparseMatrix<double> sparse = a.sparseView();
  const Eigen::SparseMatrix<double, Eigen::RowMajor> by_rows = sparse;
  check_acts_as(MatrixOperator{sparse}, a);
  check_acts_as(MatrixOperator{by_rows}, a);
  check_acts_as(MatrixOperator{sparse.transpose()}, a.transpose());
  check_acts_as(MatrixOperator{sparse.middleCols(2, 5)}, a.middleCols(2, 5));
  check_acts_as(MatrixOperator{Eigen::Map<const Eigen::SparseMatrix<double>>(
                    a.rows(), a.cols(), sparse.nonZeros(), sparse.outerIndexPtr(),
                    sparse.innerIndexPtr(), sparse.valuePtr())},
                a);
  const MatrixOperator temporary{Eigen::SparseMatrix<double>(sparse)};
  check_acts_as(temporary, a);
  sparse.reserve(Eigen::VectorXi::Constant(a.cols(), 3).eval());
  REQUIRE_FALSE(sparse.isCompressed());
  check_acts_as(MatrixOperator{sparse}, a);
}

TEST_CASE("outer products sum to the information matrix") {
  const MatrixXd points{{1, 2}, {3, -1}};
  const OuterProducts op{points, Intercept::yes};
  VectorXd u(9);
  op.apply(vec({1, 2}), u);
  CHECK(distance(u, vec({3, 7, 0, 7, 19, -4, 0, -4, 6})) == 0);
  CHECK_LAWFUL(testing::check_operator(op));
  CHECK_LAWFUL(testing::check_operator(OuterProducts{Random(1).gaussians(9, 4)}));
}

TEST_CASE("an operator can be two callables") {
  const FunctionOperator<> twice{3, 3, [](const VectorXd& x, VectorXd& u) { u = 2 * x; },
                                 [](const VectorXd& y, VectorXd& g) { g = 2 * y; }};
  CHECK_LAWFUL(testing::check_operator(twice));
  const auto wrong_size = [](const VectorXd&, VectorXd& out) { out.setZero(2); };
  CHECK_REFUSED("the result of apply",
                testing::check_operator(FunctionOperator<>{3, 3, wrong_size, wrong_size}));
}
