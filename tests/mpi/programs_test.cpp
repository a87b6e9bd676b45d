// The programs under a real mpirun.

#include "support/catch.hpp"
#include "support/files/output.hpp"
#include "support/harness.hpp"
#include "support/random.hpp"

#ifdef BARRIERFW_WITH_MPI

namespace {

using namespace harness;

/// What goes before a command to start it on some ranks. A hang ends as a failure.
std::string launcher(int ranks) {
  return "timeout 300 '" + (source_folder() / "cmake/launch.sh").string() + "' " +
         std::to_string(ranks) + ' ';
}

/// Runs a command alone and on ranks, checks that they agree, and returns the ranks' outcome.
Outcome check_on_ranks(int ranks, const std::string& command, const std::filesystem::path& folder) {
  const Outcome alone = run(command + " --json", folder);
  Outcome shared = run(launcher(ranks) + command + " --json", folder);
  INFO(ranks << " ranks: " << command << '\n' << shared.err);
  REQUIRE(shared.status == 0);
  CHECK(shared.number("ranks") == ranks);
  CHECK(shared.err == alone.err);
  const double rounding = alone.number("rounding") + shared.number("rounding");
  const double excess = shared.number("objective") - alone.number("objective");
  CHECK(excess <= shared.number("gap") + rounding);
  CHECK(-excess <= alone.number("gap") + rounding);
  return shared;
}

/// Large enough that each rank reads only its own rows.
MatrixXd tall_table() { return Random(1).uniforms(9001, 8, 0.5, 1.5); }

/// Starts a mixture that will not end by itself on two ranks, and waits until both listen for
/// Ctrl-C, which is bit 1 of SigCgt. `$job` is then the launcher, and `$rank` a rank.
std::string endless_mixture(const Scratch& scratch) {
  files::write_table(scratch.path("a.npy"), MatrixXd(Random(1).uniforms(300, 60)));
  scratch.write("rank", "echo $$ >>pids; exec \"$@\"\n");
  return ": >pids\n" + launcher(2) +
         "sh rank mixture a.npy --method adaptive --tol 1e-13 --max-iterations 1000000000 "
         "--output x.csv --json &\n"
         "job=$!; listens() { grep -Eq '^SigCgt.*[2367abef]$' /proc/$1/status; }\n"
         "until listens $(sed -n 1p pids) && listens $(sed -n 2p pids); do\n"
         "  kill -0 $job || exit 9; sleep 0.1\n"
         "done 2>/dev/null\n"
         "rank=$(sed -n 2p pids)\n";
}

}  // namespace

TEST_CASE("the programs agree with the certified optima on ranks", "[large]") {
  NEEDS_DATA();
  const int ranks = GENERATE(1, 2, 3);
  CHECK(check_optima("mixture", 1e-8, launcher(ranks)) == 3);
  CHECK(check_optima("ellipsoid", 1e-8, launcher(ranks)) == 2);
  CHECK(check_optima("pet", 1e-8, launcher(ranks)) == 1);
  CHECK(check_optima("portfolio", 1e-8, launcher(ranks)) == 5);
  CHECK(check_optima("design", 1e-8, launcher(ranks)) == 7);
}

TEST_CASE("the programs' samples and flags work on ranks", "[large]") {
  const Scratch scratch;
  for (const std::string command :
       {"mixture --prior 2", "portfolio --cash-rate 0.001 --max-share 0.4",
        "pet --prior smooth --background 0.1 --picture image.png",
        "ellipsoid --picture cloud.svg"}) {
    check_on_ranks(3, command, scratch.folder());
  }
  check_on_ranks(3,
                 "design --factor a=-1:1:5 --factor b=-1:1:5 --model quadratic --runs 9 "
                 "--effort 0.05 --sheet runs.csv",
                 scratch.folder());
  CHECK(std::ranges::count(scratch.read("runs.csv"), '\n') == 10);
  CHECK(contains(scratch.read("cloud.svg"), "</svg>"));
  CHECK(contains(run(launcher(1) + "across_ranks", scratch.folder()).out, "1 0 0 0"));
  CHECK(run(launcher(3) + "across_ranks", scratch.folder()).status == 0);
}

TEST_CASE("ranks that read their own rows of a .npy file answer for all of it", "[large]") {
  const Scratch scratch;
  files::write_table(scratch.path("a.npy"), tall_table());
  files::write_table(scratch.path("w.npy"), MatrixXd(Random(2).uniforms(9000)));
  check_on_ranks(2, "mixture a.npy", scratch.folder());
  check_on_ranks(3, "portfolio a.npy --prices --probabilities w.npy", scratch.folder());
  CHECK(check_on_ranks(3, "design a.npy --output x.npy", scratch.folder()).numbers("x").size() ==
        9001);
  CHECK(run("design a.npy --start x.npy --json", scratch.folder()).number("iterations") == 0);
  // The sheet has the settings of rows that other ranks read.
  const std::string sheet = "design a.npy --runs 12 --effort 0 --sheet runs.csv";
  const Outcome runs = run(launcher(3) + sheet + " --json", scratch.folder());
  CHECK(
      run("design a.npy --judge runs.csv --json", scratch.folder()).number("given_d_efficiency") ==
      Approx(runs.number("efficiency")).epsilon(1e-6));
}

TEST_CASE("a fault on one rank is reported once, and nothing is written", "[large]") {
  const Scratch scratch;
  scratch.write("x.csv", "earlier\n");
  for (const double bad : {-1.0, std::nan("")}) {
    MatrixXd table = tall_table();
    table(8000, 2) = bad;
    files::write_table(scratch.path("a.npy"), table);
    const Outcome outcome = run(launcher(3) + "mixture a.npy --output x.csv", scratch.folder());
    check_refused(outcome, "a.npy, row 8001, column 3");
    CHECK(outcome.err.find("row 8001") == outcome.err.rfind("row 8001"));
  }
  CHECK(scratch.read("x.csv") == "earlier\n");
  check_refused(run(launcher(2) + "deblur", scratch.folder()), "runs in one process");
  check_refused(run(launcher(2) + "mixture -", scratch.folder()), "standard input");
  check_refused(run(launcher(1) + "mixture : -n 1 mixture --log", scratch.folder()),
                "different arguments");
}

TEST_CASE("a time limit or Ctrl-C stops all ranks, with an answer", "[large]") {
  const Scratch scratch;
  const Outcome late = run(launcher(3) + "mixture --time-limit 0 --json", scratch.folder());
  CHECK(late.status == 1);
  CHECK(late.text("status") == "time_limit");
  for (const std::string target : {"$rank", "$job"}) {
    const Outcome stopped =
        run(endless_mixture(scratch) + "kill -INT " + target + "; wait $job", scratch.folder());
    INFO(target << '\n' << stopped.err);
    CHECK(stopped.status == 1);
    CHECK(stopped.text("status") == "stopped");
    CHECK(std::ranges::count(scratch.read("x.csv"), '\n') == 60);
  }
}

TEST_CASE("if a rank dies the job fails, and earlier output stays", "[large]") {
  const Scratch scratch;
  scratch.write("x.csv", "earlier\n");
  const Outcome outcome =
      run(endless_mixture(scratch) + "kill -KILL $rank; wait $job", scratch.folder());
  CHECK(outcome.status == 128 + 9);
  CHECK(outcome.out.empty());
  CHECK(scratch.read("x.csv") == "earlier\n");
}

#endif
