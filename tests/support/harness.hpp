#pragma once

#include <filesystem>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

/// Ends a test, visibly skipped, where the shared data is absent.
#define NEEDS_DATA()                                                            \
  if (!std::filesystem::exists(harness::data_folder() / "optima.csv")) {        \
    std::cout << "SKIPPED: no data in " << harness::data_folder() << std::endl; \
    return;                                                                     \
  }

namespace harness {

std::filesystem::path source_folder();
/// BARRIERFW_DATA, or ../shared/data beside the checkout.
std::filesystem::path data_folder();

/// How many cases a property test tries: `usual`, unless BARRIERFW_CASES says otherwise.
int cases(int usual);

/// The message of the barrierfw::Error that `call` throws, or "no error".
std::string error_of(const std::function<void()>& call);
bool contains(const std::string& text, const std::string& part);

/// A fresh folder that lasts as long as this object.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] std::string path(const std::string& name) const { return folder_ / name; }
  void write(const std::string& name, const std::string& content) const;
  [[nodiscard]] std::string read(const std::string& name) const;

 private:
  std::filesystem::path folder_;
};

/// How an example program ended.
struct Outcome {
  int status;
  std::string out, err;

  /// A field of the JSON object in `out`. `numbers` flattens nested arrays.
  [[nodiscard]] double number(const std::string& field) const;
  [[nodiscard]] std::vector<double> numbers(const std::string& field) const;
  [[nodiscard]] std::string text(const std::string& field) const;
};

/// Runs a shell command in `folder`, with the example programs on the path.
Outcome run(const std::string& command, const std::filesystem::path& folder = data_folder());

/// Checks that a program refused its input: status 2, no output, and `part` in the message.
void check_refused(const Outcome& outcome, const std::string& part);

/// Runs each command of optima.csv that starts with `prefix`, and checks it against the table.
/// Returns how many there were. `launcher` goes before each.
int check_optima(const std::string& prefix, double tolerance = 1e-8,
                 const std::string& launcher = "");

}  // namespace harness

/// Checks that an expression throws barrierfw::Error, with `part` in its message.
#define CHECK_REFUSED(part, ...)                                                            \
  do {                                                                                      \
    const std::string refusal = harness::error_of([&] { static_cast<void>(__VA_ARGS__); }); \
    INFO("the message: " << refusal);                                                       \
    CHECK(harness::contains(refusal, part));                                                \
  } while (false)
