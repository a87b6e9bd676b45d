#include "instances/phase.hpp"
#include "phase/truth.hpp"
#include "support/harness.hpp"
#include "support/laws.hpp"

using namespace barrierfw;
using namespace phase;

TEST_CASE("quadratic measurements are the quadratic forms") {
  Random random(1);
  for (const Index m : {1, 7, 300}) {
    const MatrixXcd vectors = complex_gaussians(random, m, 3), x = random_state(random, 3, 2);
    const QuadraticMeasurements op{vectors};
    VectorXd u(m);
    op.apply(flatten(x), u);
    CHECK(harness::distance(u, intensities(vectors, x).cast<double>()) < 1e-13);

    const RankOneVertex<Complex> vertex{complex_gaussians(random, 3).normalized(), 2};
    op.apply(vertex, u);
    CHECK(harness::distance(u, 2 * means_of(vectors, vertex.direction)) < 1e-13);
    CHECK_LAWFUL(testing::check_operator(op, {.count = 3}));
    CHECK_LAWFUL(testing::check_operator(QuadraticMeasurements{vectors.real()}, {.count = 3}));
  }
}

TEST_CASE("polarisers measure along Kronecker products") {
  Random random(2);
  for (const Index photons : {1, 2, 3}) {
    Letters settings = all_settings(photons);
    settings.front() = settings.back();
    const detail::Polarisers<double> op(detail::letter_settings(settings));
    const MatrixXcd state = random_state(random, op.order(), 2);
    VectorXd u(op.rows());
    op.apply(flatten(state), u);
    CHECK(harness::distance(u, intensities(vectors_of(settings), state).cast<double>()) < 1e-14);
    CHECK_LAWFUL(testing::check_operator(op, {.count = 3}));
  }
}

TEST_CASE("the spectraplex obeys the laws of an oracle") {
  for (const Trace kind : {Trace::exactly, Trace::at_most}) {
    for (const Index order : {1, 4}) {
      CHECK_LAWFUL(testing::check_oracle(Spectraplex<Complex>(order, 3, kind)));
      CHECK_LAWFUL(testing::check_oracle(Spectraplex<>(order, 1e-3, kind)));
    }
  }
}

TEST_CASE("the spectraplex answers with the least eigenvector, or with 0") {
  const VectorXd cost = harness::vec({2, 1, 1, 2});  // Its eigenvalues are 1 and 3.
  RankOneVertex<> vertex;
  Spectraplex<> face(2, 5), body(2, 5, Trace::at_most);
  face.minimize(cost, vertex);
  CHECK(vertex.dot(cost) == Approx(5));
  CHECK(vertex.direction[0] == Approx(-vertex.direction[1]));
  CHECK(vertex.dot(cost) - face.slack() <= 5);
  body.minimize(cost, vertex);
  CHECK(vertex.trace == 0);
  body.minimize(-cost, vertex);
  CHECK(vertex.dot(cost) == Approx(15));
}

TEST_CASE("the spectraplex tells what lies outside it") {
  using harness::vec;
  const Spectraplex<> set(2);
  const auto objection = [&](const VectorXd& x) {
    return set.objection(x).value_or(Error("none")).cause();
  };
  CHECK(objection(vec({1, 0, 0, 0})) == "none");
  CHECK(objection(vec({0.5, 0.1, 0, 0.5})) == "the matrix is not symmetric");
  CHECK(objection(vec({0.5, 0.6, 0.6, 0.5})) == "the matrix has a negative eigenvalue");
  CHECK(objection(vec({0.5, 0, 0, 0.25})) == "the trace is 0.75, and must be 1");
  CHECK_REFUSED("spectraplex: it is empty", Spectraplex<>(0));
  CHECK_REFUSED("trace: the value is 0", Spectraplex<>(2, 0));
}
