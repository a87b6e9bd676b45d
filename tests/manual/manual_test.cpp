// The manual's code blocks. One that follows `<!-- from FILE -->` quotes a file that is itself run.
// Any other `sh` block is run here, a `cpp` block by snippets.cmake, and a `python` block by
// pytest.

#include <fstream>
#include <sstream>

#include "support/catch.hpp"
#include "support/harness.hpp"

namespace {

namespace fs = std::filesystem;

struct Snippet {
  std::string page, language, quoted_file;
  std::vector<std::string> lines{};
};

std::string content_of(const fs::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

std::vector<fs::path> pages() {
  std::vector<fs::path> found{harness::source_folder() / "README.md"};
  for (const auto& entry : fs::directory_iterator(harness::source_folder() / "docs")) {
    if (entry.path().extension() == ".md") found.push_back(entry.path());
  }
  return found;
}

std::vector<Snippet> snippets() {
  std::vector<Snippet> found;
  for (const fs::path& page : pages()) {
    std::ifstream text(page);
    for (std::string line, before; std::getline(text, line); before = line) {
      if (!line.starts_with("```")) continue;
      const bool quotes = before.starts_with("<!-- from ");
      Snippet snippet{page.filename(), line.substr(3),
                      quotes ? before.substr(10, before.size() - 14) : ""};
      while (std::getline(text, line) && line != "```") snippet.lines.push_back(line);
      found.push_back(snippet);
    }
  }
  return found;
}

}  // namespace

TEST_CASE("the manual's quotations are true, and all its other code is run") {
  for (const Snippet& snippet : snippets()) {
    INFO(snippet.page << ": " << snippet.lines.at(0));
    if (snippet.quoted_file.empty()) {
      const bool program = snippet.language == "cpp" && snippet.lines[0].starts_with("#include") &&
                           std::ranges::count(snippet.lines, "int main() {") == 1;
      CHECK((program || snippet.language == "sh" || snippet.language == "text" ||
             snippet.language == "python" || snippet.language.empty()));
      continue;
    }
    const std::string original = content_of(harness::source_folder() / snippet.quoted_file);
    for (const std::string& line : snippet.lines) {
      INFO(line);
      CHECK(harness::contains(original, line));
    }
  }
}

TEST_CASE("the manual's commands succeed", "[large]") {
  const harness::Scratch scratch;
  fs::create_directory(scratch.path("examples"));
  fs::create_directory_symlink(harness::source_folder() / "examples/samples",
                               scratch.path("examples/samples"));
  // The programs are built already.
  const std::string launcher = harness::source_folder() / "cmake/launch.sh";
  scratch.write("examples/run",
                "#!/bin/sh\n[ \"$1\" = --ranks ] || exec \"$@\"\nshift\n"
                "command -v mpirun >/dev/null || exit 0\nexec '" +
                    launcher + "' \"$@\"\n");
  fs::permissions(scratch.path("examples/run"), fs::perms::owner_all);

  for (const Snippet& snippet : snippets()) {
    if (snippet.language != "sh" || !snippet.quoted_file.empty()) continue;
    std::string script;
    for (const std::string& line : snippet.lines) script += line + '\n';
    scratch.write("script", script);
    const harness::Outcome outcome = harness::run("sh -e script", scratch.folder());
    INFO(snippet.page << ":\n" << script << outcome.err);
    CHECK(outcome.status == 0);
  }
}

TEST_CASE("the manual's links lead to files") {
  for (const fs::path& page : pages()) {
    const std::string text = content_of(page);
    for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 2)) {
      const std::string target = text.substr(at + 2, text.find_first_of(")#", at) - at - 2);
      INFO(page.filename() << ": " << target);
      CHECK((target.starts_with("https://") || fs::exists(page.parent_path() / target)));
    }
  }
}
