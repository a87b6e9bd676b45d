#include "support/files/base/messages.hpp"

#include <barrierfw/core/error.hpp>
#include <cerrno>
#include <system_error>

#include "support/files/base/strings.hpp"

namespace files {

void fail(const std::string& place, const std::string& cause) {
  throw barrierfw::Error(barrierfw::Place{place}, cause);
}

void fail_with_errno(const std::string& place, std::string_view action) {
  const std::string reason = std::generic_category().message(errno);
  fail(place, std::string(action) + ": " + reason);
}

std::size_t checked_size(const std::string& place, std::initializer_list<std::size_t> sizes,
                         std::size_t limit, std::string_view noun) {
  std::size_t product = 1;
  std::string claim;
  for (const std::size_t size : sizes) {
    product = size != 0 && product > limit / size ? limit + 1 : product * size;
    claim += (claim.empty() ? "" : " x ") + std::to_string(size);
  }
  if (product > limit) {
    fail(place,
         claim + " " + std::string(noun) + " are more than the limit of " + std::to_string(limit));
  }
  return product;
}

std::string at_line(const std::string& source, std::size_t line) {
  return source + ", line " + std::to_string(line);
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::size_t length = std::min(text.size(), longest);
  const auto continues_a_character = [](char byte) { return (byte & 0xC0) == 0x80; };
  while (length > 0 && length < text.size() && continues_a_character(text[length])) --length;
  std::string shown(text.substr(0, length));
  std::replace_if(shown.begin(), shown.end(), is_control, ' ');
  return '"' + shown + (length < text.size() ? "...\"" : "\"");
}

std::string list_of(const std::vector<std::string>& names) {
  constexpr std::size_t most = 8;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i)
    list += (i == 0 ? "" : i + 1 == names.size() ? " and " : ", ") + names[i];
  if (names.size() > most) list += " and " + std::to_string(names.size() - most) + " more";
  return list;
}

std::string as_argument(const std::string& name) {
  if (name.find_first_of(" \"#$&'()*;<>?[\\]`{|}~!") == std::string::npos) return name;
  std::string quoted = "'";
  for (const char c : name) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

std::string count_of(std::size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string shape_of(std::size_t rows, std::size_t columns) {
  return count_of(rows, "row") + ", " + count_of(columns, "column");
}

std::string summarize(const std::string& source, const std::string& content, const Notes& notes) {
  std::string summary = source + ": " + content;
  for (const std::string& note : notes) summary += "; " + note;
  return summary;
}

}  // namespace files
