// The flags that all programs share, and the exit status.

#include <filesystem>

#include "support/catch.hpp"
#include "support/harness.hpp"

using namespace harness;

TEST_CASE("each program solves its sample, and restarts from its own output") {
  const std::string program = GENERATE("design", "ellipsoid", "mixture", "portfolio");
  const std::string output = GENERATE("x.csv", "x.npy");
  const Scratch scratch;
  const Outcome first = run(program + " --output " + output, scratch.folder());
  INFO(program << ' ' << output << '\n' << first.err);
  CHECK(first.status == 0);
  CHECK(contains(first.out, "proven"));
  CHECK(run(program + " --json --start " + output, scratch.folder()).number("iterations") == 0);
  CHECK(run(program + " --help", scratch.folder()).status == 0);
}

TEST_CASE("a run that stops short exits with 1, and still writes everything") {
  const Scratch scratch;
  const Outcome outcome =
      run("design --method mirror --max-iterations 5 --threads 1 --json --output x.csv --history "
          "h.csv --plot p.svg --picture d.svg",
          scratch.folder());
  CHECK(outcome.status == 1);
  CHECK(outcome.text("status") == "iteration_limit");
  const std::string history = scratch.read("h.csv");
  CHECK(history.starts_with("iteration,seconds,objective,gap\n0,"));
  CHECK(std::ranges::count(history, '\n') == 7);
  CHECK(contains(scratch.read("p.svg"), "<polyline"));
  CHECK(contains(scratch.read("d.svg"), "<circle"));
  CHECK(scratch.read("x.csv").starts_with(",weight\n"));
  CHECK(run("design --method exact --time-limit 0 --json", scratch.folder()).text("status") ==
        "time_limit");
  CHECK(run("mixture --tol 1e-30 --json", scratch.folder()).text("status") == "stalled");
}

TEST_CASE("bad input exits with 2, names its place, and leaves earlier results alone") {
  const Scratch scratch;
  scratch.write("x.csv", "earlier");
  scratch.write("l.csv", "a,b\n1,2\n3,-4\n");
  scratch.write("good.csv", "a,b\n1,2\n3,1\n");
  scratch.write("start.csv", "name,x\nb,0.9\na,0.1\n");
  const auto [command, message] = GENERATE(table<std::string, std::string>({
      {"mixture l.csv", "line 3, column b: the value -4 is negative"},
      {"mixture absent.csv", "absent.csv"},
      {"mixture good.csv --tol -1", "--tol: the value -1 is negative"},
      {"mixture good.csv --threads 0", "--threads"},
      {"mixture good.csv --method best", "--method"},
      {"mixture good.csv --weights l.csv", "one column or one row"},
      {"mixture good.csv --start start.csv", "not in the order of the data"},
      {"mixture good.csv --plot nowhere/p.svg", "nowhere"},
      {"design good.csv --runs 1", "--runs: 1 is too few"},
      {"design good.csv --runs 0x10", "--runs: 0x10 is not a whole number"},
      {"design good.csv --runs 99999999999999999999", "is too large"},
      {"design good.csv --runs ''", "--runs: the value is empty"},
      {"design good.csv --runs=", "--runs: the value is empty"},
      {"mixture good.csv --tol ''", "--tol: the value is empty"},
      {"mixture good.csv --weights ''", "--weights: the value is empty"},
  }));
  check_refused(run(command + " --output x.csv", scratch.folder()), message);
  CHECK(scratch.read("x.csv") == "earlier");
}

TEST_CASE("a whole number with a leading zero is decimal") {
  const Scratch scratch;
  CHECK(run("design --method mirror --max-iterations 012 --json", scratch.folder())
            .number("iterations") == 12);
}

TEST_CASE("labels stay text in every output") {
  const Scratch scratch;
  scratch.write("t.csv", "=1+1,\"<b>\"\"&\"\n1,0\n0,1\n2,2\n");
  CHECK(contains(run("mixture - --json --output x.csv < t.csv", scratch.folder()).out,
                 R"("<b>\"&")"));
  CHECK_FALSE(contains(scratch.read("x.csv"), "\n=1+1"));
  CHECK(run("ellipsoid t.csv --picture e.svg", scratch.folder()).status == 0);
  CHECK(contains(scratch.read("e.svg"), "&#60;b&#62;\"&#38;"));
}

TEST_CASE("probabilities follow their rows when prices are put in date order") {
  const Scratch scratch;
  scratch.write("p.csv", "date,cash,stock\n2024-01-03,1,1\n2024-01-02,1,2\n2024-01-01,1,1\n");
  scratch.write("w.csv", "0.4\n0.6\n");  // The fall, then the rise.
  const Outcome outcome =
      run("portfolio p.csv --prices --probabilities w.csv --json", scratch.folder());
  CHECK(outcome.numbers("x")[1] == Approx(0.8));
}

TEST_CASE("Ctrl-C returns the best point so far, with its gap") {
  const Scratch scratch;
  // The signal goes once the program has installed its handler: bit 1 of the mask of caught
  // signals.
  const Outcome outcome = run(R"(
      env --default-signal=INT design --method adaptive --max-iterations 1000000000 --time-limit 60 \
        --json --output x.npy &
      until grep -q '^SigCgt:.*[2367abef]$' /proc/$!/status && grep -qx design /proc/$!/comm; do
        kill -0 $! || break; sleep 0.01
      done
      kill -INT $!; wait $!)",
                              scratch.folder());
  CHECK(outcome.status == 1);
  CHECK(outcome.text("status") == "stopped");
  CHECK(outcome.number("gap") > 0);
  CHECK(std::filesystem::exists(scratch.path("x.npy")));
}
