// Answers with a large support, and the aids that conjugate gradients get for them.

#include "barrierfw/detail/newton/coupled_columns.hpp"
#include "barrierfw/detail/newton/stiff_directions.hpp"
#include "barrierfw/detail/storage/row_strips.hpp"
#include "instances/designs.hpp"
#include "instances/proportions.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"
#include "support/reference.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

using SparseColumns = Eigen::SparseMatrix<double>;
using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Each row fits some of the columns of one gene, of `size` columns, about equally well. A `stray`
/// row also fits a column of any gene.
SparseColumns reads_of_genes(Random& random, Index genes, Index size, double stray) {
  const Index count = genes * size;
  std::vector<Eigen::Triplet<double, Index>> entries;
  for (Index row = 0; row < 3 * count; ++row) {
    const Index own = row % count, first = own - own % size;
    for (Index i = first; i < first + size; ++i) {
      if (i == own || random.chance(0.6)) entries.emplace_back(row, i, random.uniform(0.9, 1));
    }
    if (random.chance(stray)) entries.emplace_back(row, random.integer(0, count - 1), 0.1);
  }
  SparseColumns fits(3 * count, count);
  fits.setFromTriplets(entries.begin(), entries.end());
  return fits;
}

/// The gap at x over θ, from its definition.
double relative_gap_of(const SparseColumns& fits, const VectorXd& reads, const VectorXd& x,
                       double pseudocount) {
  VectorXd pull = fits.transpose() * reads.cwiseQuotient(fits * x);
  if (pseudocount > 0) pull += pseudocount * x.cwiseInverse();
  return pull.maxCoeff() / (reads.sum() + pseudocount * static_cast<double>(x.size())) - 1;
}

}  // namespace

TEST_CASE("genes of a few transcripts converge in few rounds", "[property]") {
  // With no strays the genes are independent. Rows of 60 columns are too long for groups.
  const auto [genes, size, stray] =
      GENERATE(table<Index, Index, double>({{300, 5, 0}, {300, 5, 0.3}, {16, 60, 0.1}}));
  for (int seed = 0; seed < cases(40) / 40 + 1; ++seed) {
    INFO("size " << size << ", stray " << stray << ", seed " << seed);
    Random random(seed);
    const SparseColumns fits = reads_of_genes(random, genes, size, stray);
    const VectorXd reads = fits * (2 * random.gaussians(fits.cols())).array().exp().matrix();
    const double pseudocount = seed % 2 == 0 ? 0 : 0.5;
    const MixtureModel<> model{.weights = reads, .prior = vec({1 + pseudocount})};
    const auto mixture = seed % 2 == 0 ? mixture_proportions(fits, model)
                                       : mixture_proportions(SparseRows(fits), model);
    CHECK(mixture.converged());
    CHECK(mixture.iterations < 25);
    CHECK(relative_gap_of(fits, reads, mixture.x, pseudocount) < 1.01e-8);
  }
}

TEST_CASE("the groups of a matrix are its genes, and strays between them are cut") {
  Random random(1);
  const double stray = GENERATE(0.0, 0.3);
  const SparseColumns fits = reads_of_genes(random, 60, 4, stray);
  MatrixOperator a{fits};
  const VectorXd ones = VectorXd::Ones(fits.rows()), squares = fits.cwiseAbs2().transpose() * ones;
  detail::CoupledColumns coupled(a, ones, squares);
  const detail::ColumnGroups groups = coupled.find({}, true);
  CHECK(coupled.cut() == (stray > 0));
  CHECK(groups.count() >= (stray > 0 ? 5 : 60));
  for (Index i = 0; i < fits.cols(); ++i) CHECK(groups.group_of(i) == groups.group_of(i - i % 4));
}

