// The maximum-likelihood proportions of a mixture whose components are known.

#include "instances/proportions.hpp"
#include "support/program.hpp"

int main(int argc, char** argv) {
  std::string likelihoods_file, weights_file;
  barrierfw::MixtureModel<> model;

  support::Program program("mixture", "Finds the maximum-likelihood proportions of a mixture.");
  program.input("LIKELIHOODS", likelihoods_file, "One observation a row, one component a column");
  program.option("--weights", weights_file,
                 "A file with a weight, such as a frequency, for each row");
  program.flag("--log", model.log, "The entries are log-likelihoods");
  program.sample({"@defects.csv", "--weights", "@defects_frequencies.csv"});

  return program.run(argc, argv, [&] {
    program.reading.allow_minus_infinity = model.log;
    program.reading.content = files::Content::likelihoods;
    const files::Table& table = program.table("likelihoods", likelihoods_file);
    model.weights = program.vector("weights", weights_file, table.row_labels);

    const auto mixture =
        barrierfw::mixture_proportions(table.values(), model, program.options(table.column_names));

    support::Answer answer(mixture);
    answer.text << "The mixture uses " << mixture.support.size() << " of " << mixture.x.size()
                << " components:\n";
    answer.list(mixture.x, table.column_names, "component", "proportion");
    answer.text << "Its log-likelihood is " << -mixture.objective << ".\n";
    answer.fields = {
        {"support", mixture.support}, {"labels", table.column_names}, {"x", mixture.x}};
    answer.set_x(mixture.x, table.column_names, "proportion");
    return answer;
  });
}
