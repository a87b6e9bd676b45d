// Linear side constraints: a growth-optimal portfolio with limits on positions and on sectors.

#include <array>
#include <iomanip>
#include <iostream>

#include "barrierfw/barriers/log_sum.hpp"
#include "barrierfw/clp.hpp"
#include "barrierfw/operators/matrix.hpp"
#include "barrierfw/solvers/solve.hpp"

int main() {
  const std::array names{"chips", "software", "oil", "wind", "bonds"};
  // What 1 becomes in each of six equally likely years.
  const Eigen::MatrixXd relatives{{1.90, 1.45, 0.95, 1.20, 1.02}, {1.40, 1.50, 1.10, 0.85, 1.01},
                                  {0.55, 0.75, 1.45, 1.10, 1.04}, {1.25, 1.10, 0.70, 1.35, 1.03},
                                  {0.60, 0.70, 0.85, 0.75, 1.06}, {1.35, 1.25, 1.30, 1.10, 1.00}};

  const Eigen::MatrixXd rules{{1, 1, 1, 1, 1},   // Everything is invested,
                              {1, 1, 0, 0, 0},   // at most 45% in technology,
                              {0, 0, 1, 1, 0}};  // and at most 40% in energy.
  const Eigen::Vector3d limits{1, 0.45, 0.40};
  const barrierfw::Polytope<> allowed{rules,
                                      limits,
                                      {.equalities = {0},
                                       .lower = Eigen::VectorXd::Zero(5),
                                       .upper = Eigen::VectorXd::Constant(5, 0.35)}};

  const barrierfw::Problem problem{barrierfw::LogSum{relatives.rows()},
                                   barrierfw::MatrixOperator{relatives}, allowed};
  const auto best = barrierfw::solve(problem);

  Eigen::Index asset = 0;
  for (const char* name : names)
    std::cout << std::setw(10) << name << "  " << best.x[asset++] << '\n';
  std::cout << "The growth rate is " << -best.objective / best.theta << " a year, and within "
            << (best.gap + best.rounding) / best.theta << " of the best that the limits allow.\n";
  return best.converged() ? 0 : 1;
}
