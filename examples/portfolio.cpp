// The growth-optimal portfolio: Kelly's bet, or Cover's best constant-rebalanced portfolio.

#include <numeric>

#include "instances/proportions.hpp"
#include "support/program.hpp"

namespace {

/// The probabilities come in the order of the market's file, whose rows may since have been sorted
/// by date. A period between two prices goes by the row at which it ends.
Eigen::VectorXd read_probabilities(support::Program& program, const std::string& path,
                                   const files::Table& market) {
  if (market.file_rows.empty()) return program.vector("probabilities", path, market.row_labels);
  std::vector<std::size_t> periods(market.file_rows.size() - 1);
  std::iota(periods.begin(), periods.end(), 0);
  std::ranges::sort(periods, {}, [&](std::size_t t) { return market.file_rows[t + 1]; });
  support::Words labels;
  for (const std::size_t t : periods) labels.push_back(market.row_labels[t + 1]);

  const Eigen::VectorXd given = program.vector("probabilities", path, labels);
  Eigen::VectorXd sorted = given;
  if (given.size() == std::ssize(periods) && given.minCoeff() >= 0) sorted(periods) = given;
  return sorted;  // Anything else goes to the library as it came, to be refused by its line.
}

}  // namespace

int main(int argc, char** argv) {
  std::string market_file, probabilities_file;
  barrierfw::PortfolioModel<> model;

  support::Program program("portfolio", "Finds the portfolio whose wealth grows fastest.");
  program.input("RELATIVES", market_file, "One period a row, one asset a column: what 1 became");
  program.flag("--prices", model.prices, "The entries are prices instead");
  program.option("--probabilities", probabilities_file,
                 "A file with the probability of each period");
  program.sample({"@market.csv", "--prices"});

  return program.run(argc, argv, [&] {
    program.reading.chronological = model.prices;  // The order of relatives does not matter.
    program.reading.content = files::Content::market;
    const files::Table& market = program.table("market", market_file);
    model.probabilities = read_probabilities(program, probabilities_file, market);

    const auto portfolio = barrierfw::growth_optimal_portfolio(
        market.values(), model, program.options(market.column_names));

    support::Answer answer(portfolio);
    answer.text << "The portfolio holds " << portfolio.support.size() << " of "
                << portfolio.x.size() << " assets:\n";
    answer.list(portfolio.x, market.column_names, "asset", "share");
    answer.text << "Its growth rate is " << portfolio.growth_rate << " a period.\n";
    if (probabilities_file.empty() && std::isfinite(portfolio.wealth)) {
      answer.text << "Rebalanced every period, a wealth of 1 becomes " << portfolio.wealth << ".\n";
    }
    answer.fields = {{"wealth", portfolio.wealth},
                     {"growth_rate", portfolio.growth_rate},
                     {"support", portfolio.support},
                     {"labels", market.column_names},
                     {"x", portfolio.x}};
    answer.set_x(portfolio.x, market.column_names, "share");
    return answer;
  });
}
