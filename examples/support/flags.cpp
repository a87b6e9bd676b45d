#include "support/flags.hpp"

#include <CLI/CLI.hpp>
#include <charconv>
#include <filesystem>
#include <iostream>

namespace support {
namespace {

/// Beside an installed program, or else in the checkout that it was built from.
std::filesystem::path samples_folder() {
  std::error_code ignored;
  const auto program = std::filesystem::read_symlink("/proc/self/exe", ignored);
  const auto installed = (program.parent_path() / INSTALLED_SAMPLES).lexically_normal();
  return std::filesystem::is_directory(installed, ignored) ? installed : SOURCE_SAMPLES;
}

/// CLI11 takes an empty value, as from a shell variable that is not set, for an absent option.
std::string refuse_empty(const std::string& value) {
  return value.empty() ? "the value is empty" : "";
}

/// CLI11 would give "--runs=" the next word as its value.
void refuse_bare_equals_signs(const Words& words) {
  for (const std::string& word : words) {
    if (word.starts_with("--") && word.find('=') == word.size() - 1)
      throw CLI::ValidationError(word.substr(0, word.size() - 1), refuse_empty(""));
  }
}

/// Always in base ten: CLI11 would take 012 for octal.
std::ptrdiff_t whole_number(const std::string& name, std::string_view text) {
  const char* const end = text.data() + text.size();
  std::ptrdiff_t number = 0;
  const auto [stop, error] =
      std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, number);
  if (error == std::errc{} && stop == end) return number;
  const bool too_large = error == std::errc::result_out_of_range;
  throw CLI::ValidationError(
      name, std::string(text) + (too_large ? " is too large" : " is not a whole number"));
}

}  // namespace

Flags::Flags(const std::string& name, const std::string& description)
    : app_(std::make_unique<CLI::App>(description, name)) {
  app_->option_defaults()->take_last();
  app_->footer(
      "With no files, it solves a sample.\nExit status: 0 converged, 1 stopped short, 2 bad "
      "input.");
}

Flags::~Flags() = default;

void Flags::input(const std::string& name, std::string& path, const std::string& help) {
  app_->add_option(name, path, help)->multi_option_policy(CLI::MultiOptionPolicy::Throw);
  inputs_.emplace_back(name, &path);
}

void Flags::sample(Words arguments) { sample_ = std::move(arguments); }

void Flags::flag(const std::string& name, bool& value, const std::string& help) {
  app_->add_flag(name, value, help)->group(group_);
}

void Flags::option(const std::string& name, std::string& value, const std::string& help) {
  app_->add_option(name, value, help)->check(refuse_empty)->group(group_);
}

void Flags::option(const std::string& name, std::optional<double>& value, const std::string& help) {
  app_->add_option(name, value, help)->check(refuse_empty)->group(group_);
}

void Flags::option(const std::string& name, std::optional<std::ptrdiff_t>& value,
                   const std::string& help) {
  const auto store = [name, &value](const std::string& text) { value = whole_number(name, text); };
  app_->add_option_function<std::string>(name, store, help)
      ->type_name("INT")
      ->check(refuse_empty)
      ->group(group_);
}

void Flags::option(const std::string& name, Words& values, const std::string& help) {
  app_->add_option(name, values, help)
      ->take_all()
      ->allow_extra_args(false)
      ->check(refuse_empty)
      ->group(group_);
}

void Flags::choice(const std::string& name, std::string& value, const Words& choices,
                   const std::string& help) {
  app_->add_option(name, value, help)->check(CLI::IsMember(choices))->group(group_);
}

bool Flags::has_option(const std::string& name) const {
  return app_->get_option_no_throw(name) != nullptr;
}

void Flags::note(const std::string& text) const {
  std::cerr << app_->get_name() << ": " << text << '\n';
}

std::optional<int> Flags::parse(int argc, char** argv) {
  // CLI11 wants the words last first.
  const auto parse_words = [&](const Words& words) {
    app_->parse(Words(words.rbegin(), words.rend()));
  };
  const Words given(argv + 1, argv + argc);
  try {
    refuse_bare_equals_signs(given);
    parse_words(given);
    if (!input_option_.empty() && app_->count(input_option_) > 0) return std::nullopt;
    if (app_->count(inputs_.front().first) == 0) {
      note("no file was given, so this solves the sample; see --help");
      Words words = sample_;
      for (std::string& word : words) {
        if (word.starts_with('@')) word = (samples_folder() / word.substr(1)).string();
      }
      words.insert(words.end(), given.begin(), given.end());
      parse_words(words);
    }
    for (const auto& [name, path] : inputs_) {
      if (path->empty()) throw CLI::RequiredError(name);
    }
  } catch (const CLI::ParseError& error) {
    return app_->exit(error) == 0 ? 0 : 2;
  }
  return std::nullopt;
}

}  // namespace support
