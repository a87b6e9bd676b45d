// A mixture whose observations are shared out among MPI's processes.

#include <barrierfw/mpi.hpp>
#include <iostream>

#include "instances/proportions.hpp"

namespace {

/// Each rank tosses a coin of its own ten times, and sees 2 heads more than the rank before it.
/// The components are coins with the chances 0, 0.1, …, 1.
Eigen::MatrixXd likelihoods_on(int rank) {
  const Eigen::ArrayXd chances = Eigen::ArrayXd::LinSpaced(11, 0, 1);
  const int heads = 2 * rank % 11;
  return (chances.pow(heads) * (1 - chances).pow(10 - heads)).transpose();
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const barrierfw::Ranks ranks = barrierfw::mpi_ranks(MPI_COMM_WORLD);
  const Eigen::MatrixXd own_rows = likelihoods_on(ranks.rank());
  const auto mixture = barrierfw::mixture_proportions(own_rows, {.ranks = ranks});
  if (ranks.rank() == 0) std::cout << mixture.x.transpose() << "\ngap " << mixture.gap << '\n';
  MPI_Finalize();
  return mixture.converged() ? 0 : 1;
}
