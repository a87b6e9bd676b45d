#include "support/market.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/files/base/messages.hpp"

namespace support {
namespace {

using barrierfw::Returns;

/// The mean square of the changes from row to row, over that of the distances from `neutral`. It
/// is about 2 for returns that scatter around `neutral`, and near 0 for prices.
double roughness(const files::Table& market, double neutral) {
  const auto values = market.values().array();
  const Eigen::Index steps = values.rows() - 1;
  const auto sum_of_squares = [](const auto& v) { return v.isNaN().select(0, v).square().sum(); };
  const auto later = values.bottomRows(steps);
  return sum_of_squares(later - values.topRows(steps)) / sum_of_squares(later - neutral);
}

void refuse_below(const files::Table& market, double least, const std::string& cause) {
  const auto found = std::ranges::find_if(market.cells, [&](double cell) { return cell < least; });
  if (found == market.cells.end()) return;
  const Eigen::Index place = found - market.cells.begin(), assets = market.values().cols();
  throw barrierfw::Error({"market", market.first_row() + place / assets, place % assets},
                         "the value " + barrierfw::detail::show(*found) + cause);
}

/// A column that more than doubles the stake in every period, if there is one.
std::string doubt_sure_gains(const files::Table& market, Returns returns) {
  const double doubling = returns == Returns::gross ? 2 : returns == Returns::net ? 1 : 100;
  for (Eigen::Index j = 0; market.rows >= 5 && j < market.values().cols(); ++j) {
    if ((market.values().col(j).array() <= doubling).any()) continue;
    return market.where(-1, j) +
           ": this more than doubles in every period; use --prices if the entries are prices, or "
           "--drop if this is no asset";
  }
  return "";
}

/// Empty if the entries look as the flags say. The thresholds leave room for chance.
std::string doubt_about(const files::Table& market, const barrierfw::PortfolioModel<>& model,
                        bool stated) {
  const bool gross = model.returns == Returns::gross;
  const double rough = roughness(market, gross ? 1 : 0);
  if (model.prices) {
    const bool like_returns = market.rows >= 20 && rough > 1.2 && rough < 3;
    if (!like_returns) return "";
    return market.source +
           ": the entries scatter around 1 as gross returns do; if they are not prices, leave out "
           "--prices";
  }
  if (stated) return "";
  if (market.rows >= 3 && rough < 0.25) {
    if (gross) {
      return market.source +
             ": the entries do not scatter around 1 as gross returns do; use --prices for prices, "
             "--returns net for gains and losses, or --returns gross to confirm";
    }
    if (std::ranges::none_of(market.cells, [](double cell) { return cell < 0; })) {
      return market.source +
             ": no entry is a loss, and they change little; use --prices for prices, or --returns "
             "gross if a gain of 2% is written 1.02";
    }
  }
  return doubt_sure_gains(market, model.returns);
}

}  // namespace

void check_market(Program& program, const files::Table& market,
                  const barrierfw::PortfolioModel<>& model, bool stated) {
  if (model.returns == Returns::gross) {
    refuse_below(market, 0,
                 std::string(" is negative; if the entries are gains and losses, use --returns net "
                             "or --returns percent") +
                     (model.prices ? " in place of --prices" : ""));
  } else if (model.returns == Returns::net) {
    refuse_below(market, -1,
                 " loses more than everything; if it is in percent, use --returns percent");
  }

  if (const std::string doubt = doubt_about(market, model, stated); !doubt.empty())
    program.warn(doubt);
}

/// The file follows the market's file, whose rows may since have been sorted by date. A period
/// between two prices goes by the row at which it ends.
Eigen::VectorXd read_probabilities(Program& program, const std::string& path,
                                   const files::Table& market) {
  if (market.file_rows.empty()) return program.vector("probabilities", path, market.row_labels);
  std::vector<std::size_t> periods(market.file_rows.size() - 1);
  std::iota(periods.begin(), periods.end(), 0);
  std::ranges::sort(periods, {}, [&](std::size_t t) { return market.file_rows[t + 1]; });
  Words labels;
  for (const std::size_t t : periods) labels.push_back(market.row_labels[t + 1]);

  const Eigen::VectorXd given = program.vector("probabilities", path, labels);
  Eigen::VectorXd sorted = given;
  if (given.size() == std::ssize(periods) && given.minCoeff() >= 0) sorted(periods) = given;
  return sorted;  // Anything else goes to the library as it came, to be refused by its line.
}

std::string dropped_rows_note(const files::Table& market, const std::vector<Eigen::Index>& rows,
                              const barrierfw::Ranks& ranks) {
  const auto name = [](const Words& names, Eigen::Index i, const char* kind) {
    return names.empty() ? kind + std::to_string(i + 1) : names[static_cast<std::size_t>(i)];
  };
  Words dates, assets;
  for (const Eigen::Index row : rows) dates.push_back(name(market.row_labels, row, "row "));
  Eigen::VectorXd gaps = market.values().array().isNaN().cast<double>().colwise().sum();
  if (market.part) ranks.add_up(gaps);
  std::vector<Eigen::Index> worst_first(market.columns);
  std::iota(worst_first.begin(), worst_first.end(), 0);
  std::ranges::stable_sort(worst_first, std::greater{}, [&](Eigen::Index j) { return gaps[j]; });
  for (const Eigen::Index j : worst_first) {
    if (gaps[j] > 0)
      assets.push_back(name(market.column_names, j, "asset ") + " (" +
                       std::to_string(std::lround(gaps[j])) + ")");
  }
  return "dropped " + std::to_string(rows.size()) + " of " +
         files::count_of(market.part ? market.part->all_rows : market.rows, "row") + ": " +
         files::list_of(dates) + "; values are missing for " + files::list_of(assets);
}

}  // namespace support
