#pragma once

#include <string>

#include "barrierfw/problems/proportions/portfolio_model.hpp"
#include "support/program.hpp"

// What the portfolio program checks and says about its table.
namespace support {

/// Refuses entries that cannot be what the flags say, and warns of entries that do not look it.
/// `stated` says that the user gave --returns gross, which settles a doubt about gross returns.
void check_market(Program& program, const files::Table& market,
                  const barrierfw::PortfolioModel<>& model, bool stated);

/// The probabilities of the periods, in the order of the market's rows. None if `path` is empty.
Eigen::VectorXd read_probabilities(Program& program, const std::string& path,
                                   const files::Table& market);

/// Says which rows were dropped, and which assets had the gaps.
std::string dropped_rows_note(const files::Table& market, const std::vector<Eigen::Index>& rows,
                              const barrierfw::Ranks& ranks);

}  // namespace support
