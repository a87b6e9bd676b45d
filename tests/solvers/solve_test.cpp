#include "barrierfw/solvers/solve.hpp"

#include "barrierfw/operators/with_offset.hpp"
#include "solvers/random_problems.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

using namespace harness;

namespace {

/// A user's own parts, with no member beyond what the concepts and the tags ask for.
struct OwnLikelihood {
  using Scalar = double;
  using Structure = Declares<OwnLikelihood, tag::Separable>;
  LogSum<> f;

  const VectorXd& weights() const { return f.weights(); }
  Index dimension() const { return f.dimension(); }
  double theta() const { return f.theta(); }
  double value(const VectorXd& u) const { return f.value(u); }
  void gradient(const VectorXd& u, VectorXd& y) const { f.gradient(u, y); }
  double local_norm(const VectorXd& u, const VectorXd& w) const { return f.local_norm(u, w); }
};

struct OwnColumns {
  using Scalar = double;
  using Structure = Declares<OwnColumns, tag::ColumnAccess>;
  DenseOperator<> a;
  int* columns_read;

  Index rows() const { return a.rows(); }
  Index cols() const { return a.cols(); }
  void apply(const VectorXd& x, VectorXd& u) const { a.apply(x, u); }
  void adjoint(const VectorXd& y, VectorXd& g) const { a.adjoint(y, g); }
  void column(Index i, Eigen::Ref<VectorXd> out) const {
    ++*columns_read;
    a.column(i, out);
  }
};

/// Checks what a corrector is shown against the problem itself.
struct Reader {
  int* calls;

  template <class I>
  bool correct(const I& iterate, VectorXd& x) {
    auto& problem = iterate.problem();
    VectorXd u(problem.op.rows()), y(u.size()), g(x.size());
    problem.op.apply(x, u);
    problem.barrier.gradient(u, y);
    problem.op.adjoint(y, g);
    CHECK(distance(iterate.image(), u) < 1e-12);
    CHECK(distance(iterate.gradient_at_x(), g) < 1e-10);
    ++*calls;
    return false;
  }
};

void require_one_optimum(const Certificate<>& a, const Certificate<>& b) {
  REQUIRE(to_string(a.status) == "converged");
  REQUIRE(to_string(b.status) == "converged");
  REQUIRE(a.objective - a.gap <= b.objective + a.rounding + b.rounding);
  REQUIRE(b.objective - b.gap <= a.objective + a.rounding + b.rounding);
}

}  // namespace

TEST_CASE("solve proves its answer for parts that declare nothing", "[property]") {
  for (int seed = 0; seed < cases(60); ++seed) {
    CAPTURE(seed);
    const GeneralProblem problem = random_problem(seed, polytope_kinds);
    const Result<> result = solve(problem, {.max_iterations = 50});
    REQUIRE(result.converged());
    REQUIRE(objective(problem, result.x) + dual_objective(problem, result.y) <=
            1e-8 * result.theta + 2 * result.rounding);
  }
}

TEST_CASE("a user's own barrier and operator get the working set by declaring their structure") {
  const MatrixXd a = Random(4).uniforms(200, 60).array().pow(6);
  VectorXd weights = Random(5).uniforms(200, 1, 1, 5);
  weights[7] = 0;
  int columns_read = 0;
  const OwnColumns op{MatrixOperator{a}, &columns_read};
  const Result<> own = solve(Problem{OwnLikelihood{LogSum{weights}}, op, Simplex{60}});
  require_one_optimum(own, solve(mixture_problem(a, weights)));
  // A method that adds one vertex at a time would need an iteration for each.
  CHECK((own.x.array() > 0).count() > 5 * own.iterations);
  CHECK(columns_read > 0);
}

TEST_CASE("an offset, bounds and an exact budget agree with the general method", "[property]") {
  for (int seed = 0; seed < cases(60); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index m = random.integer(2, 30), n = random.integer(2, seed % 6 == 0 ? 90 : 12);
    const MatrixXd a = random.uniforms(m, n).array().cube();
    const VectorXd b = random.uniforms(m, 1, 0.3, 1),
                   costs = random.uniforms(n, 1, -0.2, 2).cwiseMax(0);
    const Box<> box{random.uniforms(n, 1, -0.2, 0) / n, random.uniforms(n, 1, 1, 9) / n};
    const double budget = costs.dot(box.upper()) * random.uniform(0, 1);
    const Knapsack set{costs, budget, box, seed % 2 == 0 ? Budget::exactly : Budget::at_most};
    const Problem problem{LogSum{m}, WithOffset{MatrixOperator{a}, b}, set};
    const Result<> fast = solve(problem, {.max_iterations = 20});
    REQUIRE(set.contains(fast.x));
    REQUIRE(std::abs(fast.dual_objective() - dual_objective(problem, fast.y)) <= 2 * fast.rounding);

    // The paper's own form: one more coordinate, whose bounds hold it at 1.
    const auto lifted = [n](const VectorXd& v, double last) {
      VectorXd longer = VectorXd::Constant(n + 1, last);
      longer.head(n) = v;
      return longer;
    };
    MatrixXd wide = b.replicate(1, n + 1);
    wide.leftCols(n) = a;
    const Knapsack held{lifted(costs, 0), budget,
                        Box{lifted(box.lower(), 1), lifted(box.upper(), 1)},
                        seed % 2 == 0 ? Budget::exactly : Budget::at_most};
    require_one_optimum(fast, solve(GeneralProblem{AnyBarrier::of(LogSum{m}), MatrixOperator{wide},
                                                   AnyOracle::of(held)}));
  }
}

TEST_CASE("equal caps that fill the budget leave every other share exactly 0") {
  const Knapsack set{VectorXd::Ones(3000), 1.0, Box<>(3000, 0, 0.002), Budget::exactly};
  VectorXd v(3000);
  set.minimize(Random(1).gaussians(3000), v);
  set.snap(v);
  CHECK((v.array() == 0.002).count() == 500);
  CHECK((v.array() == 0).count() == 2500);
  CHECK_REFUSED("budget: it is above 0.6",
                Knapsack(vec({1, 1}), 1.0, Box<>(2, 0, 0.3), Budget::exactly));
}

TEST_CASE("a corrector reads Ax and the gradient at its point") {
  const MatrixXd a = Random(1).uniforms(12, 3);
  int calls = 0;
  const Options<> few{.tolerance = 0, .max_iterations = 2};
  frank_wolfe(mixture_problem(a.transpose(), vec({1, 2, 3})), few, AdaptiveStep{}, Reader{&calls});
  frank_wolfe(design_problem(a), few, AdaptiveStep{}, Reader{&calls});
  CHECK(calls == 4);
}

TEST_CASE("a corrector that never ends by itself is ended by the time limit or the observer") {
  struct Endless {
    static bool correct(const Iterate<MixtureProblem>& iterate, VectorXd& /*x*/) {
      while (!iterate.interrupted()) continue;
      return false;
    }
  };
  const MixtureProblem problem =
      mixture_problem(Random(1).uniforms(9, 6).array().pow(4), VectorXd::Ones(9));
  const double least = solve(problem).objective;
  CHECK(frank_wolfe(problem, {.time_limit = 0.05}, AdaptiveStep{}, Endless{}).status ==
        Status::time_limit);

  const auto stop_within = [&](const Progress<>& now) {
    CHECK(now.objective - now.gap <= least);
    return !now.interim;
  };
  const Result<> stopped =
      frank_wolfe(problem, {.observer = stop_within}, AdaptiveStep{}, Endless{});
  CHECK((stopped.status == Status::stopped && stopped.iterations == 1));
}