TEST_CASE("a rough copy multiplies as the matrix does, at any scale") {
  Random random(2);
  const VectorXd units = (60 * random.gaussians(40)).array().exp();
  const SparseColumns sparse = reads_of_genes(random, 4, 10, 0.5) * units.asDiagonal();
  const MatrixXd dense = sparse;
  const VectorXd d = random.uniforms(120), later = random.uniforms(120, 1, 0.5, 2).cwiseProduct(d);
  const VectorXd squares = dense.cwiseAbs2().transpose() * d.cwiseAbs2();
  detail::Indices chosen;
  VectorXd kept = VectorXd::Zero(40);
  for (Index i = 0; i < 40; i += 1 + i % 3 / 2) kept[chosen.emplace_back(i)] = 1;
  const VectorXd p = random.gaussians(40).cwiseProduct(kept).cwiseQuotient(units);
  const VectorXd truth = dense.transpose() * later.cwiseAbs2().cwiseProduct(dense * p);
  // Each term has two entries of the copy, and each entry is right to one part in 256.
  const VectorXd terms = dense.transpose() * later.cwiseAbs2().cwiseProduct(dense * p.cwiseAbs());

  const auto check = [&](auto a) {
    detail::RowStrips<double> strips;
    CHECK_FALSE(strips.copy(a, chosen, d, squares, 100));
    REQUIRE(strips.copy(a, chosen, d, squares, 1 << 20));
    VectorXd product(40);
    strips.multiply(later, p, product);
    const VectorXd error = (product - truth.cwiseProduct(kept)).cwiseAbs();
    CHECK((error.array() <= terms.array() / 127).all());
  };
  check(MatrixOperator{dense});
  check(MatrixOperator{sparse});
  check(MatrixOperator{SparseRows(sparse)});
}

TEST_CASE("stiff directions invert the diagonal plus what was learnt, until a weight halves") {
  Random random(4);
  const Index count = 60, held = 7;
  const MatrixXd a = random.uniforms(90, count), hessian = a.transpose() * a;
  const VectorXd stiffness = random.uniforms(count), r = random.gaussians(count);
  VectorXd inverse = (hessian.diagonal() + stiffness).cwiseInverse(), d = VectorXd::Ones(90);
  VectorXd smooth = VectorXd::Ones(count), z(count);
  inverse[held] = smooth[held] = 0;
  const VectorXd rough =
      inverse.cwiseProduct(r.array().sign().matrix() - smooth * r.array().sign().mean());

  detail::StiffDirections<double> stiff;
  const auto step = [&] {
    stiff.review(d, {});
    stiff.prepare(inverse, stiffness);
    const double size = stiff.solve(r, z);
    CHECK(std::abs(size - r.dot(z)) < 1e-12);
    CHECK(z[held] == 0);
  };
  step();
  CHECK(distance(z, inverse.cwiseProduct(r)) < 1e-14);
  stiff.learn(smooth, hessian * smooth);
  stiff.learn(rough, hessian * rough);  // It is no stiffer than the diagonal says.

  d[3] = 0.6;
  step();
  const VectorXd w = hessian * smooth / std::sqrt(smooth.dot(hessian * smooth + stiffness));
  VectorXd back = (hessian.diagonal() + stiffness).cwiseProduct(z) + w * w.dot(z);
  back[held] = r[held];
  CHECK(distance(back, r) < 1e-12);

  d[3] = 0.4;
  step();
  CHECK(distance(z, inverse.cwiseProduct(r)) < 1e-14);
}

TEST_CASE("overlapping bumps with a wide support are optimal by the gap's definition", "[large]") {
  Random random(GENERATE(1, 2));
  const MatrixXd points = 2 * random.gaussians(900, 5);
  MatrixXd fits(900, 900);
  for (Index j = 0; j < fits.cols(); ++j)
    fits.col(j) = (-(points.rowwise() - points.row(j)).rowwise().squaredNorm() * 0.7).array().exp();
  const auto mixture = mixture_proportions(fits);
  CHECK(mixture.converged());
  CHECK(mixture.support.size() > 400);
  CHECK(mixture.iterations < 8);
  CHECK(relative_gap_of(fits.sparseView(), VectorXd::Ones(900), mixture.x, 0) < 1.01e-8);
}

TEST_CASE("a design in many dimensions is optimal by the equivalence theorem", "[large]") {
  const MatrixXd points = Random(3).gaussians(700, 140);
  const auto design = d_optimal_design(points);
  const reference::Truth truth = reference::design(points, design.x);
  CHECK(design.converged());
  CHECK(truth.gap <= design.gap + design.rounding);
  CHECK(std::abs(truth.objective - design.objective) < 1e-9);
}
