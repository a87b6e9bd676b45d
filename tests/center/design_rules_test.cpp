#include "instances/design_rules.hpp"
#include "support/catch.hpp"
#include "support/designs.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("a rule moves a design's weight as the closed form says") {
  // With the centre held to 0.2, every criterion shares the rest between the two ends.
  const Criterion criterion = GENERATE(Criterion::D, Criterion::A, Criterion::I);
  const MatrixXd points = factorial(Terms::quadratic, 1, 3);
  const Rules<> rules{MatrixXd{{0, 1, 0}}, vec({0.2})};
  const auto design = optimal_design(points, criterion, rules);
  CHECK((design.converged() && distance(design.x, vec({0.4, 0.2, 0.4})) < 1e-7));
  CHECK(distance(optimal_design(points, criterion, rules, {.runs = 10}).x, vec({4, 2, 4})) == 0);
  const auto judged = judge_design(points, {.counts = vec({2, 1, 2})}, rules);
  CHECK(distance(vec({judged.d, judged.a, judged.i}), vec({1, 1, 1})) < 1e-7);
}

TEST_CASE("whole runs under rules match brute force on small cases", "[property][large]") {
  for (int seed = 0; seed < cases(60); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const MatrixXd points = random.gaussians(7, 3);
    const auto criterion = static_cast<Criterion>(seed % 3);
    const DesignModel<> model{.runs = 6, .max_share = 0.5};
    // Exactly a third of the runs go to the first three candidates, and the mean cost is limited.
    Rules<> rules{MatrixXd::Zero(3, 7), vec({1.0 / 3, -1.0 / 3, 0})};
    rules.g.row(0).head(3).setOnes();
    rules.g.row(1) = -rules.g.row(0);
    rules.g.row(2) = random.uniforms(1, 7);
    rules.b[2] = rules.g.row(2).dot(vec({1, 1, 0, 1, 1, 1, 1})) / 6;
    const auto obeys = [&](const VectorXd& counts) {
      return (rules.g * counts / 6 - rules.b).maxCoeff() < 1e-12;
    };
    const auto design = optimal_design(points, criterion, rules, model);
    CHECK((design.converged() && obeys(design.x)));
    const double best = best_by_enumeration(points, criterion, model, obeys, VectorXd::Zero(7));
    CHECK(design.objective == Approx(best).margin(1e-10).epsilon(0));
  }
}

TEST_CASE("rules that no design satisfies are refused by name") {
  const MatrixXd points = factorial(Terms::quadratic, 1, 3);
  const auto under = [&](const MatrixXd& g, const VectorXd& b, const DesignModel<>& model) {
    return optimal_design(points, Criterion::D, Rules<>{g, b}, model);
  };
  CHECK_REFUSED("rules: no shares", under(MatrixXd{{1, 1, 1}}, vec({0.9}), {}));
  CHECK_REFUSED("rules: no design that obeys them determines",
                under(MatrixXd{{0, 1, 0}}, vec({0}), {}));
  CHECK_REFUSED("rules: no 4 whole runs", under(MatrixXd{{0, 1, 0}}, vec({0.2}), {.runs = 4}));
  CHECK_REFUSED("rules: each has 2 coefficients", under(MatrixXd{{0, 1}}, vec({0.2}), {}));
  CHECK_REFUSED("not a budgeted design",
                under(MatrixXd{{0, 1, 0}}, vec({0.2}), {.costs = vec({1, 1, 1}), .budget = 2}));
}

TEST_CASE("the design program reads rules by candidate or by level") {
  const Scratch scratch;
  const auto with = [&](const std::string& rules) {
    scratch.write("rules.csv", rules);
    return run("design --factor t=-1,1 --factor pan=steel,glass --runs 8 --rules rules.csv --json",
               scratch.folder());
  };
  const std::vector<double> quarter{3, 1, 3, 1};
  CHECK(with("0,1,0,1,0.25\n").numbers("x") == quarter);
  CHECK(with("pan=glass,t=1,limit\n1,0,0.25\n0,1,0.5\n").numbers("x") == quarter);
  check_refused(with("pan=wood,limit\n1,0.25\n"), "no candidate has the level pan=wood");
  check_refused(with("pan=glass,t=1\n1,0.25\n"), "the last column must hold the limits");
  check_refused(with("pan=glass,pan=steel,limit\n1,1,0.5\n"), "rules.csv: no shares");
}
