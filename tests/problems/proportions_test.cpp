#include "instances/proportions.hpp"

#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"
#include "support/reference.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("Kelly's bet stakes p - q / b") {
  const double p = GENERATE(0.2, 0.6, 0.999), odds = 1.5;
  const auto kelly =
      growth_optimal_portfolio(MatrixXd{{1, 1 + odds}, {1, 0}}, {.probabilities = vec({p, 1 - p})});
  const double stake = std::max(0.0, p - (1 - p) / odds);
  CHECK(kelly.x[1] == Approx(stake).margin(1e-7).epsilon(0));
  CHECK(kelly.growth_rate ==
        Approx(p * std::log1p(odds * stake) + (1 - p) * std::log1p(-stake)).margin(1e-12));
}

TEST_CASE("rebalancing between cash and a stock that goes nowhere grows wealth") {
  const auto portfolio =
      growth_optimal_portfolio(MatrixXd{{1, 1}, {1, 2}, {1, 1}, {1, 2}, {1, 1}}, {.prices = true});
  CHECK(distance(portfolio.x, vec({0.5, 0.5})) < 1e-7);
  CHECK(portfolio.wealth == Approx(81.0 / 64));
}

TEST_CASE("disjoint components get their observed shares, however many") {
  const Index n = GENERATE(3, 700);
  const VectorXd counts = Random(1).uniforms(n, 1, 1, 50);
  const auto mixture = mixture_proportions(MatrixXd(MatrixXd::Identity(n, n)), {.weights = counts});
  CHECK(mixture.converged());
  CHECK(distance(mixture.x, counts / counts.sum()) < 1e-7);
}

TEST_CASE("dense, row-major and sparse likelihoods give one answer") {
  const MatrixXd l = Random(2).gaussians(300, GENERATE(20, 150)).cwiseMax(0.3).array() - 0.3 + 1e-3;
  const Eigen::SparseMatrix<double> sparse = l.sparseView();
  const MatrixXd transposed = l.transpose();
  const auto dense = mixture_proportions(l);
  for (const auto& other :
       {mixture_proportions(sparse), mixture_proportions(transposed.transpose())}) {
    CHECK(other.converged());
    CHECK(std::abs(other.objective - dense.objective) <= 300 * 1e-8);
  }
}

TEST_CASE("a tall mixture keeps the component that only one row needs") {
  MatrixXd l = Random(3).uniforms(9000, 6);
  l.col(5).setZero();
  l.row(4321) << 0, 0, 0, 0, 0, 1;
  const auto mixture = mixture_proportions(l);
  CHECK(mixture.converged());
  CHECK(mixture.x[5] == Approx(1.0 / 9000));
  CHECK(reference::mixture(l, VectorXd::Ones(9000), mixture.x).gap <=
        mixture.gap + mixture.rounding);
}

TEST_CASE("a stratified sample gives each stratum its due") {
  const VectorXd keys = Random(5).uniforms(5000, 1, 0, 4).array().ceil().cube();
  const VectorXd chances = detail::sampling_chances(keys, 2000.0);
  CHECK(chances.sum() == Approx(2000).epsilon(0.02));
  CHECK(chances.maxCoeff() == 1);
  const VectorXd drawn = detail::gather(keys, detail::stratified_sample(chances, keys));
  for (const double key : {1, 8, 27, 64}) {
    const double due = (keys.array() == key).select(chances, 0).sum();
    CHECK(std::abs(static_cast<double>((drawn.array() == key).count()) - due) <= 0.5);
  }
}

TEST_CASE("a tall mixture with heavy tails starts beside its optimum") {
  Random random(6);
  const Eigen::ArrayXd seen =
      random.gaussians(20'000).array() / random.uniforms(20'000).array().sqrt();
  MatrixXd l(20'000, 16);
  for (Index i = 0; i < l.cols(); ++i) {
    const double width = std::pow(1.5, i);
    l.col(i) = (-(seen / width).square() / 2).exp() / width;
  }
  const auto start = mixture_proportions(l, {.max_iterations = 0});
  const auto best = mixture_proportions(l);
  // A plain sample of s rows errs by about (k − 1) m / 2s, which is over 30 here.
  CHECK(start.objective - (best.objective - best.gap) < 0.3);
  CHECK(best.converged());

  // Stored by rows, it gets there without a round of the corrector, and so without a copy.
  const Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> rows = l;
  for (const double tolerance : {1e-5, 1e-8}) {
    const auto refined = mixture_proportions(rows, {.tolerance = tolerance});
    CHECK(refined.iterations == 0);
    CHECK(reference::mixture(l, VectorXd::Ones(l.rows()), refined.x).gap <= tolerance * 20'000);
  }
  CHECK(mixture_proportions(rows, {.tolerance = 1e-13}).converged());
}

TEST_CASE("log-likelihoods of any depth shift only the objective") {
  const MatrixXd l = Random(4).uniforms(20, 4);
  const auto plain = mixture_proportions(l);
  const auto deep = mixture_proportions(MatrixXd(l.array().log() - 5000), {.log = true});
  CHECK(distance(deep.x, plain.x) < 1e-6);
  CHECK(deep.objective == Approx(plain.objective + 20 * 5000).epsilon(1e-12));
}

TEST_CASE("an impossible row of weight 0 does no harm") {
  const auto mixture =
      mixture_proportions(MatrixXd{{1, 0}, {0, 0}, {0, 1}}, {.weights = vec({1, 0, 3})});
  CHECK(distance(mixture.x, vec({0.25, 0.75})) < 1e-7);
}

TEST_CASE("bad mixtures and markets are refused") {
  const MatrixXd good{{1, 2}, {2, 1}};
  CHECK_REFUSED("likelihoods: it is empty", mixture_proportions(MatrixXd(3, 0)));
  CHECK_REFUSED("row 1, column 0: the value is NaN",
                mixture_proportions(MatrixXd{{1, 2}, {NAN, 1}}));
  CHECK_REFUSED("row 0, column 1: the value -2 is negative",
                mixture_proportions(MatrixXd{{1, -2}}));
  CHECK_REFUSED("the value is infinite", mixture_proportions(MatrixXd{{1, HUGE_VAL}}));
  CHECK_REFUSED("row 1: this observation is impossible",
                mixture_proportions(MatrixXd{{1, 2}, {0, 0}}));
  CHECK_REFUSED("row 0: this observation is impossible",
                mixture_proportions(MatrixXd{{-HUGE_VAL}}, {.log = true}));
  CHECK_REFUSED("weights: it has 3 entries but needs 2",
                mixture_proportions(good, {.weights = vec({1, 1, 1})}));
  CHECK_REFUSED("probabilities, row 1",
                growth_optimal_portfolio(good, {.probabilities = vec({1, -1})}));
  CHECK_REFUSED("makes no period", growth_optimal_portfolio(MatrixXd{{1, 2}}, {.prices = true}));
  CHECK_REFUSED("row 0, column 1: the return",
                growth_optimal_portfolio(MatrixXd{{1, 0}, {1, 1}}, {.prices = true}));
}

TEST_CASE("a start on a component that explains next to nothing is left behind") {
  for (const double faint : {1e-10, 1e-20, 1e-30, 1e-40, 1e-60}) {
    const MatrixXd likelihoods{{faint, 1, 0.1}, {3 * faint, 0.1, 1}};
    const auto mixture =
        mixture_proportions(likelihoods, {.max_iterations = 20, .start = vec({1, 0, 0})});
    CHECK(mixture.converged());
    CHECK(distance(mixture.x, vec({0, 0.5, 0.5})) < 1e-7);
  }
}
