// The paper's claims, checked along real runs on random problems.

#include <set>

#include "barrierfw/correctors/full_correction.hpp"
#include "barrierfw/correctors/working_set_newton.hpp"
#include "barrierfw/solvers/iteration_bounds.hpp"
#include "barrierfw/steps/exact_line_search.hpp"
#include "solvers/random_problems.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

using namespace harness;

namespace {

struct StepTaken {
  double gap, local_norm, adaptive;
};

/// Notes G, D and the paper's α. `distortion` breaks the step on purpose.
struct RecordingStep {
  std::vector<StepTaken>* steps;
  bool exact = false;
  double distortion = 1;

  double operator()(Segment auto& segment) const {
    steps->push_back({segment.gap(), segment.local_norm(), AdaptiveStep{}(segment)});
    return distortion * (exact ? ExactLineSearch{}(segment) : steps->back().adaptive);
  }
};

/// The claims that one run contradicts. `best` is a much tighter solve, whose interval stands in
/// for F*: each claim gets the end of it that is in the claim's favour.
template <class P, class C = NoCorrector>
std::set<std::string> broken_claims(const P& problem, const Result<>& best, RecordingStep step,
                                    C corrector = C{}) {
  std::vector<StepTaken> steps;
  std::vector<double> values, gaps, duals;
  step.steps = &steps;
  for (const auto& at :
       iterates(problem, {.tolerance = 1e-5, .max_iterations = 60}, step, corrector)) {
    values.push_back(at.objective);
    gaps.push_back(at.gap);
    duals.push_back(dual_objective(problem, at.y));
  }

  std::set<std::string> broken;
  const auto claim = [&](const char* name, double left, double right) {
    if (!(left <= right + 1e-10)) broken.insert(name);
  };
  const double floor = best.objective - best.gap;
  const IterationBounds bounds = iteration_bounds(problem, std::max(values[0] - floor, 0.0));
  const double unit = bounds.unit, size = (bounds.theta + bounds.variation) / unit;
  double linear_steps = 0;
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const double g = steps[k].gap / unit, d = steps[k].local_norm / std::sqrt(unit);
    const double decrease = (values[k] - values[k + 1]) / unit;
    const double error = (values[k] - best.objective) / unit, next = error - decrease;
    claim("(2.4)", error, g);
    claim("(2.27)", d, g + size);
    if (steps[k].adaptive < 1) {
      claim("(2.35)", g / d - std::log1p(g / d), decrease);
    } else {
      claim("(2.46)", g / 2, decrease);
    }
    if (g > size) {
      ++linear_steps;
      claim("(2.11)", next, (1 - 1 / (5.3 * (bounds.initial_gap / unit + size))) * error);
    } else if (next > 0) {
      claim("(2.12)", error * next / (12 * size * size), decrease);
    }
    // The run has not yet reached any accuracy below its best so far, so the bounds must allow
    // that.
    const double least_gap = *std::min_element(gaps.data(), gaps.data() + k + 1);
    const auto count = static_cast<double>(k + 1);
    if (error > 1e-9) claim("(2.13)", count, bounds.to_objective_error(0.999 * error * unit));
    claim("(2.14)", count, bounds.to_gap(0.999 * least_gap));
    // d(y) comes from the conjugate here, not from the gap, and d* = −F*.
    const double dual_error = *std::min_element(duals.data(), duals.data() + k + 1) + floor;
    claim("d(y) - d* <= G", duals[k] + floor, gaps[k] * (1 + 1e-9));
    claim("weak duality", -duals[k], best.objective);
    if (dual_error > 1e-9) claim("(3.19)", count, bounds.to_gap(0.999 * dual_error));
  }
  claim("Theorem 1 (c)", linear_steps, bounds.linear_phase());
  return broken;
}

Result<> tight(const GeneralProblem& problem) {
  // A curved h converges slowly, and sometimes needs many more iterations than the others.
  const auto go_on = [](const Progress<>& at) { return at.iteration < 60 || at.gap > 1e-5; };
  return frank_wolfe(problem, {.tolerance = 1e-10, .observer = go_on}, ExactLineSearch{},
                     FullCorrection{});
}

const std::set<std::string> none;

}  // namespace

TEST_CASE("Theorem 1 holds with either step, and with a corrector", "[property]") {
  for (int seed = 0; seed < cases(72); ++seed) {
    CAPTURE(seed);
    const GeneralProblem problem = random_problem(seed);
    const Result<> best = tight(problem);
    REQUIRE(best.gap < 1e-4);
    REQUIRE(broken_claims(problem, best, {}) == none);
    REQUIRE(broken_claims(problem, best, {nullptr, true}) == none);
    REQUIRE(broken_claims(problem, best, {}, FullCorrection{}) == none);
  }
}

