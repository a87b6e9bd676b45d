// The analytic center of a polytope: the point that maximises the product of its slacks.

#include "instances/center.hpp"
#include "support/files/polytope.hpp"
#include "support/program.hpp"

int main(int argc, char** argv) {
  std::string polytope_file;

  support::Program program("analytic_center", "Finds the analytic center of a polytope.");
  program.input("POLYTOPE", polytope_file,
                "A cdd .ine file, an MPS file, or a table [A b] for Ax <= b");
  program.sample({"@blend.csv"});

  const auto center_of = [&](const auto& set) {
    program.register_input("A", set.summary,
                           [origin = files::Origin(set)](Eigen::Index row, Eigen::Index column) {
                             return origin.where(row, column);
                           });
    for (const std::string& warning : set.warnings) program.warn(warning);

    const auto center = barrierfw::analytic_center(set.A, set.b, {.equalities = set.equalities},
                                                   program.options(set.column_names));

    support::Answer answer(center);
    if (center.x.size() == 0) {
      answer.text << "No point inside the set had been found yet.\n";
      return answer;
    }
    answer.text << "The set has dimension " << center.dimension << ". Of its " << set.b.size()
                << " rows, " << center.tight.size() << " hold with equality everywhere.\n";
    answer.text << "Its center" << ((center.x.array() == 0).any() ? ", where not 0" : "") << ":\n";
    answer.list(center.x, set.column_names, "variable", "value");
    answer.fields = {{"dimension", static_cast<double>(center.dimension)},
                     {"tight", center.tight},
                     {"labels", set.column_names},
                     {"x", center.x}};
    answer.set_x(center.x, set.column_names, "value");
    return answer;
  };

  return program.run(argc, argv, [&] {
    return std::visit(center_of, files::read_polytope_as_stored(polytope_file, program.reading));
  });
}
