#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace support {

using Words = std::vector<std::string>;

/// A program's command line. It hides CLI11, which is slow to compile, from every program.
class Flags {
 public:
  Flags(const std::string& name, const std::string& description);
  ~Flags();
  Flags(const Flags&) = delete;
  Flags& operator=(const Flags&) = delete;

  /// A file named by position. Either all such files are given, or none and the sample is solved.
  void input(const std::string& name, std::string& path, const std::string& help);
  /// The arguments that solve the sample. A word that starts with @ names a file in samples/.
  void sample(Words arguments);
  /// An option that describes the input itself. With it, no file is needed and no sample is solved.
  void replaces_input(std::string option) { input_option_ = std::move(option); }

  void flag(const std::string& name, bool& value, const std::string& help);
  void option(const std::string& name, std::string& value, const std::string& help);
  void option(const std::string& name, std::optional<double>& value, const std::string& help);
  void option(const std::string& name, std::optional<std::ptrdiff_t>& value,
              const std::string& help);
  /// An option that may be given many times, with one value each time.
  void option(const std::string& name, Words& values, const std::string& help);
  void choice(const std::string& name, std::string& value, const Words& choices,
              const std::string& help);

 protected:
  /// The heading in --help of the flags that follow.
  void group(std::string heading) { group_ = std::move(heading); }
  /// The exit status if there is nothing more to do: after --help, or a mistake.
  std::optional<int> parse(int argc, char** argv);
  [[nodiscard]] bool has_option(const std::string& name) const;
  /// Writes "NAME: text" to standard error.
  void note(const std::string& text) const;

 private:
  std::unique_ptr<CLI::App> app_;
  std::vector<std::pair<std::string, std::string*>> inputs_;
  Words sample_;
  std::string input_option_;
  std::string group_ = "Options";
};

}  // namespace support
