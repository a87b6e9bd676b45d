#include "support/files/text/dates.hpp"

#include <array>
#include <chrono>
#include <cmath>
#include <string>
#include <vector>

#include "support/files/base/strings.hpp"
#include "support/files/text/numbers.hpp"

namespace files {
namespace {

// English, German, French and Spanish. Any start of a name, from three letters on, stands for it.
constexpr std::array<std::string_view, 12> month_names{"january januar janvier enero",
                                                       "february februar février febrero",
                                                       "march märz mrz mars marzo",
                                                       "april avril abril",
                                                       "may mai mayo",
                                                       "june juni juin junio",
                                                       "july juli juillet julio",
                                                       "august août agosto",
                                                       "september septembre septiembre",
                                                       "october oktober octobre octubre",
                                                       "november novembre noviembre",
                                                       "december dezember décembre diciembre"};

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80; }

bool abbreviates(std::string_view word, std::string_view names) {
  while (word.size() >= 3 && !names.empty()) {
    if (take_word(names).starts_with(word)) return true;
  }
  return false;
}

int small_number(std::string_view digits) {
  return digits.size() <= 4 ? static_cast<int>(parse_count(digits).value_or(10'000)) : 10'000;
}

/// The seconds that a zone such as Z, UTC or +01:00 is ahead of UTC.
std::optional<int> parse_zone(std::string_view text) {
  consume_any(text, {"z", "utc", "gmt"});
  if (text.empty()) return 0;
  const int sign = text.front() == '-' ? -1 : 1;
  if (!consume_any(text, {"+", "-"})) return std::nullopt;
  const int hours = small_number(text.substr(0, 2));
  text.remove_prefix(std::min<std::size_t>(2, text.size()));
  consume(text, ":");
  const int minutes = text.empty() ? 0 : small_number(text);
  if (hours > 14 || minutes > 59) return std::nullopt;
  return sign * (hours * 3600 + minutes * 60);
}

/// The seconds after midnight UTC for a time such as 9:30, 09:30:15.5 pm or 09:30+01:00.
std::optional<double> parse_time(std::string_view text) {
  int hours = small_number(take_while(text, is_digit));
  consume(text, ":");
  const int minutes = small_number(take_while(text, is_digit));
  double seconds = 0;
  if (consume(text, ":") && !take_plain_number(text, Decimal::point, seconds)) return std::nullopt;
  if (hours > 24 || minutes > 59 || std::isnan(seconds) || seconds < 0 || seconds >= 61)
    return std::nullopt;
  text = trim(text);
  if (consume(text, "am")) hours %= 12;
  if (consume(text, "pm")) hours = hours % 12 + 12;
  const auto zone = parse_zone(trim(text));
  if (!zone) return std::nullopt;
  return hours * 3600 + minutes * 60 + seconds - *zone;
}

/// The numbers in a date, and its month if a name or a quarter gives it.
struct DateFields {
  std::vector<std::string_view> numbers;
  int month = 0;
};

std::optional<DateFields> split_date(std::string_view text) {
  DateFields fields;
  while (!text.empty()) {
    if (consume_any(text, {" ", "-", "/", ".", ","})) continue;
    if (is_digit(text.front())) {
      fields.numbers.push_back(take_while(text, is_digit));
      continue;
    }
    const std::string_view word = take_while(text, is_letter);
    const auto month =
        std::ranges::find_if(month_names, [&](auto n) { return abbreviates(word, n); });
    if (month != month_names.end() && fields.month == 0) {
      fields.month = static_cast<int>(month - month_names.begin()) + 1;
    } else if (word == "q" && fields.month == 0) {
      fields.month = 3 * small_number(take_while(text, is_digit)) - 2;
    } else if (!is_one_of(word, {"t", "st", "nd", "rd", "th", "de"}) &&
               !abbreviates(word, "monday tuesday wednesday thursday friday saturday sunday")) {
      return std::nullopt;
    }
  }
  return fields;
}

std::optional<double> seconds_at(std::string_view year_digits, int month, int day) {
  if ((year_digits.size() != 2 && year_digits.size() != 4) || month < 1 || month > 12 || day > 31) {
    return std::nullopt;
  }
  int year = small_number(year_digits);
  if (year_digits.size() == 2) year += year < 69 ? 2000 : 1900;  // as POSIX strptime does
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return 86400.0 * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<double> parse_day(std::string_view text, DateOrder order) {
  const auto fields = split_date(text);
  if (!fields || fields->numbers.empty()) return std::nullopt;
  const auto& numbers = fields->numbers;
  const auto number = [&](std::size_t i) { return small_number(numbers[i]); };
  const bool long_first = numbers.front().size() == 4;
  const bool long_last = numbers.back().size() == 4;

  if (fields->month != 0) {
    // "Jan-24" is how Excel shows a month, but "Jan 24" and "24-Jan" are days of no known year.
    if (numbers.size() == 1 && (long_first || (is_letter(text[0]) && contains(text, '-')))) {
      return seconds_at(numbers[0], fields->month, 1);
    }
    if (numbers.size() != 2) return std::nullopt;
    return long_first ? seconds_at(numbers[0], fields->month, number(1))
                      : seconds_at(numbers[1], fields->month, number(0));
  }
  if (numbers.size() == 1 && numbers[0].size() == 8 && is_one_of(text.substr(0, 2), {"19", "20"})) {
    const std::string_view digits = numbers[0];
    return seconds_at(digits.substr(0, 4), small_number(digits.substr(4, 2)),
                      small_number(digits.substr(6)));
  }
  if (numbers.size() == 2 && text.find_first_of("-/") != std::string_view::npos) {
    if (long_first) return seconds_at(numbers[0], number(1), 1);
    if (long_last) return seconds_at(numbers[1], number(0), 1);
  }
  if (numbers.size() != 3 || text.find_first_of("-/.") == std::string_view::npos) {
    return std::nullopt;
  }
  if (long_first || (order == DateOrder::ymd && !long_last)) {
    return seconds_at(numbers[0], number(1), number(2));
  }
  if (order == DateOrder::ymd) return std::nullopt;
  return order == DateOrder::dmy ? seconds_at(numbers[2], number(1), number(0))
                                 : seconds_at(numbers[2], number(0), number(1));
}

}  // namespace

std::optional<double> parse_date(std::string_view text, DateOrder order) {
  constexpr std::size_t longest = 64;
  if (text.size() > longest) return std::nullopt;
  const std::string lower = lowercase(text);
  const std::string_view date = lower;

  std::size_t clock = date.find(':');
  if (clock == std::string_view::npos) return parse_day(date, order);
  while (clock > 0 && is_digit(date[clock - 1])) --clock;
  const auto day = parse_day(date.substr(0, clock), order);
  const auto time = parse_time(date.substr(clock));
  if (!day || !time) return std::nullopt;
  return *day + *time;
}

bool is_date(std::string_view text) {
  return !is_number(text) && (parse_date(text, DateOrder::dmy) ||
                              parse_date(text, DateOrder::mdy) || parse_date(text, DateOrder::ymd));
}

bool is_compact_date(std::string_view text) {
  return parse_count(text) && parse_date(text, DateOrder::ymd);
}

bool is_calendar_number(std::string_view text) {
  return is_compact_date(text.size() == 6 ? std::string(text) + "01" : std::string(text));
}

bool names_a_time(std::string_view column_name) {
  return is_one_of(lowercase(column_name),
                   {"date", "dates", "datetime", "time", "timestamp", "day", "week", "month",
                    "quarter", "year", "period", "yyyymm", "yyyymmdd", "datum", "jahr", "fecha"});
}

}  // namespace files
