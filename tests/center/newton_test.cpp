// `DampedNewton` on an operator with columns. Every analytic center runs it on one without.

#include "barrierfw/barrierfw.hpp"
#include "mpi/thread_ranks.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace harness;

TEST_CASE("damped Newton steps center an interval, and refuse rows that ranks share out") {
  // −ln (1 + x) − 2 ln (3 − x) is least at x = 1/3.
  const auto center = [](const Seat& seat) {
    const WithOffset slacks{MatrixOperator{seat.of(MatrixXd{{1}, {-1}})},
                            VectorXd(seat.of(vec({1, 3})))};
    return solve(Problem{LogSum{VectorXd(seat.of(vec({1, 2}))), seat.ranks}, slacks,
                         BarrierDomain<>(1, 0.5, 3)},
                 {.start = vec({-0.9})});
  };
  const Result<> alone = center({{}, 0, 2});
  CHECK((alone.converged() && std::abs(alone.x[0] - 1.0 / 3) < 1e-6));
  for (const std::string& error : errors_on_ranks({1, 1}, center))
    CHECK(contains(error, "DampedNewton cannot take a barrier that ranks share out"));
}
