// runner CASE FOLDER OUTPUT TIME_LIMIT: runs one C++ contestant for the suite.

#include "runner/measure.hpp"

int main(int argc, char** argv) {
  bench::Cases cases;
  bench::add_tabular_cases(cases);
  bench::add_imaging_cases(cases);
  bench::add_phase_and_center_cases(cases);
  bench::add_composed_cases(cases);
  if (argc != 5 || !cases.contains(argv[1])) {
    std::cerr << "usage: runner CASE FOLDER OUTPUT TIME_LIMIT\n";
    return 2;
  }
  cases.at(argv[1])({argv[2], argv[3], std::stod(argv[4])});
  return 0;
}
