// runner [--by-rows] CASE FOLDER OUTPUT TIME_LIMIT: runs one C++ contestant for the suite.

#include "runner/measure.hpp"

int main(int argc, char** argv) {
  bench::Cases cases;
  bench::add_tabular_cases(cases);
  bench::add_imaging_cases(cases);
  bench::add_history_cases(cases);
  bench::add_phase_and_center_cases(cases);
  bench::add_composed_cases(cases);
  const bool by_rows = argc > 1 && std::string(argv[1]) == "--by-rows";
  const std::vector<std::string> words(argv + (by_rows ? 2 : 1), argv + argc);
  if (words.size() != 4 || !cases.contains(words[0])) {
    std::cerr << "usage: runner [--by-rows] CASE FOLDER OUTPUT TIME_LIMIT\n";
    return 2;
  }
  cases.at(words[0])({words[1], words[2], std::stod(words[3]), by_rows});
  return 0;
}
