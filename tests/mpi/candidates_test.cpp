// The jobs whose candidates are shared out.

#include <Eigen/LU>

#include "instances/designs.hpp"
#include "mpi/thread_ranks.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

DesignResult<> design_on(const Seat& seat, const MatrixXd& points, Criterion criterion,
                         DesignModel<> model, Options<> options = {}) {
  model.costs = seat.of(model.costs);
  model.fixed = seat.of(model.fixed);
  options.start = seat.of(options.start);
  options.ranks = seat.ranks;
  return optimal_design(seat.of(points), criterion, model, options);
}

}  // namespace

TEST_CASE("designs on ranks agree with one process", "[property]") {
  for (int seed = 0; seed < cases(60); ++seed) {
    Random random(seed);
    const Index rows = random.integer(12, random.chance(0.5) ? 30 : 700);
    MatrixXd points = random.gaussians(rows, random.integer(1, 3));
    // Most ranks do not span on their own.
    if (random.chance(0.3)) points.col(0).head(rows - 2).setZero();
    DesignModel<> model{.intercept = random.chance(0.5)};
    if (seed % 4 == 1) model.max_share = random.uniform(1.5, 6) / static_cast<double>(rows);
    if (seed % 4 == 2) {
      model.costs = random.uniforms(rows, 1, -0.01, 1).cwiseMax(0);
      model.budget = random.uniform(0.05, 0.4) * model.costs.sum();
    }
    const auto criterion = static_cast<Criterion>(random.integer(0, 2));
    const auto fit = [&](const Seat& seat) { return design_on(seat, points, criterion, model); };
    const Split split = random_split(random, rows);
    CAPTURE(seed, split);
    const auto results = on_ranks(split, fit);
    check_agreement(results, fit({{}, 0, rows}));
    CHECK(results[0].converged());

    // One process, started at the ranks' answer, finds the same objective and the same gap.
    const auto there = design_on({{}, 0, rows}, points, criterion, model,
                                 {.max_iterations = 0, .start = joined(results, &Result<>::x)});
    CHECK(there.objective == Approx(results[0].objective).margin(1e-11));
    CHECK(there.gap == Approx(results[0].gap).margin(1e-11));
  }
}

TEST_CASE("a design that is cut short has the gap of all the candidates") {
  const MatrixXd points = Random(1).gaussians(3000, 4);
  const VectorXd even = VectorXd::Constant(3000, 1.0 / 3000);
  for (const Options<>& options :
       {Options<>{.max_iterations = 0}, Options<>{.max_iterations = 1}, Options<>{.time_limit = 0},
        Options<>{.max_iterations = 0, .start = even},
        Options<>{.max_iterations = 20, .method = Method::adaptive}}) {
    const auto results = on_ranks({1000, 0, 2000}, [&](const Seat& seat) {
      return design_on(seat, points, Criterion::D, {}, options);
    });
    const VectorXd x = joined(results, &Result<>::x);
    const MatrixXd m = points.transpose() * x.asDiagonal() * points;
    const double leverage = (points * m.inverse()).cwiseProduct(points).rowwise().sum().maxCoeff();
    CHECK(results[1].status ==
          (options.time_limit == 0 ? Status::time_limit : Status::iteration_limit));
    CHECK(results[1].objective == Approx(-std::log(m.determinant())).margin(1e-10));
    CHECK(results[1].gap == Approx(leverage - 4).epsilon(1e-10));
  }
}

TEST_CASE("whole runs on ranks keep the fixed ones, and are those of a known optimum") {
  // A quadratic on a line has a third of its runs at each end and in the middle.
  MatrixXd points(401, 2);
  points.col(0).setLinSpaced(-1, 1);
  points.col(1) = points.col(0).cwiseAbs2();
  DesignModel<> model{.intercept = true, .runs = 9, .fixed = 2 * VectorXd::Unit(401, 200)};
  const auto fit = [&](const Seat& seat) { return design_on(seat, points, Criterion::D, model); };
  const auto results = on_ranks({150, 0, 251}, fit);
  const VectorXd x = joined(results, &Result<>::x);
  CHECK((x[0] == 3 && x[200] == 3 && x[400] == 3 && x.sum() == 9));
  CHECK(results[2].support == std::vector<Index>{50, 250});
  CHECK(results[1].efficiency == Approx(1));

  model = {.intercept = true, .runs = 300, .repeats = false, .effort = 0};
  const auto distinct = on_ranks({1, 400}, fit);
  check_agreement(distinct, fit({{}, 0, 401}));
  CHECK(joined(distinct, &Result<>::x).maxCoeff() == 1);
  CHECK(joined(distinct, &Result<>::x).sum() == 300);
}

TEST_CASE("an ellipsoid on ranks holds every rank's points", "[property]") {
  for (int seed = 0; seed < cases(30); ++seed) {
    Random random(seed);
    const Index rows = random.integer(5, 600);
    const MatrixXd points = random.gaussians(rows, random.integer(1, 4)).array() + 1000;
    const Index most = random.chance(0.3) ? 0 : 1000;
    const auto fit = [&](const Seat& seat) {
      return enclosing_ellipsoid(seat.of(points), {.max_iterations = most, .ranks = seat.ranks});
    };
    const Split split = random_split(random, rows);
    CAPTURE(seed, split);
    const auto results = on_ranks(split, fit);
    const EllipsoidResult<> alone = fit({{}, 0, rows}), &last = results.back();
    check_agreement(results, alone);
    CHECK(last.log_volume - last.log_volume_gap <= alone.log_volume + 1e-9);
    CHECK(last.shape == results[0].shape);
    const MatrixXd centred = points.rowwise() - last.center.transpose();
    CHECK((centred * last.shape).cwiseProduct(centred).rowwise().sum().maxCoeff() <= 1);
  }
}
