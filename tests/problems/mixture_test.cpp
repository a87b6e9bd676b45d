// Priors, equal components and sparse logarithms.

#include "instances/proportions.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

/// The mode of the posterior, by the EM algorithm.
VectorXd mode_by_em(const MatrixXd& l, const VectorXd& weights, const VectorXd& alpha) {
  VectorXd x = VectorXd::Ones(l.cols());
  for (int step = 0; step < 1000; ++step) {
    x = x.array() * (l.transpose() * weights.cwiseQuotient(l * x)).array() + alpha.array() - 1;
    x /= x.sum();
  }
  return x;
}

}  // namespace

TEST_CASE("a Dirichlet prior on disjoint components adds its pseudocounts") {
  const Index n = GENERATE(3, 700);
  VectorXd counts = Random(1).uniforms(n, 1, 1, 50);
  counts[0] = 0;
  Eigen::SparseMatrix<double> identity(n, n);
  identity.setIdentity();
  const auto mixture = mixture_proportions(identity, {.weights = counts, .prior = vec({2.5})});
  const VectorXd mode = (counts.array() + 1.5) / (counts.array() + 1.5).sum();
  CHECK(mixture.converged());
  CHECK(distance(mixture.x, mode) < 1e-7);
  CHECK(mixture.log_likelihood == Approx(counts.dot(mode.array().log().matrix())));
}

TEST_CASE("the mode of the posterior agrees with EM", "[property]") {
  for (int seed = 0; seed < cases(4); ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const MatrixXd l = random.uniforms(30, 6).array().cube();
    const VectorXd weights = random.uniforms(30, 1, 0, 3);
    VectorXd alpha = random.uniforms(6, 1, 1.2, 4);
    alpha[0] = 1;
    const VectorXd mode = mode_by_em(l, weights, alpha);
    const double truth = -(weights.array() * (l * mode).array().log()).sum() -
                         ((alpha.array() - 1) * mode.array().log()).tail(5).sum();
    const auto plain = mixture_proportions(l, {.weights = weights, .prior = alpha});
    const auto deep = mixture_proportions(MatrixXd(l.array().log() - 900),
                                          {.weights = weights, .log = true, .prior = alpha});
    CHECK((plain.converged() && deep.converged()));
    CHECK(plain.objective - plain.gap <= truth + 1e-11);
    CHECK(truth <= plain.objective + 1e-6);
    CHECK(deep.objective - 900 * weights.sum() == Approx(plain.objective).margin(1e-6).epsilon(0));
  }
}

TEST_CASE("a prior without a mode is refused, and a flat one changes nothing") {
  const MatrixXd l{{1, 2}, {2, 1}};
  CHECK_REFUSED("prior, row 1: the value 0.5 is below 1",
                mixture_proportions(l, {.prior = vec({1, 0.5})}));
  CHECK_REFUSED("prior: it has 3 entries", mixture_proportions(l, {.prior = vec({2, 2, 2})}));
  CHECK_REFUSED("prior: the value is NaN", mixture_proportions(l, {.prior = vec({NAN})}));
  CHECK(mixture_proportions(l, {.prior = vec({1})}).objective == mixture_proportions(l).objective);
}

TEST_CASE("equal components share equally, in any storage") {
  const MatrixXd distinct = Random(9).uniforms(200, 3).array().cube();
  const auto truth = mixture_proportions(distinct, {.tolerance = 1e-12});
  // Column 5 differs in one row only, and the last row, which has no weight, differs everywhere.
  MatrixXd l(201, 7);
  l << distinct(Eigen::all, {0, 1, 0, 2, 0, 2, 1}), Random(10).uniforms(1, 7);
  l(37, 5) /= 2;
  VectorXd weights = VectorXd::Ones(201);
  weights[200] = 0;
  const MixtureModel<> model{.weights = weights};
  const Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows = l;
  const Eigen::SparseMatrix<double> sparse = l.sparseView();
  const Eigen::SparseMatrix<double, Eigen::RowMajor> sparse_by_rows = sparse;
  const double a = truth.x[0] / 3, b = truth.x[1] / 2;
  for (const auto& mixture :
       {mixture_proportions(l, model), mixture_proportions(by_rows, model),
        mixture_proportions(sparse, model), mixture_proportions(sparse_by_rows, model)}) {
    CHECK(mixture.equal_components == std::vector<std::vector<Index>>{{0, 2, 4}, {1, 6}});
    CHECK(distance(mixture.x, vec({a, b, a, truth.x[2], a, 0, b})) < 1e-6);
    CHECK((mixture.x[0] == mixture.x[4] && mixture.support.size() == 6));
  }
  const auto favoured = mixture_proportions(MatrixXd{{1, 1}}, {.prior = vec({2, 4})});
  CHECK(distance(favoured.x, vec({0.25, 0.75})) < 1e-7);
}

TEST_CASE("among sparse logarithms an absent entry is impossible, and a stored 0 is certain") {
  Eigen::SparseMatrix<double> logs(3, 2);
  logs.insert(0, 0) = 0;
  logs.insert(1, 0) = -2000;
  CHECK_REFUSED("row 2: this observation is impossible", mixture_proportions(logs, {.log = true}));
  logs.insert(2, 1) = -1;
  const auto mixture = mixture_proportions(logs, {.log = true});
  CHECK(distance(mixture.x, vec({2.0 / 3, 1.0 / 3})) < 1e-7);
  CHECK(mixture.objective == Approx(2001 + std::log(27.0 / 4)).epsilon(1e-12));
}
