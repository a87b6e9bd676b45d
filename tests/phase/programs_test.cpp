#include "support/catch.hpp"
#include "support/harness.hpp"

using harness::contains;

TEST_CASE("phase retrieval agrees with the certified optimum", "[large]") {
  NEEDS_DATA();
  CHECK(harness::check_optima("phase_retrieval") == 1);
}

TEST_CASE("tomography agrees with the certified optima") {
  NEEDS_DATA();
  CHECK(harness::check_optima("tomography") == 4);
  const auto eigenvalues =
      harness::run("tomography tomography/james2001.csv --json").numbers("eigenvalues");
  CHECK(eigenvalues.at(0) == Approx(0.9648).margin(5e-5));
  CHECK(eigenvalues.at(1) == Approx(0.0352).margin(5e-5));
}

TEST_CASE("incomplete settings give a warning") {
  NEEDS_DATA();
  const harness::Outcome outcome =
      harness::run("tomography awkward/incomplete_settings.csv --json");
  REQUIRE(outcome.status == 0);
  CHECK(contains(outcome.err, "the settings do not determine the state"));
  CHECK(outcome.numbers("rho_real").at(0) == Approx(0.7));
  CHECK(outcome.numbers("rho_real").at(3) == Approx(0.3));
}

TEST_CASE("the programs for matrices start from what they wrote") {
  const harness::Scratch scratch;
  for (const std::string program : {"phase_retrieval", "tomography"}) {
    for (const char* file : {"x.csv", "x.npy"}) {
      const auto cold = harness::run(program + " --json --output " + file, scratch.folder());
      const auto warm = harness::run(program + " --json --start " + file, scratch.folder());
      INFO(program << '\n' << cold.err << warm.err);
      REQUIRE(warm.status == 0);
      CHECK_FALSE(contains(cold.err, "warning"));
      CHECK(cold.number("iterations") > 0);
      CHECK(warm.number("iterations") == 0);
    }
  }
}

TEST_CASE("the programs for matrices name the line at fault") {
  const harness::Scratch scratch;
  scratch.write("letters.csv", "setting,count\nHH,1\nHX,2\n");
  scratch.write("vectors.csv", "1,2\n0,0\n3,1j\n");
  scratch.write("counts.csv", "1\n2\n3\n");
  const auto check = [&](const std::string& command, const std::string& message) {
    harness::check_refused(harness::run(command, scratch.folder()), message);
  };
  check("tomography letters.csv", "letters.csv, line 3");
  check("tomography counts.csv", "each row must be a setting and a count");
  check("tomography --start vectors.csv", "vectors.csv: it must be a square matrix");
  check("phase_retrieval vectors.csv counts.csv", "vectors.csv, line 2: the vector is 0");
  check("phase_retrieval --max-trace 0", "--max-trace: the value is 0");
}
