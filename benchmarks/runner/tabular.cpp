// Designs, ellipsoids, mixtures and portfolios; their kernels; and the machine's own rates.

#include "instances/designs.hpp"
#include "instances/portfolio_rules.hpp"
#include "runner/away_steps.hpp"
#include "runner/measure.hpp"
#include "support/files/sparse.hpp"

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

}  // namespace

void add_tabular_cases(Cases& cases) {
  const auto on_matrix = [](auto solve) {
    return [solve](const Task& task) {
      const Eigen::MatrixXd a = task.matrix();
      measure(task, [&] { return solve(a, barrierfw::Options<>{.time_limit = task.time_limit}); });
    };
  };
  using Data = const Eigen::MatrixXd&;
  using Options = const barrierfw::Options<>&;
  cases["design"] = on_matrix([](Data a, Options o) { return barrierfw::d_optimal_design(a, o); });
  cases["design_d"] = [](const Task& task) { measure_design(task, barrierfw::Criterion::D); };
  cases["design_a"] = [](const Task& task) { measure_design(task, barrierfw::Criterion::A); };
  cases["design_i"] = [](const Task& task) { measure_design(task, barrierfw::Criterion::I); };
  cases["ellipsoid"] =
      on_matrix([](Data a, Options o) { return barrierfw::enclosing_ellipsoid(a, o); });
  cases["mixture"] =
      on_matrix([](Data a, Options o) { return barrierfw::mixture_proportions(a, o); });
  cases["portfolio"] =
      on_matrix([](Data a, Options o) { return barrierfw::growth_optimal_portfolio(a, o); });
  cases["away_steps"] =
      on_matrix([](Data a, Options o) { return AwaySteps(a).solve(1e-8, o.time_limit); });
  cases["mixture_by_rows"] = [](const Task& task) {
    const files::Table a = task.table("a.npy");
    measure(task, [&] { return barrierfw::mixture_proportions(a.values()); });
  };
  cases["sparse_mixture"] = [](const Task& task) {
    const files::SparseTable a = files::read_sparse(task.folder / "a.mtx");
    const barrierfw::MixtureModel<> model{.weights = task.matrix("b.npy")};
    measure(task, [&] { return barrierfw::mixture_proportions(a.matrix, model); });
  };
  cases["limited_portfolio"] = [](const Task& task) {
    const Eigen::MatrixXd a = task.matrix(), b = task.matrix("b.npy");
    const barrierfw::Rules<> rules{b.leftCols(a.cols()), b.col(a.cols())};
    const barrierfw::PortfolioModel<> model{.max_share = task.setting("max_share", 1)};
    measure(task, [&] { return barrierfw::growth_optimal_portfolio(a, rules, model); });
  };
  add_kernels(cases);
}

}  // namespace bench
