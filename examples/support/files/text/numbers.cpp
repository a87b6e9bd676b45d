#include "support/files/text/numbers.hpp"

#include <string>

#include "support/files/base/strings.hpp"

namespace files {
namespace {

constexpr std::string_view minus_sign = "\u2212";

std::optional<double> parse_plain(std::string_view text, Decimal mark) {
  double value = 0;
  if (!take_plain_number(text, mark, value) || !text.empty()) return std::nullopt;
  return value;
}

bool consume_thousands_mark(std::string_view& text, Decimal mark) {
  if (mark == Decimal::point && consume(text, ",")) return true;
  if (mark == Decimal::comma && consume(text, ".")) return true;
  return consume_any(text, {" ", "'", "\u00A0", "\u2009", "\u202F", "\u2019"});
}

/// The number without its thousands marks, or nothing if they are not in groups of three.
std::optional<std::string> ungroup(std::string_view text, Decimal mark) {
  std::string digits(take_while(text, is_digit));
  const bool can_lead = !digits.empty() && digits.size() <= 3 && digits.front() != '0';
  while (consume_thousands_mark(text, mark)) {
    const std::string_view group = take_while(text, is_digit);
    if (!can_lead || group.size() != 3) return std::nullopt;
    digits += group;
  }
  return digits.append(text);
}

/// Where the imaginary part starts: at the last sign that is not an exponent's.
std::size_t start_of_imaginary(std::string_view text) {
  for (std::size_t at = text.size(); at-- > 1;) {
    if (contains("+-", text[at]) && !contains("eE", text[at - 1])) return at;
  }
  return 0;
}

}  // namespace

std::optional<double> parse_real(std::string_view text, Decimal mark) {
  if (text.ends_with(',')) return std::nullopt;  // "1," is a number and a delimiter
  if (const auto value = parse_plain(text, mark)) return value;

  const bool negative = consume_any(text, {"-", minus_sign});
  if (!negative) consume(text, "+");
  auto plain = ungroup(text, mark);
  if (!plain || plain->starts_with('-')) return std::nullopt;
  const std::size_t fortran = plain->find_first_of("dD");
  if (fortran != std::string::npos && contains("+-", (*plain)[fortran + 1]))
    (*plain)[fortran] = 'e';
  const auto value = parse_plain(*plain, mark);
  return value && negative ? -*value : value;
}

std::optional<Complex> parse_complex(std::string_view text, Decimal mark) {
  if (const auto real = parse_real(text, mark)) return *real;
  if (text.starts_with('(') && text.ends_with(')')) text = trim(text.substr(1, text.size() - 2));
  if (text.ends_with("im")) text.remove_suffix(1);  // Julia's spelling
  if (text.empty() || !contains("ijIJ", text.back())) return std::nullopt;
  text.remove_suffix(1);

  const std::size_t split = start_of_imaginary(text);
  if (split == 0) {
    const auto imaginary = parse_real(text, mark);
    return imaginary ? std::optional(Complex(0, *imaginary)) : std::nullopt;
  }
  std::string_view first = trim(text.substr(0, split));
  if (text[split] == '-' && first.ends_with('+')) first.remove_suffix(1);  // old NumPy: 1+-2j
  const std::string_view second = trim(text.substr(split + 1));
  const auto real = parse_real(first, mark);
  const auto size = second.empty() ? 1.0 : parse_real(second, mark);
  if (!real || !size) return std::nullopt;
  return Complex(*real, text[split] == '-' ? -*size : *size);
}

bool is_number(std::string_view text) {
  constexpr std::size_t longest = 2000;  // the exact digits of any double fit; a whole row may not
  if (text.size() > longest) return false;
  return parse_complex(text, Decimal::point) || parse_complex(text, Decimal::comma);
}

bool is_missing_marker(std::string_view text) {
  return is_one_of(lowercase(text),
                   {"na",  "n/a",     "n.a.",    "<na>",  "null",   "none",   "missing",
                    "-",   "--",      ".",       "?",     "\u2013", "\u2014", "#n/a",
                    "#nv", "#div/0!", "#value!", "#ref!", "#name?", "#num!",  "#null!"});
}

bool is_missing(std::string_view text) {
  return text.empty() || lowercase(text) == "nan" || is_missing_marker(text);
}

std::optional<double> parse_logical(std::string_view text) {
  const std::string word = lowercase(text);
  if (is_one_of(word, {"true", "wahr", "vrai", "verdadero"})) return 1;
  if (is_one_of(word, {"false", "falsch", "faux", "falso"})) return 0;
  return std::nullopt;
}

bool is_amount(std::string_view text) {
  if (is_number(text)) return true;
  const std::initializer_list<std::string_view> ornaments = {
      " ", "\u00A0", "%", "$", "\u20AC", "\u00A3", "\u00A5", "(", ")", "<", ">", "~", "-"};
  const auto consume_last = [&](std::string_view ornament) {
    const bool found = text.ends_with(ornament);
    if (found) text.remove_suffix(ornament.size());
    return found;
  };
  while (consume_any(text, ornaments) || std::ranges::any_of(ornaments, consume_last)) continue;
  return is_number(text);
}

}  // namespace files
