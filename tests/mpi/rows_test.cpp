// The jobs whose rows are shared out, against one process and against sums written out here.

#include "barrierfw/barriers/shared_barrier.hpp"
#include "instances/imaging.hpp"
#include "instances/proportions.hpp"
#include "mpi/thread_ranks.hpp"
#include "support/harness.hpp"

#ifdef BARRIERFW_WITH_CLP
#include "instances/portfolio_rules.hpp"
#endif

namespace {

using namespace barrierfw;
using namespace harness;

/// The ranks converged to one point, as one process does.
template <class R>
void check_same_answer(const std::vector<R>& results, const R& alone) {
  check_agreement(results, alone);
  CHECK(results[0].status == alone.status);
  for (const R& r : results) CHECK(r.x == results[0].x);
  CHECK(joined(results, &R::y).size() == alone.y.size());
}

/// Normal densities of sorted observations, so that no rank's rows are typical of the whole.
MatrixXd sorted_densities(Random& random, Index rows, Index components) {
  VectorXd seen = random.gaussians(rows) + 3 * random.uniforms(rows).array().round().matrix();
  std::sort(seen.begin(), seen.end());
  const VectorXd means = VectorXd::LinSpaced(components, -2, 5);
  return (-(seen.replicate(1, components).rowwise() - means.transpose()).array().square() / 2)
      .exp();
}

}  // namespace

TEST_CASE("mixtures on ranks agree with one process", "[property]") {
  for (int seed = 0; seed < cases(120); ++seed) {
    Random random(seed);
    const Index rows = random.integer(1, 60), components = random.integer(1, 12);
    MatrixXd data = random.uniforms(rows, components, 0.01, 1).array().cube();
    if (random.chance(0.3)) data.col(components - 1) = data.col(0);
    if (random.chance(0.3)) data(random.integer(0, rows - 1), 0) *= 1.5;  // Equal but on one rank.
    if (random.chance(0.2)) data.row(0) *= 1e-300;                        // Scaled on one rank.
    MixtureModel<> model{.log = random.chance(0.2)};
    if (model.log) data = data.array().log();
    if (random.chance(0.2)) model.prior = random.uniforms(components, 1, 1, 3);
    if (random.chance(0.5)) {
      model.weights = random.uniforms(rows, 1, 0.1, 4);
      model.weights.head(random.integer(0, rows - 1)).setZero();
    }
    const bool sparse = random.chance(0.3);
    const auto fit = [&](const Seat& seat) {
      MixtureModel<> own = model;
      own.weights = seat.of(model.weights);
      const MatrixXd part = seat.of(data);
      return sparse ? mixture_proportions(Eigen::SparseMatrix<double>(part.sparseView(0, 0)), own,
                                          {.ranks = seat.ranks})
                    : mixture_proportions(part, own, {.ranks = seat.ranks});
    };
    const Split split = random_split(random, rows);
    CAPTURE(seed, split);
    const auto results = on_ranks(split, fit);
    const MixtureResult<> alone = fit({{}, 0, rows});
    check_same_answer(results, alone);
    CHECK(results.back().equal_components == alone.equal_components);
  }
}

TEST_CASE("a tall mixture's gap covers all ranks, and its messages do not grow", "[large]") {
  Random random(1);
  std::vector<Traffic> traffic;
  for (const Index rows : {20'000, 400'000}) {
    const MatrixXd data = sorted_densities(random, rows, 20);
    const auto results = on_ranks({rows / 4, 0, rows - rows / 4}, [&](const Seat& seat) {
      MixtureResult<> result = mixture_proportions(seat.of(data), {.ranks = seat.ranks});
      if (seat.ranks.rank() == 0) traffic.push_back(seat.ranks.traffic());
      return result;
    });
    check_same_answer(results, mixture_proportions(data));
    const VectorXd u = data * results[0].x;
    const double gap = (data.transpose() * u.cwiseInverse()).maxCoeff() - static_cast<double>(rows);
    CHECK(results[0].objective == Approx(-u.array().log().sum()).epsilon(1e-12));
    CHECK(results[0].gap == Approx(gap).margin(1e-11 * static_cast<double>(rows)));
    CHECK(distance(joined(results, &MixtureResult<>::y).cwiseProduct(u), -VectorXd::Ones(rows)) <
          1e-12);
  }
  // Twenty times the rows. The counts vary with the number of Newton steps.
  CHECK(traffic[1].messages < 2 * traffic[0].messages);
  CHECK(traffic[1].bytes < 2 * traffic[0].bytes);
}

