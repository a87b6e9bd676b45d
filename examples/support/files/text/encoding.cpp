#include "support/files/text/encoding.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <optional>

#include "support/files/base/strings.hpp"

namespace files {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes, name;
};

// UTF-32LE comes first because its mark begins with that of UTF-16LE.
constexpr std::array byte_order_marks{
    Signature{"\xFF\xFE\0\0"sv, "UTF-32LE"}, Signature{"\0\0\xFE\xFF"sv, "UTF-32BE"},
    Signature{"\xFF\xFE", "UTF-16LE"}, Signature{"\xFE\xFF", "UTF-16BE"},
    Signature{"\xEF\xBB\xBF", "UTF-8"}};

/// The length of the character that starts `text`, or 0 if it is malformed (RFC 3629, section 4).
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || length > text.size()) return 0;
  const unsigned least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (byte(1) < least || byte(1) > most) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  return length;
}

/// The length of the longest prefix that is valid UTF-8.
std::size_t valid_length(std::string_view text) {
  constexpr std::size_t stride = 64;
  const auto is_ascii = [](const char* block) {
    unsigned char all_bits = 0;
    for (std::size_t i = 0; i < stride; ++i) all_bits |= static_cast<unsigned char>(block[i]);
    return all_bits < 0x80;
  };
  std::size_t at = 0;
  while (at < text.size()) {
    while (at + stride <= text.size() && is_ascii(&text[at])) at += stride;
    for (const std::size_t end = std::min(at + stride, text.size()); at < end;) {
      const std::size_t length = character_length(text.substr(at));
      if (length == 0) return at;
      at += length;
    }
  }
  return at;
}

/// Whether the input is UTF-8 without NULs. It goes by blocks so that few pages are held at once.
bool is_clean_utf8(Input& input) {
  for (std::string_view rest = input.bytes(); !rest.empty();) {
    const std::string_view block = rest.substr(0, 1 << 18);
    const std::size_t valid = valid_length(block);  // a character cut in two starts the next block
    if (valid == 0 || contains(block, '\0')) return false;
    rest.remove_prefix(valid);
    input.passed(rest.data());
  }
  return true;
}

/// Nothing if the input is not text in that encoding.
std::optional<std::string> to_utf8(const Input& input, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    fail("--encoding", excerpt(encoding) + " is not a known encoding; `iconv -l` lists them");
  }
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(opened,
                                                                                    iconv_close);
  std::string text;
  std::array<char, 1 << 14> block{};
  char* from = const_cast<char*>(input.bytes().data());  // iconv only reads it
  std::size_t left = input.bytes().size();
  // A last call with no input gives up the letter that some encodings hold back for its accent.
  for (bool flushed = false; !flushed;) {
    flushed = left == 0;
    char* to = block.data();
    std::size_t room = block.size();
    const bool stopped =
        iconv(converter.get(), flushed ? nullptr : &from, &left, &to, &room) == SIZE_MAX;
    if (stopped && errno != E2BIG) return std::nullopt;
    text.append(block.data(), to);
  }
  if (contains(text, '\0') || !is_utf8(text)) return std::nullopt;
  return text;
}

/// The encodings to try, in order, for a file that does not declare one.
std::vector<std::string> likely_encodings(std::string_view bytes) {
  // Digits and separators have a zero high byte, so in UTF-16 the NULs fall on one side.
  std::array<std::size_t, 2> zeros{};
  const std::size_t length = std::min<std::size_t>(bytes.size(), 4096);
  for (std::size_t i = 0; i < length; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1U : 0U;
  if (zeros[1] > length / 4) return {"UTF-16LE"};
  if (zeros[0] > length / 4) return {"UTF-16BE"};
  return {"UTF-8", "Windows-1252", "ISO-8859-1"};
}

}  // namespace

bool is_utf8(std::string_view text) { return valid_length(text) == text.size(); }

void decode_text(Input& input, const std::string& encoding, Notes& notes) {
  const auto starts_input = [&](const Signature& s) { return input.bytes().starts_with(s.bytes); };
  std::vector candidates = encoding == "auto" ? likely_encodings(input.bytes())  //
                                              : std::vector{encoding};
  const auto mark = std::ranges::find_if(byte_order_marks, starts_input);
  if (mark != byte_order_marks.end()) {
    input.drop_prefix(mark->bytes.size());
    candidates = {std::string(mark->name)};
  }

  for (const std::string& candidate : candidates) {
    if (is_one_of(lowercase(candidate), {"utf-8", "utf8"})) {
      if (is_clean_utf8(input)) return;
    } else if (auto text = to_utf8(input, candidate)) {
      input.replace(std::move(*text));
      const bool guessed = candidates.size() > 1;
      notes.push_back("read as " + candidate + (guessed ? " (--encoding names another)" : ""));
      return;
    }
  }
  if (mark != byte_order_marks.end()) {
    fail(input.name(), "is marked as " + candidates.front() + " text, but is damaged or cut short");
  }
  fail(input.name(),
       "is not " + candidates.front() +
           " text, or has NUL bytes; if it is text in another encoding, name that with --encoding");
}

}  // namespace files
