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

TEST_CASE("reported tomography files give their state") {
  NEEDS_DATA();
  for (const std::string name : {"pauli", "exposure"}) {
    const harness::Outcome outcome = harness::run("tomography --json reported/" + name + ".csv");
    const std::vector<double> rho = outcome.numbers("rho_real"), expected{0.9, 0.2, 0.2, 0.1};
    for (std::size_t k = 0; k < 4; ++k) CHECK(rho.at(k) == Approx(expected[k]).margin(1e-6));
    CHECK_FALSE(contains(outcome.err, "warning"));
  }
  const std::string command = "tomography --json reported/omitted_zeros.csv --target HH+VV";
  CHECK(contains(harness::run(command).err, "6 missing outcomes"));
  const harness::Outcome whole = harness::run(command + " --missing-as-zero");
  CHECK(whole.number("fidelity") == Approx(0.9989).margin(5e-5));
  CHECK_FALSE(contains(whole.err, "warning"));
  for (const std::string name :
       {"james2001", "kwiat_video16", "kwiat_bell_psi36", "twin_photons36"})
    CHECK_FALSE(contains(harness::run("tomography tomography/" + name + ".csv").err, "warning"));
}

TEST_CASE("a target is a sum of words, a vector or a matrix") {
  const harness::Scratch scratch;
  scratch.write("counts.csv", "basis,10,11,accidentals\nZY,100,0,0\nZZ,50,50,0\n");
  scratch.write("vector.csv", "0\n0\n1\n1j\n");
  const auto run = [&](const std::string& flags) {
    return harness::run("tomography counts.csv --json " + flags, scratch.folder());
  };
  REQUIRE(run("--output rho.npy").status == 0);
  for (const std::string target : {"VR", "10+i11", "vector.csv", "rho.npy", "RV --qiskit-order"})
    CHECK(run("--target " + target).number("fidelity") == Approx(1));
  CHECK(run("--target 10-i11").number("fidelity") < 1e-6);
  CHECK(run("--target VD").number("fidelity") == Approx(0.5));
  harness::check_refused(run("--target HH+V"), "neither a file nor a sum");
  harness::check_refused(run("--target HHH"), "--target: it has dimension 8");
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
