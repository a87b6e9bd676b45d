// The rows of the shared data's table of awkward inputs, for the four tabular jobs.

#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

using namespace harness;

namespace {

Outcome awkward(const std::string& command) {
  return run(command + " --json", data_folder() / "awkward");
}

double off_by(const Outcome& outcome, const std::string& field, const VectorXd& expected) {
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  const std::vector<double> found = outcome.numbers(field);
  return distance(VectorXd::Map(found.data(), std::ssize(found)), expected);
}

void check_refusal(const std::string& command, const std::vector<std::string>& parts) {
  const Outcome outcome = awkward(command);
  for (const std::string& part : parts) check_refused(outcome, part);
}

}  // namespace

TEST_CASE("awkward ellipsoids and designs") {
  NEEDS_DATA();
  const Outcome cube = awkward("ellipsoid far_cube.csv");
  CHECK(off_by(cube, "center", vec({4200000, -730000, 9100})) < 1e-6);
  CHECK(off_by(cube, "shape", vec({1, 0, 0, 0, 1, 0, 0, 0, 1}) / 7500) < 1e-11);
  check_refusal("ellipsoid flat_points.csv", {"span 2 of 3 dimensions"});
  check_refusal("design constant_factor.csv --intercept", {"rank 2 of 3", "column site"});
  VectorXd runs = VectorXd::Zero(21);
  runs[0] = runs[10] = runs[20] = 3;
  CHECK(off_by(awkward("design quadratic.csv --intercept --runs 9"), "x", runs) == 0);
}

TEST_CASE("awkward mixtures") {
  NEEDS_DATA();
  const Outcome zero_column = awkward("mixture zero_column.csv");
  CHECK(off_by(zero_column, "x", vec({0.572324, 0, 0.427676})) < 1e-6);
  CHECK(zero_column.numbers("x")[1] == 0);
  check_refusal("mixture zero_row.csv", {"line 3", "impossible under every component"});
  CHECK(off_by(awkward("mixture one_column.csv"), "x", vec({1})) == 0);
  CHECK(awkward("mixture one_column.csv").number("gap") == 0);
  for (const std::string start : {"", " --start near_vertex_start.csv"}) {
    CHECK(off_by(awkward("mixture near_vertex.csv" + start), "x", vec({0.577350, 0, 0.422650})) <
          1e-6);
  }
  const Outcome deep = awkward("mixture deep_logs.csv --log");
  CHECK(off_by(deep, "x", vec({0.412627, 0.405837, 0.181537})) < 1e-6);
  CHECK(off_by(deep, "objective", vec({2906.527421})) < 1e-6);
}

TEST_CASE("awkward portfolios") {
  NEEDS_DATA();
  const auto check = [](const std::string& command, const VectorXd& x, double wealth) {
    const Outcome outcome = awkward(command);
    CHECK(off_by(outcome, "x", x) < 1e-6);
    CHECK(off_by(outcome, "wealth", vec({wealth})) < 1e-9);
  };
  check("portfolio total_loss.csv", vec({0.5, 0.5}), 1.6875);
  check("portfolio spreadsheet_prices.csv --prices", vec({0.5, 0.5}), 1.125);
  check("portfolio newest_first.csv --prices", vec({1, 0}), 1.2);
  CHECK(contains(awkward("portfolio spreadsheet_prices.csv --prices").out, "Müller AG"));
  check_refusal("portfolio missing_price.csv --prices", {"2024-01-03", "BBB"});
}
