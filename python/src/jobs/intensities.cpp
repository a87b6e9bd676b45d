#include "bindings.hpp"
#include "instances/phase.hpp"
#include "names.hpp"

namespace barrierfw::python {
namespace {

template <RealOrComplex Entry>
nb::object phase_of(const Keywords& in) {
  PhaseModel<> model;
  in.read("max_trace", model.max_trace);
  in.read("mean_count", model.mean_count);
  in.read("trace", model.trace);
  const auto counts = in.get<Vector<double>>("counts");
  PhaseResult<Entry> result = with_matrix<Entry>(in["vectors"], [&](const auto& vectors) {
    return run(in, [&](Options<> options) {
      return phase_retrieval(vectors, counts, model, std::move(options));
    });
  });
  nb::dict out = fields_of(result);
  out["signal"] = to_array(std::move(result.signal));
  out["eigenvalues"] = to_array(std::move(result.eigenvalues));
  out["max_trace"] = result.max_trace;
  out["rank"] = result.rank;
  return out;
}

}  // namespace

nb::object phase(const Keywords& in) {
  return in.get<bool>("complex") ? phase_of<std::complex<double>>(in) : phase_of<double>(in);
}

nb::object tomography(const Keywords& in) {
  TomographyModel<> model;
  in.read("exposure", model.exposure);
  in.read("accidentals", model.accidentals);
  in.read("missing_as_zero", model.missing_as_zero);
  in.read("qiskit_order", model.qiskit_order);
  std::optional<std::vector<std::string>> settings, bases, outcomes;
  in.read("settings", settings);
  in.read("bases", bases);
  in.read("outcomes", outcomes);
  const Matrix<double> counts = settings || outcomes ? Matrix<double>(borrow_vector(in["counts"]))
                                                     : copy_matrix(in["counts"]);
  TomographyResult<> result = run(in, [&](Options<> options) {
    if (settings) return state_tomography(*settings, counts, model, std::move(options));
    if (outcomes) return pauli_tomography(*bases, *outcomes, counts, model, std::move(options));
    return pauli_tomography(*bases, counts, model, std::move(options));
  });
  nb::dict out = fields_of(result);
  out["eigenvalues"] = to_array(std::move(result.eigenvalues));
  out["purity"] = result.purity;
  out["intensity"] = result.intensity;
  out["photons"] = result.photons;
  out["determined"] = result.determined;
  out["missing_outcomes"] = result.missing_outcomes;
  out["zeros_look_omitted"] = result.zeros_look_omitted;
  return out;
}

nb::object state_fidelity(const Keywords& in) {
  using State = Matrix<std::complex<double>>;
  return nb::float_(fidelity(in.get<State>("state"), in.get<State>("target")));
}

}  // namespace barrierfw::python
