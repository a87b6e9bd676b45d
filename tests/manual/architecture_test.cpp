#include <fstream>
#include <functional>

#include "support/catch.hpp"
#include "support/harness.hpp"

namespace {

/// Calls visit(header, line) for each line of each header below a folder of the library. `header`
/// is its path from the library's root.
void for_each_header_line(
    const std::function<void(const std::string&, const std::string&)>& visit) {
  const std::filesystem::path root = harness::source_folder() / "include/barrierfw";
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    if (!entry.is_regular_file() || entry.path().parent_path() == root) continue;
    std::ifstream text(entry.path());
    for (std::string line; std::getline(text, line);) {
      INFO(entry.path() << ": " << line);
      visit(entry.path().lexically_relative(root), line);
    }
  }
}

bool starts_with_any(const std::string& text, const std::vector<std::string>& beginnings) {
  return std::ranges::any_of(beginnings,
                             [&](const std::string& start) { return text.starts_with(start); });
}

}  // namespace

TEST_CASE("the folders depend on each other as the architecture says") {
  // A header may include its own layer and those before it. The longest match counts.
  const std::vector<std::vector<std::string>> layers{
      {"core/", "structure/", "detail/", "operators/boundary.hpp"},
      {"barriers/", "operators/", "oracles/", "steps/", "testing/"},
      {"correctors/", "detail/working_set/", "detail/total_variation/primal_dual"},
      {"solvers/", "starts/", "detail/solver/"},
      {"problems/"}};
  const auto layer_of = [&](const std::string& header) {
    std::size_t layer = layers.size(), longest = 0;
    for (std::size_t k = 0; k < layers.size(); ++k) {
      for (const std::string& start : layers[k]) {
        if (!header.starts_with(start) || start.size() < longest) continue;
        layer = k;
        longest = start.size();
      }
    }
    REQUIRE(layer < layers.size());
    return layer;
  };
  const std::string directive = "#include \"barrierfw/";

  for_each_header_line([&](const std::string& header, const std::string& line) {
    if (!line.starts_with("#include")) return;
    CHECK((line != "#include <iostream>" && line != "#include <fstream>"));
    CHECK((line != "#include <mpi.h>" && line != "#include \"barrierfw/mpi.hpp\""));
    if (!line.starts_with(directive)) return;
    const std::string target = line.substr(directive.size());
    CHECK(layer_of(target) <= layer_of(header));
    // The loop knows the concepts, the declarations and the steps, but no concrete part.
    if (starts_with_any(header, {"solvers/", "detail/solver/"})) {
      CHECK_FALSE(starts_with_any(target, {"barriers/", "operators/", "oracles/"}));
    }
  });
}

TEST_CASE("a job solves only as a user may") {
  // Numerical helpers are shared by all. What is behind `solve` is not.
  const std::vector<std::string> forbidden{"barrierfw/correctors/",
                                           "barrierfw/steps/",
                                           "barrierfw/solvers/run",
                                           "barrierfw/solvers/iterate",
                                           "barrierfw/starts/choice",
                                           "barrierfw/detail/solver/",
                                           "barrierfw/detail/working_set/",
                                           "barrierfw/detail/factored/",
                                           "barrierfw/detail/total_variation/",
                                           "detail_",
                                           "run_method",
                                           "fastest_",
                                           "frank_wolfe(",
                                           "Run<",
                                           "Iterate<",
                                           ".correct("};
  int lines = 0;
  for_each_header_line([&](const std::string& header, const std::string& line) {
    if (!header.starts_with("problems/")) return;
    ++lines;
    for (const std::string& word : forbidden) {
      if (harness::contains(line, word)) FAIL_CHECK("a job may not use " << word);
    }
  });
  CHECK(lines > 1000);
}
