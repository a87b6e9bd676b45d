// Quantum state tomography: the state of a few photons or qubits, from counts.

#include <memory>

#include "instances/phase.hpp"
#include "support/files/counts.hpp"
#include "support/square.hpp"
#include "support/target_state.hpp"

namespace {

using Form = files::Counts::Form;

files::Counts read_measurements(support::Program& program, const std::string& path) {
  files::Counts read = files::read_counts(path, program.reading);
  const auto line_of = [origin = std::make_shared<files::Origin>(read)](
                           Eigen::Index row, Eigen::Index) { return origin->where(row, -1); };
  program.register_input("counts", read.summary, line_of);
  for (const char* argument : {"settings", "bases", "outcomes", "exposure", "accidentals"})
    program.register_input(argument, "", line_of);
  for (const std::string& doubt : read.warnings) program.warn(doubt);
  return read;
}

barrierfw::TomographyResult<> likeliest_state(const files::Counts& read,
                                              barrierfw::TomographyModel<> model,
                                              const barrierfw::Options<>& options) {
  model.exposure = read.exposure;
  model.accidentals = read.accidentals;
  const std::vector<std::string>& words = read.row_labels;
  if (read.form == Form::settings)
    return barrierfw::state_tomography(words, read.counts, model, options);
  if (read.form == Form::bases)
    return barrierfw::pauli_tomography(words, read.counts, model, options);
  return barrierfw::pauli_tomography(words, read.outcomes, read.counts, model, options);
}

void warn_of_settings(support::Program& program, const barrierfw::TomographyResult<>& state) {
  const bool cut_short =
      state.status == barrierfw::Status::time_limit || state.status == barrierfw::Status::stopped;
  if (!state.determined) {
    program.warn(std::string("the settings ") + (cut_short ? "may" : "do") +
                 " not determine the state; others may fit equally well");
  }
  if (state.zeros_look_omitted) {
    program.warn("no count is 0, and the measured bases have " +
                 std::to_string(state.missing_outcomes) +
                 " missing outcomes, which are taken as not measured; if their counts were 0, use "
                 "--missing-as-zero");
  }
}

/// All of a small matrix, and the most populated states of a large one.
void show_state(support::Answer& answer, const barrierfw::TomographyResult<>& state,
                std::string_view letters) {
  const auto word = [&](Eigen::Index k) {
    std::string text;
    for (Eigen::Index bit = state.x.rows() / 2; bit > 0; bit /= 2)
      text += letters[(k & bit) == 0 ? 0 : 1];
    return text;
  };
  constexpr Eigen::Index most = 8;
  const Eigen::Index order = state.x.rows();
  if (order <= most) {
    answer.text << "The density matrix, in the basis " << word(0) << " to " << word(order - 1)
                << ".\n";
    answer.show("Real part:", support::rounded(state.x.real()));
    answer.show("Imaginary part:", support::rounded(state.x.imag()));
  } else {
    std::vector<std::string> words;
    for (Eigen::Index k = 0; k < order; ++k) words.push_back(word(k));
    answer.text << "The diagonal of the density matrix, where it is at least 1% of its peak:\n";
    const Eigen::ArrayXd diagonal = support::rounded(state.x.diagonal().real());
    answer.list((diagonal >= diagonal.maxCoeff() / 100).select(diagonal, 0), words, "state",
                "probability");
    answer.text << "--output writes the whole matrix.\n";
  }
  answer.show(order <= most ? "Eigenvalues:" : "Its largest eigenvalues:",
              support::rounded(state.eigenvalues.head(std::min(order, most)).transpose()));
  answer.text << "Its purity is " << state.purity << ".\n";
}

}  // namespace

int main(int argc, char** argv) {
  std::string counts_file, target_source;
  barrierfw::TomographyModel<> model;

  support::Program program("tomography", "Finds the most likely state of one to eight qubits.");
  program.input("COUNTS", counts_file,
                "Rows such as HV,324 or XZ,01,324, or a basis and a count for each outcome");
  program.option("--target", target_source,
                 "Give the fidelity with this state: a file, or such as HH+VV");
  program.flag("--missing-as-zero", model.missing_as_zero,
               "An outcome that is not listed had the count 0");
  program.flag("--qiskit-order", model.qiskit_order, "The last letter or digit is the first qubit");
  program.sample({"@photon_pairs.csv"});

  return program.run(argc, argv, [&] {
    const files::Counts read = read_measurements(program, counts_file);
    barrierfw::Options<> options = program.options_without_start();
    Eigen::MatrixXcd target;
    if (read.qubits() >= 1 &&
        read.qubits() <= 8) {  // The library says what is wrong with any other.
      const Eigen::Index order = Eigen::Index{1} << read.qubits();
      options.start = barrierfw::flatten(support::read_square_start(program, order));
      if (!target_source.empty()) target = support::read_target(program, target_source, order);
    }

    const barrierfw::TomographyResult<> state = likeliest_state(read, model, options);

    warn_of_settings(program, state);
    support::Answer answer(state);
    show_state(answer, state, read.form == Form::settings ? "HV" : "01");
    answer.fields = {{"rho_real", Eigen::MatrixXd(state.x.real())},
                     {"rho_imag", Eigen::MatrixXd(state.x.imag())},
                     {"eigenvalues", state.eigenvalues},
                     {"purity", state.purity},
                     {"intensity", state.intensity},
                     {"settings", std::string(state.determined ? "complete" : "incomplete")},
                     {"missing_outcomes", state.missing_outcomes}};
    if (target.size() > 0) {
      const double fidelity = barrierfw::fidelity(state.x, target);
      answer.text << "Its fidelity with " << target_source << " is " << fidelity << ".\n";
      answer.fields.emplace_back("fidelity", fidelity);
    }
    support::set_square(answer, state.x);
    return answer;
  });
}
