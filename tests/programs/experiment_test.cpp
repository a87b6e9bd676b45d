// The design program as an experimenter uses it, and its rows of the shared data's reported inputs.

#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

using namespace harness;

namespace {

const char* const baking =
    "design --factor temp=150:250:5 --factor pan=steel,glass --model quadratic ";

Outcome bake(const std::string& flags, const Scratch& scratch) {
  return run(baking + flags, scratch.folder());
}

/// How many lines of a sheet end in these settings.
int times_in(const std::string& sheet, const std::string& settings) {
  int times = 0;
  const std::string end = ',' + settings + '\n';
  for (auto at = sheet.find(end); at != std::string::npos; at = sheet.find(end, at + 1)) ++times;
  return times;
}

}  // namespace

TEST_CASE("factors become a run sheet in a seeded order") {
  const Scratch scratch;
  const Outcome outcome = bake("--runs 6 --sheet a.csv --output x.csv", scratch);
  CHECK(outcome.status == 0);
  CHECK(contains(outcome.err, "temp at 150, 175, 200, 225, 250"));
  CHECK(contains(outcome.out, "  temp  pan    runs\n  150   steel  1\n"));
  CHECK(scratch.read("x.csv") == "1\n1\n0\n0\n1\n1\n0\n0\n1\n1\n");
  const std::string sheet = scratch.read("a.csv");
  CHECK((sheet.starts_with("run,temp,pan\n1,") && std::ranges::count(sheet, '\n') == 7));
  for (const std::string temp : {"150", "200", "250"}) {
    CHECK((times_in(sheet, temp + ",steel") == 1 && times_in(sheet, temp + ",glass") == 1));
  }
  bake("--runs 6 --sheet b.csv", scratch);
  CHECK(scratch.read("b.csv") == sheet);
  bake("--runs 6 --sheet b.csv --seed 2", scratch);
  CHECK(scratch.read("b.csv") != sheet);
}

TEST_CASE("a sheet with responses can be judged and extended") {
  const Scratch scratch;
  scratch.write("done.csv", "run,yield,t\n1,7.5,-1\n2,,1\n3,burnt,0\n4,8,0\n");
  const std::string parabola = "design --factor t=-1:1:3 --model quadratic ";
  const Outcome judged = run(parabola + "--judge done.csv --json", scratch.folder());
  INFO(judged.err);
  CHECK(judged.number("given_d_efficiency") == Approx(std::cbrt(27.0 / 32)));
  CHECK(judged.number("given_a_efficiency") == Approx(1));
  CHECK(judged.number("given_i_efficiency") == Approx(0.9));

  run(parabola + "--runs 6 --fixed done.csv --sheet more.csv", scratch.folder());
  const std::string more = scratch.read("more.csv");
  CHECK((more == "run,t\n5,-1\n6,1\n" || more == "run,t\n5,1\n6,-1\n"));
  check_refused(run(parabola + "--runs 6 --fixed done.csv --sheet done.csv", scratch.folder()),
                "it would overwrite the input");
  scratch.write("counts.csv", "2\n0\n2\n");
  CHECK(contains(run(parabola + "--judge counts.csv", scratch.folder()).out, "rank 2 of 3"));
}

TEST_CASE("the criteria and the cap reach the library") {
  const Outcome square =
      run("design --factor a=-1:1:3 --factor b=-1,0,1 --model quadratic --criterion A --json",
          source_folder());
  CHECK(std::exp(square.number("objective")) == Approx(17.892).margin(5e-4).epsilon(0));
  CHECK(run("design --factor a=0:3:4 --max-share 0.4 --runs 5 --json", source_folder())
            .numbers("x")[0] == 2);
  CHECK(run("design --factor a=0:1:4 --factor b=0:1:4 --factor c=0:1:4 --mixture a,b,c --json",
            source_folder())
            .number("objective") == Approx(3 * std::log(3.0)));
}

TEST_CASE("bad factors and sheets are refused by name") {
  const Scratch scratch;
  scratch.write("wood.csv", "temp,pan\n150,steel\n250,wood\n");
  scratch.write("between.csv", "temp,pan\n150,steel\n160,glass\n");
  scratch.write("other.csv", "heat,time\n150,1\n160,2\n");
  const auto [flags, message] = GENERATE(table<std::string, std::string>({
      {"--factor lid=on", "--factor: lid has only one level"},
      {"--factor lid", "write NAME=LOW:HIGH:COUNT"},
      {"--factor time=1:9", "a range is three numbers"},
      {"--factor time=1:9:0.5", "counts the levels"},
      {"--factor time=1,,2", "a level is empty"},
      {"--factor a=0:1:10000 --factor b=0:1:10000", "too large: 1000000000 candidates"},
      {"--mixture flour", "no --factor is named flour"},
      {"--sheet s.csv", "--sheet: it needs a number of runs"},
      {"wood.csv", "not both"},
      {"--judge wood.csv", "\"wood\" is not a level of pan"},
      {"--judge other.csv", "error: other.csv has no column \"temp\""},
      {"--runs 9 --fixed between.csv", "this run is not among the candidates"},
  }));
  check_refused(bake(flags, scratch), message);
}

TEST_CASE("reported designs and ellipsoids") {
  NEEDS_DATA();
  const auto reported = [](const std::string& command) {
    return run(command + " --json", data_folder() / "reported");
  };
  const Outcome ignored = reported("design categorical_first.csv --intercept --runs 8");
  CHECK((contains(ignored.err, "warning") && contains(ignored.out, "--model")));
  const std::vector<double> x =
      reported("design categorical_first.csv --model linear --runs 8").numbers("x");
  REQUIRE(x.size() == 27);
  for (const Index pan : {0, 9, 18}) CHECK(VectorXd::Map(x.data() + pan, 9).sum() >= 2);

  // Three pans at two temperatures 50 apart: det M = 25² / 27.
  const Outcome logical = reported("design true_false.csv --intercept");
  CHECK(logical.number("objective") == Approx(std::log(27.0 / 625)).epsilon(1e-7));
}

TEST_CASE("the reported unit vectors converge", "[large]") {
  NEEDS_DATA();
  const Outcome sphere = run("ellipsoid reported/unit_vectors.npy --max-iterations 15 --json");
  CHECK(sphere.text("status") == "converged");
  CHECK(sphere.number("objective") == Approx(20 * std::log(20.0)).margin(1e-5).epsilon(0));
}
