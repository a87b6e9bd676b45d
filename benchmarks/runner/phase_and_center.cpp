// Phase retrieval, tomography and analytic centers.
//
//   case              files in FOLDER                                   OUTPUT
//   phase_retrieval   a.npy  m × n, complex: the vectors aⱼ as rows     X, n × n, complex
//                     b.npy  m counts of |aⱼᴴs|²
//   tomography        a.npy  m × photons: 0 to 5 for H, V, D, A, R, L   ρ, complex, with trace 1
//                     b.npy  m counts
//   analytic_center   a.npy  m × n, and b.npy, m: the set Ax ≤ b        the center, n
//   sparse_center     a.ine.gz, with equalities                         the center
//
// The objective of tomography is (1.11) at X = ρ Σb / Σ aⱼᴴρaⱼ.

#include <string_view>
#include <variant>

#include "instances/center.hpp"
#include "instances/phase.hpp"
#include "runner/measure.hpp"
#include "support/files/polytope.hpp"

namespace bench {
namespace {

std::vector<std::string> settings_of(const Eigen::MatrixXd& codes) {
  constexpr std::string_view letters = "HVDARL";
  std::vector<std::string> settings;
  for (const auto& row : codes.rowwise()) {
    std::string& setting = settings.emplace_back();
    for (const double code : row) setting += letters.at(static_cast<std::size_t>(code));
  }
  return settings;
}

}  // namespace

void add_phase_and_center_cases(Cases& cases) {
  cases["phase_retrieval"] = [](const Task& task) {
    const files::ComplexTable vectors = files::read_complex_table(task.folder / "a.npy");
    const Eigen::MatrixXd counts = task.matrix("b.npy");
    const barrierfw::Options<> options{.time_limit = task.time_limit};
    const auto solve_for = [&](const auto& a) {
      measure(task, [&] { return barrierfw::phase_retrieval(a, counts, options); });
    };
    if (task.by_rows) return solve_for(vectors.values());
    solve_for(Eigen::MatrixXcd(vectors.values()));
  };
  cases["tomography"] = [](const Task& task) {
    const std::vector<std::string> settings = settings_of(task.matrix());
    const Eigen::MatrixXd counts = task.matrix("b.npy");
    const barrierfw::Options<> options{.time_limit = task.time_limit};
    measure(task, [&] { return barrierfw::state_tomography(settings, counts, options); });
  };
  cases["analytic_center"] = [](const Task& task) {
    const Eigen::MatrixXd b = task.matrix("b.npy");
    const barrierfw::Options<> options{.time_limit = task.time_limit};
    task.with_dense([&](const auto& a) {
      measure(task, [&] { return barrierfw::analytic_center(a, b, options); });
    });
  };
  cases["sparse_center"] = [](const Task& task) {
    const barrierfw::Options<> options{.time_limit = task.time_limit};
    const auto solve_for = [&](const auto& set) {
      const barrierfw::CenterModel model{.equalities = set.equalities};
      measure(task, [&] { return barrierfw::analytic_center(set.A, set.b, model, options); });
    };
    std::visit(solve_for, files::read_polytope_as_stored(task.folder / "a.ine.gz"));
  };
}

}  // namespace bench