TEST_CASE("ranks that store a tall mixture by rows refine its sample together", "[large]") {
  Random random(2);
  const MatrixXd data = sorted_densities(random, 40'000, 20);
  const bool all_alike = GENERATE(true, false);
  const auto results = on_ranks({10'000, 0, 30'000}, [&](const Seat& seat) {
    const Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> rows =
        seat.of(data);
    if (all_alike || seat.ranks.rank() > 0) return mixture_proportions(rows, {.ranks = seat.ranks});
    return mixture_proportions(seat.of(data), {.ranks = seat.ranks});
  });
  check_same_answer(results, mixture_proportions(data));
}

TEST_CASE("the plain methods take the same steps on ranks") {
  const MatrixXd data = Random(2).uniforms(50, 8);
  for (const Method method : {Method::adaptive, Method::exact, Method::mirror}) {
    const auto fit = [&](const Seat& seat) {
      return mixture_proportions(seat.of(data),
                                 {.max_iterations = 10, .method = method, .ranks = seat.ranks});
    };
    CHECK(distance(on_ranks({20, 0, 30}, fit)[1].x, fit({{}, 0, 50}).x) < 1e-10);
  }
}

TEST_CASE("portfolios on ranks agree with one process", "[property]") {
  for (int seed = 0; seed < cases(120); ++seed) {
    Random random(seed);
    const Index rows = random.integer(6, 30), assets = random.integer(3, 7);
    MatrixXd data = random.uniforms(rows, assets, 0.7, 1.4);
    PortfolioModel<> model{.prices = random.chance(0.5), .complete_rows = random.chance(0.4)};
    for (int gap = 0; model.complete_rows && gap < 4; ++gap)
      data(random.integer(0, rows - 1), 0) = std::nan("");
    if (random.chance(0.3)) model.cash_rate = 0.03;
    if (random.chance(0.3)) model.max_share = 0.5;
    if (random.chance(0.3)) model.min_share = -0.2;
    if (random.chance(0.4) && !(model.prices && model.complete_rows))
      model.probabilities = random.uniforms(rows);
    const auto fit = [&](const Seat& seat) {
      PortfolioModel<> own = model;
      own.probabilities = seat.of(model.probabilities);
      if (model.prices && own.probabilities.size() > 0 && seat.first + seat.count == rows)
        own.probabilities.conservativeResize(seat.count - 1);  // No period begins at the last row.
      return growth_optimal_portfolio(seat.of(data), own, {.ranks = seat.ranks});
    };
    const Split split = random_split(random, rows);
    CAPTURE(seed, split);
    check_same_answer(on_ranks(split, fit), fit({{}, 0, rows}));
  }
}

#ifdef BARRIERFW_WITH_CLP
TEST_CASE("ranks find a portfolio under rules that ruin most") {
  // The rule forces a short sale of the first asset, which triples in a period of the last rank.
  MatrixXd data = Random(3).uniforms(12, 3, 0.9, 1.1);
  data.row(11) << 3, 0.1, 1.9;
  const Rules<> rules{MatrixXd{{1, 0, 0}}, vec({-1})};
  const auto fit = [&](const Seat& seat) {
    return growth_optimal_portfolio(seat.of(data), rules, {.min_share = -2}, {.ranks = seat.ranks});
  };
  check_same_answer(on_ranks({7, 0, 5}, fit), fit({{}, 0, 12}));
}
#endif

TEST_CASE("PET on ranks agrees with one process, under each prior", "[property]") {
  for (int seed = 0; seed < cases(40); ++seed) {
    Random random(seed);
    const Index bins = random.integer(20, 60);
    const MatrixXd system = (random.uniforms(bins, 12).array() - 0.5).max(0) +
                            MatrixXd::Identity(12, 12).replicate(5, 1).topRows(bins).array();
    VectorXd counts = random.uniforms(bins, 1, -10, 40).cwiseMax(0).array().round();
    if (random.chance(0.3)) counts[0] = std::nan("");
    VectorXd background = VectorXd::Zero(bins), mask = VectorXd::Zero(bins);
    if (random.chance(0.4)) background.tail(5).setConstant(2);
    if (random.chance(0.4)) mask.tail(3).setOnes();
    const auto prior = static_cast<Prior>(seed % 4);
    const auto fit = [&](const Seat& seat) {
      const PetModel<> model{.prior = prior,
                             .lambda = prior == Prior::none ? 0 : 0.2,
                             .background = seat.of(background),
                             .mask = seat.of(mask).array() > 0,
                             .shape = {3, 4}};
      return pet_reconstruction(Eigen::SparseMatrix<double>(seat.of(system).sparseView()),
                                seat.of(counts), model, {.tolerance = 1e-6, .ranks = seat.ranks});
    };
    const Split split = random_split(random, bins);
    CAPTURE(seed, split);
    const auto results = on_ranks(split, fit);
    const PetResult<> alone = fit({{}, 0, bins});
    check_same_answer(results, alone);
    CHECK(results.back().missing == alone.missing);
    CHECK(distance(results.back().sensitivity, alone.sensitivity) < 1e-12);
  }
}

TEST_CASE("ranks hide the counts that one process hides, and choose its lambda", "[large]") {
  Random random(4);
  const MatrixXd system = (random.uniforms(300, 36).array() - 0.8).max(0);
  const VectorXd means = system * VectorXd::LinSpaced(36, 10, 80);
  const VectorXd counts =
      (means + means.cwiseSqrt().cwiseProduct(random.gaussians(300))).cwiseMax(0).array().round();
  const auto fit = [&](const Seat& seat) {
    return pet_reconstruction(Eigen::SparseMatrix<double>(seat.of(system).sparseView()),
                              seat.of(counts), {.prior = Prior::smooth, .shape = {6, 6}},
                              {.ranks = seat.ranks});
  };
  const auto results = on_ranks({100, 0, 200}, fit);
  const PetResult<> alone = fit({{}, 0, 300});
  CHECK(results[1].lambda == alone.lambda);
  check_same_answer(results, alone);
}

TEST_CASE("a composed problem takes the ranks in its barrier") {
  const MatrixXd data = Random(5).uniforms(40, 6);
  const MixtureResult<> alone = mixture_proportions(data);
  const auto declared = on_ranks({15, 0, 25}, [&](const Seat& seat) {
    return solve(Problem{LogSum{VectorXd::Ones(seat.count), seat.ranks},
                         MatrixOperator{seat.of(data)}, Simplex{6}});
  });
  check_same_answer<Result<>>(declared, alone);
  const auto general = on_ranks({15, 1, 24}, [&](const Seat& seat) {
    return solve(Problem{SharedBarrier{LogSum{seat.count}, seat.ranks},
                         MatrixOperator{seat.of(data)}, Simplex{6}});
  });
  check_same_answer<Result<>>(general, alone);
}
