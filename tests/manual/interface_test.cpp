// Every public name, used as a released program would use it. Add to this file; do not change it.

#include "barrierfw/barrierfw.hpp"
#include "manual/instances.hpp"
#include "support/catch.hpp"

namespace interface {

using namespace barrierfw;
using Complex = std::complex<double>;

const Matrix<double> identity{{1, 0}, {0, 1}};
const Vector<double> counts{{1, 3}}, ones{{1, 1}}, shares{{0.25, 0.75}};

bool near(const Matrix<double>& a, const Matrix<double>& b) { return a.isApprox(b, 1e-3); }

struct Interval {
  using Scalar = double;
  static Index dimension() { return 1; }
  static double parameter() { return 1; }
  static double value(const Vector<double>& x) { return -std::log(1 - x.squaredNorm()); }
  static void gradient(const Vector<double>& x, Vector<double>& g) {
    g = 2 * x / (1 - x[0] * x[0]);
  }
  static double local_norm(const Vector<double>& x, const Vector<double>& w) {
    return w.norm() * std::sqrt(2 + 2 * x[0] * x[0]) / (1 - x[0] * x[0]);
  }
};

struct Idle {
  template <class I>
  bool correct(const I& iterate, Vector<typename I::Scalar>& x) {
    const typename I::ProblemType& problem = iterate.problem();
    const typename I::VertexType& vertex = iterate.vertex();
    CHECK(iterate.objective() == Approx(objective(problem, iterate.x())));
    CHECK(vertex.dot(iterate.gradient()) < 0);
    CHECK((iterate.gap() > iterate.target() && iterate.step_size() > 0 && x == iterate.x()));
    return false;
  }
  [[nodiscard]] const DualBound<double>& bound() const { return none; }
  DualBound<double> none{.value = -HUGE_VAL, .y = {}};
};

using Shares = Problem<LogSum<>, DenseOperator<>, Simplex<>>;

static_assert(Real<float> && RealOrComplex<Complex> && DenseMatrix<Matrix<float>>);
static_assert(SparseMatrix<Eigen::SparseMatrix<double>> && AnyMatrix<Eigen::ArrayXi>);
static_assert(std::same_as<ScalarOf<Eigen::MatrixXi>, double> && default_tolerance<double> == 1e-8);
static_assert(SetBarrier<Interval> && Barrier<ConicHull<Interval>> && ConjugateBarrier<LogDet<>>);
static_assert(LinearOperator<SparseOperator<>> && Oracle<Box<>> && AnyProblem<Shares>);
static_assert(StructuredVertex<UnitVertex, double> && Vertex<VertexOf<Spectraplex<>>, double>);
static_assert(Segment<Iterate<Shares>> && StepPolicy<AdaptiveStep, Iterate<Shares>>);
static_assert(Corrector<NewtonCg<>, Iterate<Shares>> &&
              Corrector<WorkingSetNewton<>, Iterate<Shares>>);
static_assert(Corrector<FullCorrection<>, Iterate<Shares>>);
static_assert(std::constructible_from<PrimalDual<>, Index> &&
              std::default_initializable<FactoredDescent<Complex>>);

TEST_CASE("the solvers' interface stands") {
  const Shares problem{LogSum{counts}, MatrixOperator{identity}, Simplex{2}, 0.0};
  CHECK(problem.barrier.theta() + problem.constant == 4);
  CHECK(problem.op.cols() == problem.oracle.dimension());

  const Observer<> observer = [](const Progress<>& at) {
    CHECK(at.dual_objective() == at.gap - at.objective);
    return at.iteration >= 0 && at.seconds >= 0 && at.theta == 4 && at.x.size() == at.y.size();
  };
  const Options<> options{.tolerance = 1e-6,
                          .max_iterations = 1000,
                          .time_limit = 1e6,
                          .start = ones / 2,
                          .observer = observer,
                          .method = std::nullopt};
  const Result<> result = frank_wolfe(problem, options, ExactLineSearch{}, Idle{});
  const Certificate<>& proof = result;
  CHECK((proof.converged() && proof.status == Status::converged && near(result.x, shares)));
  CHECK((proof.gap + proof.rounding < proof.theta && proof.iterations > 0 && proof.seconds >= 0));
  CHECK(proof.dual_objective() == Approx(dual_objective(problem, proof.y)));
  CHECK(mirror_descent(problem, options).objective == Approx(proof.objective));
  CHECK(conjugate_divergence(problem.barrier, -ones, -ones) == 0);

  Run<Shares, AdaptiveStep, NoCorrector> run = iterates(problem);
  CHECK((run.begin() != run.end() && run.result().status == Status::stopped));
  run.finish();
  CHECK(to_string(run.result().status) == "converged");
  for (const Status status : {Status::iteration_limit, Status::time_limit, Status::stalled}) {
    CHECK(to_string(status) != "converged");
  }

  const IterationBounds bounds = iteration_bounds(problem, 1);
  CHECK(bounds.theta + bounds.variation + bounds.initial_gap + bounds.unit == 6);
  CHECK(bounds.linear_phase() < std::min(bounds.to_objective_error(0.1), bounds.to_gap(0.1)));

  const Error error(Place{.argument = "a", .row = 1, .column = 2}, "why");
  CHECK(error.what() == error.place().argument + ", row 1, column 2: " + error.cause());
}

TEST_CASE("the parts' interface stands") {
  const LogSum<> f{counts};
  const Derivatives<double> along = f.along(ones, ones, 0);
  CHECK((f.weights() == counts && f.idle_rows().empty() && along.slope == -along.curvature));
  CHECK(BarrierSum{LogSum{2}, SecondOrderCone{3}}.theta() == 4);
  CHECK(LogDet{2}.order() == HermitianLogDet<>{2}.order());
  CHECK(ConicHull{Interval{}, 1.0}.theta() == 2);

  const auto copy = [](const Vector<double>& in, Vector<double>& out) { out = in; };
  CHECK(OuterProducts{identity, Intercept::yes}.order() ==
        OuterProducts{identity, Intercept::no}.order() + 1);
  CHECK(QuadraticMeasurements{identity}.order() == 2);
  CHECK(Convolution(1, 2, gaussian_kernel(1), Boundary::reflect, ConvolutionMethod::direct)
            .method() != ConvolutionMethod::fourier);
  CHECK(near(
      Convolution(1, 2, identity / 2, Boundary::periodic, ConvolutionMethod::fastest).column_sums(),
      ones));

  const Box<> box{shares, ones};
  CHECK((box.lower() == shares && Box<>(2, 0, 1).upper() == ones));
  CHECK((Knapsack{counts, 1.0}.contains(shares / 4) && Knapsack{counts, 4.0, box}.contains(ones)));
  CHECK(QuadraticBox{box, ones, counts}.value(ones) == 5);
  CHECK(ConvexHull{identity}.start() == ones / 2);
  CHECK(FunctionOracle{ones, copy, [](const Vector<double>& x) { return x.sum(); }}.value(ones) ==
        2);
  const WithLinearTerm tilted{TotalVariation<>(1, 2, 0.5, 3), ones};
  CHECK((tilted.value(counts) == 5 && tilted.slope() == ones && tilted.base().lambda() == 0.5));
  const Spectraplex<> set(2, 2, Trace::exactly);
  CHECK((as_matrix<double>(set.start(), set.order()) == identity && set.kind() != Trace::at_most));
  CHECK(RankOneVertex<>{.direction = identity.col(0), .trace = set.trace()}.dot(
            flatten(identity)) == 2);

  const testing::Report report =
      testing::check_barrier(f, ones, testing::Trials{.count = 2, .seed = 3});
  CHECK((report && report.passed() && report.failures.empty() && report.summary().empty()));
  CHECK(testing::check_operator(FunctionOperator<>{2, 2, copy, copy}));
  CHECK(testing::check_oracle(box));
}

TEST_CASE("the jobs' interface stands") {
  const DesignResult<> design = d_optimal_design(identity,
                                                 DesignModel<>{.intercept = false,
                                                               .runs = 2,
                                                               .repeats = false,
                                                               .costs = ones,
                                                               .budget = 2,
                                                               .fixed = ones},
                                                 {.method = Method::fast});
  CHECK((design.x == ones && design.support.size() == 2 && design.efficiency > 0.99));
  CHECK(near(d_optimal_design(identity, {.method = Method::adaptive}).x, ones / 2));

  const EllipsoidResult<> hull = enclosing_ellipsoid(counts, {.method = Method::exact});
  CHECK(hull.center[0] + hull.shape(0) + std::abs(hull.axes(0)) + hull.semi_axes[0] == Approx(5));
  CHECK((hull.log_volume - hull.log_volume_gap == Approx(std::log(2)) && hull.support.size() == 2));

  const MixtureResult<> mixture =
      mixture_proportions(identity, MixtureModel<>{.weights = counts, .log = false}, {});
  CHECK((near(mixture.x, shares) && mixture.support.size() == 2));
  CHECK(near(mixture_proportions(identity, {.method = Method::mirror}).x, ones / 2));

  const PortfolioResult<> portfolio = growth_optimal_portfolio(
      counts, PortfolioModel<>{.prices = true, .probabilities = ones.head(1)}, {});
  CHECK((portfolio.wealth == Approx(std::exp(portfolio.growth_rate)) &&
         portfolio.support.size() == 1));
  CHECK(growth_optimal_portfolio(counts).wealth == Approx(3));

  const PetResult<> pet =
      pet_reconstruction(Eigen::SparseMatrix<double>(identity.sparseView()), counts, {});
  CHECK((near(pet.x, counts) && pet.sensitivity == ones));

  const DeblurResult<> image = poisson_deblur(
      counts, ones.head(1), DeblurModel<>{.lambda = 0, .max = 9, .boundary = Boundary::reflect},
      {.tolerance = 1e-9});
  CHECK((near(image.x, counts) && image.lambda == 0 && image.max == 9 && image.discrepancy < 1));
  CHECK(poisson_deblur(counts, ones.head(1)).converged());

  const PhaseResult<double> phase = phase_retrieval(
      identity, counts, PhaseModel<>{.max_trace = 8, .mean_count = false, .trace = Trace::exactly},
      {});
  CHECK((near(phase.x.diagonal(), 2 * counts) && phase.max_trace == 8 && phase.rank == 2));
  CHECK(phase.signal.squaredNorm() == Approx(phase.eigenvalues[0]));
  CHECK(phase_retrieval(identity, counts).converged());

  const TomographyResult<> state = state_tomography({"H", "V"}, counts, {});
  CHECK((near(state.x.diagonal().real(), shares) && state.photons == 1 && !state.determined));
  CHECK((state.purity == Approx(state.eigenvalues.squaredNorm()) && state.intensity == Approx(4)));

  const BregmanResult<> step = bregman_proximal_step(Box<>(2, 0, 1), ones, 1, {});
  CHECK((near(step.point, ones / 2) && step.value == Approx(2 * std::log(2))));
}

TEST_CASE("the interface of tomography's model") {
  const Eigen::Vector2d clicks{7, 3};
  const TomographyModel<> model{.exposure = clicks / clicks[1],
                                .accidentals = {},
                                .missing_as_zero = true,
                                .qiskit_order = false};
  const TomographyResult<> state = state_tomography({"H", "V"}, clicks, model, {});
  CHECK((state.missing_outcomes == 0 && !state.zeros_look_omitted));
  CHECK(fidelity(state.x, Eigen::Vector2d{1, 0}) == Approx(0.5));
  CHECK(pauli_tomography({"Z", "Z"}, {"0", "1"}, clicks, {}, {}).intensity == Approx(10));
  CHECK(pauli_tomography({"Z"}, clicks.transpose(), {}, {}).intensity == Approx(10));
}

TEST_CASE("the interface of priors and of limits on a portfolio stands") {
  const MixtureResult<> twins =
      mixture_proportions(Matrix<double>{{1, 1}}, {.prior = Vector<double>{{2.0}}});
  CHECK((twins.equal_components.size() == 1 && twins.log_likelihood == Approx(0).margin(1e-12)));

  const PortfolioResult<> levered =
      growth_optimal_portfolio(Matrix<double>{{10}, {NAN}}, {.returns = Returns::percent,
                                                             .min_share = -1,
                                                             .max_share = 3,
                                                             .cash_rate = 0,
                                                             .borrowing = 1,
                                                             .complete_rows = true});
  CHECK((levered.wealth == Approx(1.2) && levered.dropped_rows.size() == 1));
}

TEST_CASE("the interface of the imaging model stands") {
  const Shape shape{2, 1, 1};
  CHECK((shape.axes() == 3 && shape.pixels() == 2 && shape[0] == shape.stride(1)));
  const DeblurResult<> image = poisson_deblur(2 * counts, 4 * ones.head(1),
                                              {.lambda = 0,
                                               .prior = Prior::curvature,
                                               .gamma = 1,
                                               .epsilon = 2,
                                               .background = 0.5,
                                               .mask = Matrix<bool>::Zero(2, 1),
                                               .gain = 2,
                                               .offset = 0,
                                               .floor = 0.25,
                                               .mask_defects = false,
                                               .normalize = true,
                                               .shape = shape,
                                               .kernel_shape = {1}},
                                              {.tolerance = 1e-12});
  CHECK((near(image.x, counts - ones / 2) && to_string(image.prior) == "curvature"));
  CHECK((image.gamma * image.epsilon * image.floor == 0.5 && image.boundary == Boundary::periodic));
  CHECK((image.normalized && image.kernel_sum == 4 && image.defects.empty()));
  CHECK(image.missing + image.clipped + image.clipped_taps == 0);

  const PetResult<> pet =
      pet_reconstruction(Eigen::SparseMatrix<double>(identity.sparseView()), counts,
                         PetModel<>{.prior = Prior::smooth,
                                    .lambda = 0,
                                    .gamma = 1,
                                    .epsilon = 2,
                                    .background = ones / 2,
                                    .mask = {},
                                    .shape = shape},
                         {});
  CHECK((near(pet.x, counts - ones / 2) && pet.lambda + pet.gamma + pet.epsilon == 3 &&
         pet.max == 4));

  const RelativeDifference<> prior(shape, {.lambda = 5, .gamma = 0, .epsilon = 1, .order = 1});
  CHECK(SmoothPenalty{prior, ones, 4.0, 3.0}.value(counts) == Approx(8));
  CHECK(Convolution(shape, gaussian_profile(1), {9}).rows() ==
        TotalVariation<>(shape, 1, 1).dimension());
}

#ifdef BARRIERFW_WITH_CLP
TEST_CASE("the interface of a portfolio under rules stands") {
  const Rules<> half{Matrix<double>{{0, 1}}, Vector<double>{{0.5}}};
  CHECK(growth_optimal_portfolio(Matrix<double>{{1, 2}}, half, {}, {}).wealth == Approx(1.5));
  CHECK(growth_optimal_portfolio(Matrix<double>{{1, 2}}, {}, {}).wealth == Approx(2));
}

TEST_CASE("the interface that needs Clp stands") {
  const Matrix<double> a{{1, 1}, {-1, 0}, {0, -1}};
  const Vector<double> b{{1, 0, 0}};
  const CenterResult<> center = analytic_center(a, b, CenterModel{.equalities = {0}}, {});
  CHECK((near(center.x, ones / 2) && center.dimension == 1 && center.tight.size() == 1));
  CHECK(near(analytic_center(a, b).x, ones / 3));
  const PolytopeModel<> model{
      .equalities = {0}, .lower = 0 * ones, .upper = ones, .interior = shares};
  CHECK(Polytope{a, b, model}.start() == shares);
}
#endif

TEST_CASE("the interface of designs from factors stands") {
  const Settings<> grid = full_factorial(
      {{.name = "t", .levels = {-1, 1}, .labels = {}, .part = false}}, Terms::interactions);
  const Regressors<> model = expand_model(grid, Terms::quadratic);
  CHECK((model.points == model.points_at(grid.values) && model.intercept && model.parts.empty()));
  CHECK((model.terms[0].name == grid.factors[0].name && model.left_out[0].effects.size() == 2));
  const DesignResult<> design =
      optimal_design(model.points, Criterion::A,
                     {.intercept = true, .runs = 2, .max_share = 0.5, .effort = 2}, {});
  CHECK((design.x == ones && run_order(design.x, 7).size() == 2));
  const DesignEfficiencies<> judged = judge_design(
      model.points, GivenDesign<>{.counts = ones, .runs = model.points}, {.intercept = true}, {});
  CHECK((judged.d * judged.a * judged.i == Approx(1) && judged.rank == 2 &&
         judged.status == Status::converged));
  CHECK(LogTraceInverse<>(2).root() == Matrix<double>::Identity(2, 2));
}

}  // namespace interface
