// Problems as a user composes them, on shares with a cap and rules: `solve` against the general
// corrector.
//
//   a.npy          a design's candidates, or the matrix of a log-sum
//   g.npy, b.npy   the rules Gx ≤ b
//   settings.txt   cap: the most that one share may be

#include "barrierfw/barriers/log_det.hpp"
#include "barrierfw/operators/outer_products.hpp"
#include "barrierfw/oracles/rules.hpp"
#include "barrierfw/solvers/frank_wolfe.hpp"
#include "barrierfw/solvers/solve.hpp"
#include "runner/measure.hpp"

namespace bench {
namespace {

/// Both times include the making of the polytope.
template <std::invocable<const Eigen::MatrixXd&, barrierfw::Polytope<>> Compose>
void add_both_methods(Cases& cases, const std::string& name, Compose compose) {
  for (const bool fast : {true, false}) {
    cases[name + (fast ? "_solve" : "_full")] = [=](const Task& task) {
      using namespace barrierfw;
      const Eigen::MatrixXd a = task.matrix();
      const Rules<> rules{task.matrix("g.npy"), task.matrix("b.npy")};
      const Eigen::VectorXd ones = Eigen::VectorXd::Ones(rules.g.cols());
      const double cap = task.setting("cap", 1);
      const Options<> options{.time_limit = task.time_limit};
      measure(task, [&] {
        const auto problem = compose(a, shares_under_rules(rules, 0 * ones, cap * ones));
        return fast ? solve(problem, options)
                    : frank_wolfe(problem, options, ExactLineSearch{}, FullCorrection{});
      });
    };
  }
}

}  // namespace

void add_composed_cases(Cases& cases) {
  using namespace barrierfw;
  add_both_methods(cases, "ruled_design", [](const Eigen::MatrixXd& a, Polytope<> set) {
    return Problem{LogDet{a.cols()}, OuterProducts{a}, std::move(set)};
  });
  add_both_methods(cases, "ruled_mixture", [](const Eigen::MatrixXd& a, Polytope<> set) {
    return Problem{LogSum{a.rows()}, MatrixOperator{a}, std::move(set)};
  });
}

}  // namespace bench
