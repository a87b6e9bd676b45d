// The growth-optimal portfolio: Kelly's bet, or Cover's best constant-rebalanced portfolio.

#include "instances/proportions.hpp"
#include "support/market.hpp"
#include "support/rules.hpp"

#ifdef BARRIERFW_WITH_CLP
#include "instances/portfolio_rules.hpp"
#endif

namespace {

/// The assets' names, and then that of any cash.
support::Words holding_names(const files::Table& market, bool with_cash) {
  support::Words names = market.column_names;
  if (!with_cash) return names;
  while (names.size() < market.columns) names.push_back(std::to_string(names.size() + 1));
  names.emplace_back(std::ranges::count(names, "cash") == 0 ? "cash" : "added cash");
  return names;
}

barrierfw::PortfolioResult<> best_portfolio(support::Program& program,
                                            const Eigen::Map<const files::RowMatrix>& market,
                                            const barrierfw::PortfolioModel<>& model,
                                            const std::string& rules_file,
                                            const support::Words& names) {
  if (rules_file.empty())
    return barrierfw::growth_optimal_portfolio(market, model, program.options(names));
#ifdef BARRIERFW_WITH_CLP
  const Eigen::Index cash = model.cash_rate ? 1 : 0;
  auto [g, b] = support::read_rules(program, rules_file, names, market.cols() + cash, cash);
  return barrierfw::growth_optimal_portfolio(market, barrierfw::Rules<>{g, b}, model,
                                             program.options(names));
#else
  throw barrierfw::Error({"rules"}, "this program was built without COIN-OR Clp, which it needs");
#endif
}

}  // namespace

int main(int argc, char** argv) {
  using barrierfw::Returns;
  std::string market_file, probabilities_file, rules_file, returns;
  std::optional<double> min_share;
  barrierfw::PortfolioModel<> model;

  support::Program program("portfolio", "Finds the portfolio whose wealth grows fastest.");
  program.input("RELATIVES", market_file, "One period a row, one asset a column: what 1 became");
  program.flag("--prices", model.prices, "The entries are prices instead");
  program.choice("--returns", returns, {"gross", "net", "percent"},
                 "A gain of 2% is written 1.02 (the default), 0.02 or 2");
  program.flag("--complete-rows", model.complete_rows, "Drop the rows in which a value is missing");
  program.option("--probabilities", probabilities_file,
                 "A file with the probability of each period");
  program.option("--min-share", min_share, "The least share of each asset (0); below 0 is short");
  program.option("--max-share", model.max_share, "The greatest share of each asset");
  program.option("--rules", rules_file, "A table [G b] of limits Gx <= b, such as on sectors");
  program.option("--cash-rate", model.cash_rate,
                 "Add cash that earns this a period: 0.001 is 0.1%");
  program.option("--borrowing", model.borrowing, "The most to borrow at that rate, as a share");
  program.sample({"@market.csv", "--prices"});
  program.allow_ranks();

  return program.run(argc, argv, [&] {
    model.returns = returns == "net"       ? Returns::net
                    : returns == "percent" ? Returns::percent
                                           : Returns::gross;
    model.min_share = min_share.value_or(0);
    if (model.prices && !returns.empty())
      throw barrierfw::Error({"returns"}, "it does not go with --prices");
    program.reading.chronological = model.prices;  // The order of returns does not matter.
    program.reading.allow_missing = model.complete_rows;
    program.reading.content = files::Content::market;
    const files::Table& market = program.table("market", market_file);
    support::check_market(program, market, model, returns == "gross");
    const support::OwnRows own = program.own_rows(market, market.values().rows());
    model.probabilities = own.of(support::read_probabilities(program, probabilities_file, market),
                                 "probabilities", model.prices ? 1 : 0);
    const support::Words names = holding_names(market, model.cash_rate.has_value());

    auto portfolio = best_portfolio(program, own.of(market.values()), model, rules_file, names);

    portfolio.dropped_rows = own.join(portfolio.dropped_rows);
    if (!portfolio.dropped_rows.empty())
      program.note(support::dropped_rows_note(market, portfolio.dropped_rows, program.ranks()));
    support::Answer answer(portfolio);
    answer.text << "The portfolio holds " << portfolio.support.size() << " of "
                << portfolio.x.size() << " assets:\n";
    answer.list(portfolio.x, names, "asset", "share");
    if (portfolio.x.minCoeff() < 0) {
      answer.text << "It is long " << portfolio.x.cwiseMax(0).sum() << " and short "
                  << -portfolio.x.cwiseMin(0).sum() << " times its wealth.\n";
    }
    answer.text << "Its growth rate is " << portfolio.growth_rate << " a period.\n";
    if (probabilities_file.empty() && std::isfinite(portfolio.wealth)) {
      answer.text << "Rebalanced every period, a wealth of 1 becomes " << portfolio.wealth << ".\n";
    }
    answer.text << (probabilities_file.empty()
                        ? "This is the best portfolio in hindsight. It is no forecast.\n"
                        : "This is the best portfolio for these scenarios. It is no forecast.\n");
    answer.fields = {{"wealth", portfolio.wealth},
                     {"growth_rate", portfolio.growth_rate},
                     {"support", portfolio.support},
                     {"labels", names},
                     {"x", portfolio.x},
                     {"dropped_rows", portfolio.dropped_rows}};
    answer.set_x(portfolio.x, names, "share");
    return answer;
  });
}
