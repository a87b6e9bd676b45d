// Designs, ellipsoids, mixtures and portfolios; their kernels; and the machine's own rates.

#include "instances/designs.hpp"
#include "instances/portfolio_rules.hpp"
#include "runner/away_steps.hpp"
#include "runner/measure.hpp"

namespace bench {
namespace {

void add_kernels(Cases& cases) {
  cases["adjoint"] = [](const Task& task) {
    const Eigen::MatrixXd a = task.matrix();
    const barrierfw::MatrixOperator op{a};
    const Eigen::VectorXd r = Eigen::VectorXd::Ones(a.rows());
    Eigen::VectorXd g(a.cols());
    report_kernel([&] { op.adjoint(r, g); });
  };
  // The yardstick for `adjoint`: the same bytes, read once by the simplest loop there is.
  cases["read"] = [](const Task& task) {
    const Eigen::MatrixXd a = task.matrix();
    volatile double sink = 0;
    report_kernel([&] { sink = a.sum(); });
  };
  // The yardstick for growth: the same loop, over so many `bytes`.
  cases["sweep"] = [](const Task& task) {
    const auto count = static_cast<Eigen::Index>(task.setting("bytes", 8) / 8);
    const Eigen::MatrixXd a = Eigen::MatrixXd::Ones(count, 1);
    volatile double sink = 0;
    report_kernel([&] { sink = a.sum(); });
  };
  cases["leverages"] = [](const Task& task) {
    const Eigen::MatrixXd a = task.matrix();
    const barrierfw::OuterProducts op{a};
    const Eigen::MatrixXd w =
        Eigen::MatrixXd::Identity(a.cols(), barrierfw::detail::padded(a.cols(), 2));
    Eigen::VectorXd out(a.rows());
    report_kernel([&] { op.features().leverages(w, out); });
  };
  // The yardstick for `leverages`: Eigen's product of two square matrices of order 1,000.
  cases["gemm"] = [](const Task& /*task*/) {
    const Eigen::MatrixXd a = Eigen::MatrixXd::Ones(1000, 1000);
    Eigen::MatrixXd out;
    report_kernel([&] { barrierfw::detail::multiply(a, a, out); });
  };
  cases["csv"] = [](const Task& task) {
    report_kernel([&] { static_cast<void>(task.table("a.csv")); });
  };
}

/// A design by one criterion, in whole runs if the settings have a number of `runs`.
void measure_design(const Task& task, barrierfw::Criterion criterion) {
  const Eigen::MatrixXd a = task.matrix();
  barrierfw::DesignModel<> model{.repeats = task.setting("repeats", 1) != 0};
  if (const double runs = task.setting("runs", 0); runs > 0)
    model.runs = static_cast<Eigen::Index>(runs);
  measure(task, [&] {
    return barrierfw::optimal_design(a, criterion, model, {.time_limit = task.time_limit});
  });
}

void measure_away_steps(const Task& task, const Eigen::MatrixXd& a) {
  measure(task, [&] { return AwaySteps(a).solve(1e-8, task.time_limit); });
}

}  // namespace

void add_tabular_cases(Cases& cases) {
  const auto on_matrix = [](auto solve) {
    return [solve](const Task& task) {
      const barrierfw::Options<> options{.time_limit = task.time_limit};
      task.with_dense([&](const auto& a) { measure(task, [&] { return solve(a, options); }); });
    };
  };
  using namespace barrierfw;
  cases["design"] = on_matrix([](auto& a, auto& options) { return d_optimal_design(a, options); });
  cases["design_d"] = [](const Task& task) { measure_design(task, Criterion::D); };
  cases["design_a"] = [](const Task& task) { measure_design(task, Criterion::A); };
  cases["design_i"] = [](const Task& task) { measure_design(task, Criterion::I); };
  cases["ellipsoid"] =
      on_matrix([](auto& a, auto& options) { return enclosing_ellipsoid(a, options); });
  cases["mixture"] =
      on_matrix([](auto& a, auto& options) { return mixture_proportions(a, options); });
  cases["portfolio"] =
      on_matrix([](auto& a, auto& options) { return growth_optimal_portfolio(a, options); });
  cases["sparse_mixture"] = [](const Task& task) {
    const MixtureModel<> model{.weights = task.matrix("b.npy")};
    task.with_sparse([&](const auto& a) {
      measure(task, [&] { return mixture_proportions(a, model, {.time_limit = task.time_limit}); });
    });
  };
  cases["limited_portfolio"] = [](const Task& task) {
    const Eigen::MatrixXd b = task.matrix("b.npy");
    const Rules<> rules{b.leftCols(b.cols() - 1), b.col(b.cols() - 1)};
    const PortfolioModel<> model{.max_share = task.setting("max_share", 1)};
    task.with_dense([&](const auto& a) {
      measure(task, [&] { return growth_optimal_portfolio(a, rules, model); });
    });
  };
  cases["away_steps"] = [](const Task& task) { measure_away_steps(task, task.matrix()); };
  // The least ellipsoid is the design for the points with a constant beside them.
  cases["lifted_away_steps"] = [](const Task& task) {
    const Eigen::MatrixXd points = task.matrix();
    Eigen::MatrixXd lifted = Eigen::MatrixXd::Ones(points.rows(), points.cols() + 1);
    lifted.leftCols(points.cols()) = points;
    measure_away_steps(task, lifted);
  };
  add_kernels(cases);
}

}  // namespace bench
