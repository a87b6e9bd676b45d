// Structure counts only where it is declared, and the law checks catch a false declaration.

#include "barrierfw/operators/function_operator.hpp"
#include "barrierfw/operators/with_offset.hpp"
#include "barrierfw/oracles/barrier_domain.hpp"
#include "barrierfw/solvers/solve.hpp"
#include "solvers/random_problems.hpp"
#include "support/harness.hpp"
#include "support/laws.hpp"

using namespace harness;

namespace {

/// −ln det U − ln tr U, of order 2. It has all the members of `LogDet`, and inherits its tag.
struct DetAndTrace : LogDet<> {
  DetAndTrace() : LogDet<>(2) {}

  static double trace(const VectorXd& u) { return u[0] + u[3]; }
  static double theta() { return 3; }
  double value(const VectorXd& u) const {
    return trace(u) > 0 ? LogDet<>::value(u) - std::log(trace(u)) : HUGE_VAL;
  }
  void gradient(const VectorXd& u, VectorXd& y) const {
    LogDet<>::gradient(u, y);
    y -= vec({1, 0, 0, 1}) / trace(u);
  }
  double local_norm(const VectorXd& u, const VectorXd& w) const {
    return std::hypot(LogDet<>::local_norm(u, w), trace(w) / trace(u));
  }
};

/// The same members, with no tag.
struct LookAlike : DetAndTrace {
  using Structure = void;
};

/// A part that declares tags of its base's, whether or not they are true.
template <class Base, class... Tags>
struct Claiming : Base {
  using Structure = Declares<Claiming, Tags...>;
};

struct WrongRoot : LogDet<> {
  using Structure = Declares<WrongRoot, tag::TraceInverse>;
  MatrixXd claimed = MatrixXd::Identity(2, 2);
  const MatrixXd& root() const { return claimed; }
};

struct WrongWeights : LogSum<> {
  using Structure = Declares<WrongWeights, tag::Separable>;
  VectorXd claimed = vec({2, 1});
  const VectorXd& weights() const { return claimed; }
};

struct WrongColumn : DenseOperator<> {
  using Structure = Declares<WrongColumn, tag::ColumnAccess>;
  void column(Index /*i*/, Eigen::Ref<VectorXd> out) const { DenseOperator<>::column(0, out); }
};

struct WrongOffset : WithOffset<DenseOperator<>> {
  using Structure = Declares<WrongOffset, tag::Offset>;
  DenseOperator<> other{MatrixXd(MatrixXd::Ones(2, 2))};
  DenseOperator<>& linear() { return other; }
};

struct WrongProducts : OuterProducts<> {
  using Structure = Declares<WrongProducts, tag::OuterProducts>;
  OuterProducts<> other{MatrixXd(MatrixXd::Ones(2, 2))};
  const auto& features() const { return other.features(); }
};

struct WrongLimit : Knapsack<> {
  using Structure = Declares<WrongLimit, tag::Polyhedron>;
  double claimed;
  Constraint<> constraint(Index /*j*/) const { return {.limit = claimed}; }
};

struct WrongSlope : WithLinearTerm<Simplex<>> {
  using Structure = Declares<WrongSlope, tag::LinearTerm>;
  VectorXd claimed = vec({0, 1});
  const VectorXd& slope() const { return claimed; }
};

bool breaks(const testing::Report& report, const std::string& law) {
  return contains(report.summary(), law);
}

}  // namespace

static_assert(!LogDetBarrier<LookAlike> && InheritsStructure<DetAndTrace>);
static_assert(!SeparableBarrier<AnyBarrier> && !ColumnOperator<FunctionOperator<>>);

TEMPLATE_TEST_CASE("a barrier that only looks like a log-det gets a true certificate", "",
                   LookAlike, DetAndTrace) {
  // F = −ln 9x(1 − x) − ln(1 + 8x) for the weight x of the first row, so 24x² − 14x − 1 = 0.
  const Problem problem{TestType{}, OuterProducts{MatrixXd{{3, 0}, {0, 1}}}, Simplex{2}};
  const double x = (14 + std::sqrt(292.0)) / 48, least = -std::log(9 * x * (1 - x) * (1 + 8 * x));
  for (const Method method : {Method::fast, Method::adaptive}) {
    const auto result = solve(problem, {.tolerance = 1e-6, .method = method});
    CHECK(result.converged());
    CHECK(result.objective >= least - result.rounding);
    CHECK(result.objective - result.gap <= least + result.rounding);
  }
}

TEST_CASE("the shipped parts keep the laws of what they declare") {
  Random random(1);
  const MatrixXd a = random.uniforms(5, 4);
  const VectorXd costs = vec({1, 2, 0, 3}), slope = random.gaussians(4);
  const Box<> box{vec({0.1, -0.2, 0, 0.05}), vec({0.5, 0.3, 1, 0.4})};
  CHECK_LAWFUL(testing::check_problem(mixture_problem(a, vec({1, 0, 2.5, 1, 3}))));
  CHECK_LAWFUL(testing::check_problem(design_problem(a)));
  CHECK_LAWFUL(testing::check_operator(WithOffset{MatrixOperator{a}, random.gaussians(5)}));
  CHECK_LAWFUL(testing::check_oracle(box));
  CHECK_LAWFUL(testing::check_oracle(Knapsack{costs, 1.0, box}));
  CHECK_LAWFUL(testing::check_oracle(Knapsack{costs, 1.0, box, Budget::exactly}));
  CHECK_LAWFUL(testing::check_oracle(WithLinearTerm{Simplex{4}, slope}));
}

TEST_CASE("the law checks catch each kind of false declaration") {
  const MatrixXd a{{1, 2}, {3, 5}};
  const VectorXd ones = vec({1, 1});
  CHECK(
      breaks(testing::check_barrier(WrongWeights{LogSum{vec({1, 2})}}, vec({1, 3})), "separable"));
  CHECK(breaks(testing::check_barrier(Claiming<DetAndTrace, tag::LogDet>{}, vec({2, 0, 0, 1})),
               "log-det"));
  CHECK(breaks(testing::check_barrier(WrongRoot{LogDet{2}}, vec({2, 0, 0, 1})), "trace of the"));
  CHECK(breaks(testing::check_operator(WrongColumn{MatrixOperator{a}}), "column access"));
  CHECK(breaks(testing::check_operator(WrongOffset{{MatrixOperator{a}, ones}}), "offset"));
  CHECK(breaks(testing::check_operator(WrongProducts{OuterProducts{a}}), "outer products"));
  CHECK(breaks(testing::check_oracle(WrongLimit{{ones, 1.0}, 0.5}), "keep the constraints"));
  CHECK(breaks(testing::check_oracle(WrongLimit{{ones, 1.0}, 1.5}), "is in the domain"));
  CHECK(breaks(testing::check_oracle(WrongSlope{{Simplex{2}, ones}}), "linear term"));
  using FalseSimplex = Claiming<Knapsack<>, tag::Polyhedron, tag::UnitSimplex>;
  CHECK(breaks(testing::check_oracle(FalseSimplex{{ones, 1.0}}), "unit simplex"));

  // The interval (−1, 3) lies within a radius of 3, but not of 1.5.
  const WithOffset slacks{MatrixOperator{MatrixXd{{1}, {-1}}}, vec({1, 3})};
  CHECK_LAWFUL(testing::check_problem(Problem{LogSum{2}, slacks, BarrierDomain<>(1, 1, 3)}));
  CHECK(breaks(testing::check_problem(Problem{LogSum{2}, slacks, BarrierDomain<>(1, 1, 1.5)}),
               "unconstrained"));
}
