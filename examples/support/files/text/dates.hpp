#pragma once

#include <optional>
#include <string_view>

namespace files {

/// How to take a date such as 01/02/03. Dates that show their own order ignore it.
enum class DateOrder { dmy, mdy, ymd };

/// Seconds since 1970 for a day, month or quarter in one of the usual spellings, with an optional
/// time of day and zone: 2024-01-31, 31.01.2024, 1/31/24, 31 Jan 2024, Jan 31, 2024, 2024-01,
/// 2024Q1, 2024-01-31T09:30:00+01:00.
std::optional<double> parse_date(std::string_view text, DateOrder order);

/// Whether the text is a date in any order, and not a number.
bool is_date(std::string_view text);

/// Whether the text is like 20240131, which is a date and a number too.
bool is_compact_date(std::string_view text);

/// Whether the text is such a day, or a month like 202401.
bool is_calendar_number(std::string_view text);

/// Whether a column of this name tells when: "Date", "year", "timestamp".
bool names_a_time(std::string_view column_name);

}  // namespace files
