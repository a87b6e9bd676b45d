// Poisson phase retrieval: a signal from photon counts of its squared projections.

#include "instances/phase.hpp"
#include "support/square.hpp"

namespace {

template <class Entry>
support::Answer report(support::Program& program, const barrierfw::PhaseResult<Entry>& found) {
  const Eigen::VectorXcd signal = found.signal;
  const Eigen::Index n = signal.size();
  if (found.rank < n) {
    program.warn("the vectors span " + std::to_string(found.rank) + " of " + std::to_string(n) +
                 " dimensions, so they do not determine the signal");
  }
  const double trace = found.eigenvalues.sum();
  constexpr Eigen::Index most = 64;
  Eigen::MatrixXd parts(std::min(n, most), 2);
  parts << signal.head(parts.rows()).real(), signal.head(parts.rows()).imag();

  support::Answer answer(found);
  answer.show("The signal, up to its phase (real and imaginary parts):", parts);
  if (n > most) answer.text << "  and " << n - most << " more; --json prints all\n";
  answer.text << "It carries " << 100 * found.eigenvalues[0] / trace
              << "% of the trace of X, which is " << trace << " of at most " << found.max_trace
              << ".\n";
  answer.fields = {{"signal_real", Eigen::VectorXd(signal.real())},
                   {"signal_imag", Eigen::VectorXd(signal.imag())},
                   {"eigenvalues", found.eigenvalues},
                   {"trace", trace},
                   {"max_trace", found.max_trace}};
  support::set_square(answer, found.x);
  return answer;
}

}  // namespace

int main(int argc, char** argv) {
  std::string vectors_file, counts_file;
  barrierfw::PhaseModel<> model;
  bool exact = false;

  support::Program program("phase_retrieval", "Finds a signal from counts of |<a, signal>|^2.");
  program.input("VECTORS", vectors_file, "One measurement vector a row, real or such as 1+2j");
  program.input("COUNTS", counts_file, "One count for each vector");
  program.option("--max-trace", model.max_trace, "The bound on tr X (one that cannot bind)");
  program.flag("--mean-count", model.mean_count, "Take the paper's bound, the mean count");
  program.flag("--exact-trace", exact, "tr X must equal the bound");
  program.sample({"@speckle_vectors.csv", "@speckle_counts.csv"});

  return program.run(argc, argv, [&] {
    const files::ComplexTable table = files::read_complex_table(vectors_file, program.reading);
    program.register_input("vectors", table.summary,
                           [origin = files::Origin(table)](Eigen::Index row, Eigen::Index column) {
                             return origin.where(row, column);
                           });
    for (const std::string& doubt : table.warnings) program.warn(doubt);
    const auto vectors = table.values();
    const Eigen::VectorXd counts = program.vector("counts", counts_file, table.row_labels);
    const Eigen::MatrixXcd start = support::read_square_start(program, vectors.cols());
    barrierfw::Options<> options = program.options_without_start();
    if (exact) model.trace = barrierfw::Trace::exactly;

    // Real vectors cannot see the imaginary part of X.
    if (vectors.imag().isZero(0)) {
      options.start = barrierfw::flatten<double>(start.real());
      return report(program, barrierfw::phase_retrieval(vectors.real(), counts, model, options));
    }
    options.start = barrierfw::flatten(start);
    return report(program, barrierfw::phase_retrieval(vectors, counts, model, options));
  });
}
