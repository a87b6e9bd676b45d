#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>
#include <vector>

#include "support/files/base/strings.hpp"
#include "support/files/text/numbers.hpp"
#include "support/files/text/records.hpp"

namespace files {

/// The fast path of the table reader: one line whose numbers are as programs write them, parsed as
/// they are met. It declines whatever is unusual or faulty, and leaves that to the general reader.
class PlainRow {
 public:
  /// `text` must hold a line end: every scan stops there, and so needs no other bounds check.
  PlainRow(std::string_view text, Delimiter delimiter, Decimal decimal)
      : at_(text.data()),
        end_(text.data() + text.size()),
        separator_(static_cast<char>(delimiter)),
        decimal_(decimal) {}

  static bool can_read(Delimiter delimiter, Decimal decimal) {
    return delimiter != Delimiter::aligned && delimiter != Delimiter::none &&
           static_cast<char>(delimiter) != static_cast<char>(decimal);
  }

  /// The text that is still unread.
  [[nodiscard]] std::string_view rest() const { return {at_, end_}; }

  /// Takes a cell that need not be a number.
  bool take_text(std::string_view& text) {
    skip_spaces();
    const bool quoted = take('"');
    const char* const start = at_;
    while (*at_ != '"' && !is_control(*at_) && (quoted || *at_ != separator_)) ++at_;
    text = trim({start, at_});
    if (quoted) return take('"');
    return !contains(text, '#') && !may_start_comment(*start) &&
           (separator_ != ' ' || !text.empty());
  }

  /// Takes `count` numbers. After a failure `cells` may hold some of them.
  template <class Scalar>
  bool take_numbers(std::size_t count, bool allow_minus_infinity, std::vector<Scalar>& cells) {
    do {
      double value = 0;
      if (!take_number(value)) return false;
      const bool allowed = std::isfinite(value) || (allow_minus_infinity && value < 0);
      if (!allowed) return false;
      cells.push_back(value);
    } while (--count > 0 && take_separator());
    return count == 0;
  }

  bool take_separator() {
    if (take(separator_)) return true;
    skip_spaces();
    return take(separator_);
  }

  bool take_line_end() {
    while (take(' ') || take(separator_)) continue;
    if (!is_line_end(*at_)) return false;
    at_ += rest().starts_with("\r\n") ? 2 : 1;
    return true;
  }

 private:
  bool take(char expected) {
    if (*at_ != expected) return false;
    ++at_;
    return true;
  }

  void skip_spaces() {
    while (take(' ')) continue;
  }

  /// Up to 15 digits and their power of ten are exact as doubles, so the quotient is correctly
  /// rounded (Clinger). On such short cells this takes half the time of fast_float.
  bool take_short_decimal(double& value) {
    static constexpr std::array powers{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (long_cells_) return false;
    const bool negative = *at_ == '-';
    const char* next = at_ + negative;
    std::uint64_t digits = 0;
    const auto take_digits = [&] {
      const char* const start = next;
      for (std::uint64_t digit = 0;
           (digit = static_cast<unsigned char>(*next) - std::uint64_t{'0'}) < 10; ++next)
        digits = 10 * digits + digit;
      return static_cast<std::size_t>(next - start);
    };
    const std::size_t whole = take_digits();
    if (whole == 0) return false;
    std::size_t decimals = 0;
    if (*next == static_cast<char>(decimal_)) {
      ++next;
      decimals = take_digits();
    }
    if (whole + decimals >= powers.size() || *next == 'e' || *next == 'E') {
      long_cells_ = true;  // the rest of the row is likely the same, and not worth trying
      return false;
    }
    const double size = static_cast<double>(static_cast<std::int64_t>(digits)) / powers[decimals];
    value = negative ? -size : size;
    at_ = next;
    return true;
  }

  bool take_number(double& value) {
    skip_spaces();
    const bool quoted = take('"');
    if (!take_short_decimal(value)) {
      std::string_view text = rest();
      double parsed = 0;  // its address is taken; that of `value` is not, so it stays in a register
      if (!take_plain_number(text, decimal_, parsed)) return false;
      value = parsed;
      at_ = text.data();
    }
    return !quoted || take('"');
  }

  const char* at_;
  const char* end_;
  char separator_;
  Decimal decimal_;
  bool long_cells_ = false;
};

}  // namespace files