TEST_CASE("a broken step size contradicts the claims") {
  std::set<std::string> broken;
  for (int seed = 0; seed < 36; ++seed) {
    const GeneralProblem problem = random_problem(seed);
    broken.merge(broken_claims(problem, tight(problem), {nullptr, false, 1e-4}));
  }
  for (const char* name : {"(2.35)", "(2.46)", "(2.12)"}) CHECK(broken.contains(name));

  const MixtureProblem steep = mixture_problem(MatrixXd{{1, 1e-3, 1e-3, 1e-3}}, vec({1}));
  const Result<> best = frank_wolfe(steep, {}, ExactLineSearch{});
  broken = broken_claims(steep, best, {nullptr, false, 1e-4});
  CHECK(broken.contains("(2.11)"));
  CHECK(broken.contains("Theorem 1 (c)"));
}

TEST_CASE("designs obey the start bound (2.16) and Khachiyan's decrease (2.51)", "[property]") {
  for (int seed = 0; seed < cases(20); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index order = random.integer(2, 5), rows = order + random.integer(1, 30);
    const DesignProblem problem = design_problem(random.gaussians(rows, order));
    const Result<> best = frank_wolfe(problem, {}, ExactLineSearch{}, WorkingSetNewton{});
    REQUIRE(best.converged());
    REQUIRE(broken_claims(problem, best, {}) == none);
    REQUIRE(broken_claims(problem, best, {}, WorkingSetNewton{}) == none);

    const auto n = static_cast<double>(order);
    double promised = best.objective + n * std::log(static_cast<double>(rows) / n);
    for (const auto& at : iterates(problem, {.max_iterations = 30}, ExactLineSearch{})) {
      REQUIRE(at.objective <= promised + 1e-10);
      const double ratio = at.gap / (at.gap + n);
      promised = at.objective + ratio + std::log1p(-ratio);
    }
  }
}

TEST_CASE("Lemma 1 and Proposition 5 hold at every iterate", "[property]") {
  for (int seed = 0; seed < cases(36); ++seed) {
    CAPTURE(seed);
    const GeneralProblem problem = random_problem(seed);
    const AnyBarrier& f = problem.barrier;
    Random random(seed);
    VectorXd u(f.dimension()), cone(f.dimension());
    for (const auto& at : iterates(problem, {.max_iterations = 10})) {
      problem.op.apply(at.x, u);
      problem.op.apply(VectorXd(random.uniforms(at.x.size())), cone);
      const VectorXd w = cone - u * random.uniform(0, 5);
      const double theta = f.theta(), noise = 1e-9 * (theta + std::abs(at.y.dot(cone)));
      const auto square = [&](const VectorXd& v) { return std::pow(f.local_norm(u, v), 2); };
      REQUIRE(std::abs(at.y.dot(w)) <= std::sqrt(theta * square(w)) + noise);  // (P4)
      REQUIRE(std::sqrt(f.unit() * square(cone)) <= -at.y.dot(cone) + noise);  // (P5)
      REQUIRE(std::abs(at.y.dot(w) + (square(u + w) - square(u - w)) / 4) <=
              noise + 1e-9 * square(w));                // (P6)
      REQUIRE(std::abs(at.y.dot(u) + theta) <= noise);  // (P7)
      REQUIRE(theta / f.unit() >= 1);                   // (P8)
      REQUIRE(std::abs(dual_objective(problem, at.y) + objective(problem, at.x) - at.gap) <= noise);
    }
  }
}

TEST_CASE("the method is affine invariant", "[property]") {
  for (int seed = 0; seed < cases(10); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Options<> few{.tolerance = 1e-5, .max_iterations = 15};
    const MatrixXd t = random.uniforms(3, 3, -1, 1) + 4 * MatrixXd::Identity(3, 3);

    // In the space of u: other regressors that span the same model.
    const MatrixXd points = random.gaussians(12, 3);
    REQUIRE(distance(frank_wolfe(design_problem(points), few).x,
                     frank_wolfe(design_problem(detail::product(points, t)), few).x) < 1e-9);

    // In the space of x: x = Tz, so that A becomes AT, and each atom Tz becomes z.
    const MatrixXd a = random.uniforms(6, 3), z = random.uniforms(7, 3, 1, 2);
    const auto optimum = [&](const MatrixXd& matrix, const MatrixXd& atoms) {
      return frank_wolfe(GeneralProblem{AnyBarrier::of(LogSum{6}), MatrixOperator{matrix},
                                        AnyOracle::of(ConvexHull{atoms})},
                         few)
          .x;
    };
    REQUIRE(distance(optimum(a, detail::product(z, t.transpose())),
                     detail::product(t, optimum(detail::product(a, t), z))) < 1e-9);
  }
}

TEST_CASE("the iteration bounds are the formulas of Theorem 1") {
  const IterationBounds bounds{.theta = 3, .variation = 1, .initial_gap = 2};
  CHECK(bounds.linear_phase() == 98);  // ⌈5.3 · 6 · ln 21.2⌉
  CHECK(bounds.to_objective_error(0.25) == 98 + 672);
  CHECK(bounds.to_gap(0.25) == 98 + 1536);
  CHECK(IterationBounds{.theta = 3, .variation = 0, .initial_gap = 0.01}.to_objective_error(1) ==
        0);
  CHECK(IterationBounds{.theta = 1.5, .variation = 0.5, .initial_gap = 1, .unit = 0.5}.to_gap(
            0.125) == 98 + 1536);
}
