// Meshes, mixtures and markets as people bring them: the shared data's table of reported inputs.

#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

using namespace harness;

namespace {

Outcome reported_table(const std::string& command) {
  return run(command + " --json", data_folder() / "reported");
}

void check_shares(const Outcome& outcome, const VectorXd& expected, double tolerance) {
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  const std::vector<double> x = outcome.numbers("x");
  REQUIRE(std::ssize(x) == expected.size());
  CHECK(distance(VectorXd::Map(x.data(), expected.size()), expected) < tolerance);
}

/// The warning is on standard error, and in the JSON.
void check_warned(const Outcome& outcome, const std::string& part) {
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK(contains(outcome.err.substr(outcome.err.find("warning")), part));
  CHECK(contains(outcome.out.substr(outcome.out.find("\"warnings\"")), part));
}

}  // namespace

TEST_CASE("reported meshes and logicals") {
  NEEDS_DATA();
  check_refused(reported_table("ellipsoid obj_faces.obj"), "OBJ mesh");
  check_refused(reported_table("ellipsoid ply.ply"), "PLY mesh");
  const Outcome logicals = reported_table("design true_false.csv --intercept");
  const Outcome numbers =
      reported_table("sed 's/True/1/g; s/False/0/g' true_false.csv | design - --intercept");
  REQUIRE(logicals.status == 0);
  CHECK(logicals.number("theta") == 4);
  CHECK(logicals.number("objective") == numbers.number("objective"));
}

TEST_CASE("reported mixtures") {
  NEEDS_DATA();
  check_shares(reported_table("mixture log_sparse.mtx --log"), vec({2.0 / 3, 1.0 / 3}), 1e-7);
  check_shares(reported_table("mixture id_column.csv"), vec({0, 1, 0}), 1e-7);
  const Outcome twins = reported_table("mixture duplicate_components.csv");
  check_shares(twins, VectorXd::Constant(3, 1.0 / 3), 1e-7);
  CHECK(contains(twins.err, "share equally: copy1 = copy2"));
}

TEST_CASE("reported sparse mixtures", "[large]") {
  NEEDS_DATA();
  const auto check = [](const std::string& command, double objective, double last_digit) {
    const Outcome outcome = reported_table(command);
    REQUIRE(outcome.status == 0);
    CHECK(std::abs(outcome.number("objective") - objective) <= outcome.number("gap") + last_digit);
  };
  check("mixture sparse_refused.mtx", 10203.592145, 1e-6);
  check("mixture transcripts.mtx --weights transcripts_weights.csv", 25517881.8352, 1e-4);
}

TEST_CASE("reported markets") {
  NEEDS_DATA();
  for (const std::string arguments :
       {"date_as_asset.csv --drop yyyymm", "newest_first.csv --prices",
        "multirow_header.csv --prices", "net_returns.csv --returns net",
        "prices_flag_forgotten.csv --prices"}) {
    INFO(arguments);
    const Outcome outcome = reported_table("portfolio " + arguments);
    check_shares(outcome, vec({0.718, 0, 0.282}), 1e-3);
    CHECK(outcome.number("wealth") == Approx(1.203).margin(5e-4));
    CHECK(contains(outcome.out, R"("labels":["AAA","BBB","CCC"])"));
    CHECK(contains(outcome.out, R"("warnings":[])"));
  }
  check_refused(reported_table("portfolio date_as_asset.csv"), "--drop yyyymm");
  check_refused(reported_table("portfolio net_returns.csv"), "--returns net");
  check_refused(reported_table("portfolio ohlcv.csv --prices"), "Volume");
  check_warned(reported_table("portfolio prices_flag_forgotten.csv"), "--prices");
  check_warned(run("portfolio portfolio/djia.csv --prices --dates none --json"),
               "leave out --prices");
  CHECK(contains(run("portfolio portfolio/djia.csv --json").out, R"("warnings":[])"));
}

TEST_CASE("the portfolio program drops incomplete dates on request, and says which") {
  const Scratch scratch;
  scratch.write("p.csv",
                "day,A,B\n2024-01-04,1,1\n2024-01-03,1,2\n2024-01-02,1,\n2024-01-01,1,1\n");
  check_refused(run("portfolio p.csv --prices", scratch.folder()), "--complete-rows");
  const Outcome outcome = run("portfolio p.csv --prices --complete-rows", scratch.folder());
  CHECK(contains(outcome.err, "dropped 1 of 4 rows: 2024-01-02; values are missing for B (1)"));
  CHECK(contains(outcome.out, "becomes 1.125"));
  CHECK(contains(outcome.out, "no forecast"));
}

TEST_CASE("a column that doubles in every period is doubted") {
  const Scratch scratch;
  scratch.write("r.csv", "A,trades\n1.1,900\n0.9,40\n1,700\n1.2,15\n0.8,300\n");
  check_warned(run("portfolio r.csv --json", scratch.folder()), "column trades");
}

TEST_CASE("a levered portfolio restarts from its own output") {
  const Scratch scratch;
  scratch.write("r.csv", "10\n-8\n");
  const std::string command =
      "portfolio r.csv --returns percent --cash-rate 0 --borrowing 1 --json";
  check_shares(run(command + " --output x.csv", scratch.folder()), vec({1.25, -0.25}), 1e-6);
  CHECK(run(command + " --start x.csv", scratch.folder()).number("iterations") == 0);
  check_refused(run(command + " --min-share 3", scratch.folder()), "--min-share: ");
}

TEST_CASE("the mixture program takes a prior as a number or as a file") {
  const Scratch scratch;
  scratch.write("l.csv", "a,b\n1,0\n1,0\n");
  scratch.write("alpha.csv", "name,alpha\na,1\nb,7\n");
  check_shares(run("mixture l.csv --prior 2 --json", scratch.folder()), vec({0.75, 0.25}), 1e-7);
  check_shares(run("mixture l.csv --prior alpha.csv --json", scratch.folder()), vec({0.25, 0.75}),
               1e-7);
  check_refused(run("mixture l.csv --prior 0.5", scratch.folder()), "--prior: the value 0.5");
}
