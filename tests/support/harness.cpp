#include "support/harness.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "barrierfw/core/error.hpp"
#include "support/catch.hpp"

namespace harness {

std::filesystem::path source_folder() { return SOURCE_FOLDER; }

std::filesystem::path data_folder() {
  const char* chosen = std::getenv("BARRIERFW_DATA");
  return chosen != nullptr ? chosen : source_folder().parent_path() / "shared/data";
}

int cases(int usual) {
  const char* chosen = std::getenv("BARRIERFW_CASES");
  return chosen != nullptr ? std::stoi(chosen) : usual;
}

std::string error_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const barrierfw::Error& error) {
    return error.what();
  }
  return "no error";
}

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "barrierfw-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = pattern;
}

Scratch::~Scratch() { std::filesystem::remove_all(folder_); }

void Scratch::write(const std::string& name, const std::string& content) const {
  std::ofstream(path(name), std::ios::binary) << content;
}

std::string Scratch::read(const std::string& name) const {
  std::ostringstream content;
  content << std::ifstream(path(name), std::ios::binary).rdbuf();
  return content.str();
}

double Outcome::number(const std::string& field) const { return numbers(field).at(0); }

std::vector<double> Outcome::numbers(const std::string& field) const {
  std::vector<double> flat;
  const std::function<void(const nlohmann::json&)> collect = [&](const nlohmann::json& value) {
    if (!value.is_array()) return flat.push_back(value.get<double>());
    for (const nlohmann::json& element : value) collect(element);
  };
  collect(nlohmann::json::parse(out).at(field));
  return flat;
}

std::string Outcome::text(const std::string& field) const {
  return nlohmann::json::parse(out).at(field);
}

Outcome run(const std::string& command, const std::filesystem::path& folder) {
  const Scratch scratch;
  const std::string script = "cd '" + folder.string() +
                             "' && PATH='" PROGRAM_FOLDER "':$PATH && (" + command + "\n) >" +
                             scratch.path("out") + " 2>" + scratch.path("err");
  const int status = std::system(script.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, scratch.read("out"), scratch.read("err")};
}

void check_refused(const Outcome& outcome, const std::string& part) {
  INFO("the message: " << outcome.err << "should have: " << part);
  CHECK(outcome.status == 2);
  CHECK(outcome.out.empty());
  CHECK(contains(outcome.err, part));
}

int check_optima(const std::string& prefix, double tolerance, const std::string& launcher) {
  std::ifstream table(data_folder() / "optima.csv");
  int count = 0;
  for (std::string command; std::getline(table >> std::ws, command, ',');) {
    std::string rest;
    std::getline(table, rest);
    if (!command.starts_with(prefix)) continue;
    double objective = 0, gap = 0, theta = 0;
    char comma = 0;
    std::istringstream(rest) >> objective >> comma >> gap >> comma >> theta;

    const Outcome outcome = run(launcher + command + " --json");
    INFO(command << '\n' << outcome.err);
    REQUIRE(outcome.status == 0);
    CHECK(outcome.text("status") == "converged");
    CHECK(outcome.number("theta") == Approx(theta).epsilon(1e-12));
    CHECK(outcome.number("gap") <= tolerance * theta);
    // Two proven intervals for one number must overlap. The table prints 15 digits.
    const double rounding = outcome.number("rounding") + 1e-14 * std::abs(objective);
    CHECK(outcome.number("objective") >= objective - gap - rounding);
    CHECK(outcome.number("objective") - outcome.number("gap") <= objective + rounding);
    ++count;
  }
  return count;
}

}  // namespace harness
