// The maximum-likelihood proportions of a mixture whose components are known.

#include <charconv>
#include <span>

#include "instances/proportions.hpp"
#include "support/files/base/messages.hpp"
#include "support/files/sparse.hpp"
#include "support/program.hpp"

namespace {

/// --prior is a number, or else a file.
Eigen::VectorXd read_prior(support::Program& program, const std::string& text,
                           const support::Words& components) {
  double alpha = 0;
  const char* const end = text.data() + text.size();
  if (text.empty() || std::from_chars(text.data(), end, alpha).ptr != end)
    return program.vector("prior", text, components);
  return Eigen::VectorXd::Constant(1, alpha);
}

std::string equal_components_note(const std::vector<std::vector<Eigen::Index>>& groups,
                                  const support::Words& labels, bool has_prior) {
  support::Words described;
  for (const auto& group : groups) {
    std::string& text = described.emplace_back();
    for (const Eigen::Index i : std::span(group).first(std::min<std::size_t>(group.size(), 5))) {
      text += text.empty() ? "" : " = ";
      text += labels.empty() ? std::to_string(i + 1) : labels[static_cast<std::size_t>(i)];
    }
    if (group.size() > 5) text += " = ...";
  }
  return std::string("the data cannot tell equal components apart, so ") +
         (has_prior ? "the prior divides their total: " : "they share equally: ") +
         files::list_of(described);
}

}  // namespace

int main(int argc, char** argv) {
  std::string likelihoods_file, weights_file, prior;
  barrierfw::MixtureModel<> model;

  support::Program program("mixture", "Finds the maximum-likelihood proportions of a mixture.");
  program.input("LIKELIHOODS", likelihoods_file, "One observation a row, one component a column");
  program.option("--weights", weights_file,
                 "A file with a weight, such as a frequency, for each row");
  program.flag("--log", model.log, "The entries are log-likelihoods");
  program.option("--prior", prior,
                 "A Dirichlet prior: one parameter of 1 or more, or a file with one a component");
  program.sample({"@defects.csv", "--weights", "@defects_frequencies.csv"});
  program.allow_ranks();

  return program.run(argc, argv, [&] {
    program.reading.allow_minus_infinity = model.log;
    program.reading.content = files::Content::likelihoods;
    auto read = files::read_matrix(likelihoods_file, program.reading);
    const auto* const dense = std::get_if<files::Table>(&read);
    auto* const sparse = std::get_if<files::SparseTable>(&read);
    const auto take_names = [](files::Origin& origin) { return std::move(origin); };
    const files::Origin& table = program.adopt("likelihoods", std::visit(take_names, read));
    const auto own =
        program.own_rows(table, dense ? dense->values().rows() : sparse->matrix.rows());
    if (sparse != nullptr) own.keep_in(sparse->matrix);
    model.weights = own.of(program.vector("weights", weights_file, table.row_labels), "weights");
    model.prior = read_prior(program, prior, table.column_names);
    const barrierfw::Options<> options = program.options(table.column_names);

    const auto mixture =
        dense != nullptr
            ? barrierfw::mixture_proportions(own.of(dense->values()), model, options)
            : barrierfw::mixture_proportions(std::move(sparse->matrix), model, options);

    if (!mixture.equal_components.empty())
      program.note(
          equal_components_note(mixture.equal_components, table.column_names, !prior.empty()));
    support::Answer answer(mixture);
    answer.text << "The mixture uses " << mixture.support.size() << " of " << mixture.x.size()
                << " components:\n";
    answer.list(mixture.x, table.column_names, "component", "proportion");
    answer.text << "Its log-likelihood is " << mixture.log_likelihood << ".\n";
    answer.fields = {{"support", mixture.support},
                     {"labels", table.column_names},
                     {"x", mixture.x},
                     {"log_likelihood", mixture.log_likelihood},
                     {"equal_components", mixture.equal_components}};
    answer.set_x(mixture.x, table.column_names, "proportion");
    return answer;
  });
}
