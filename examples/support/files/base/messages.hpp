#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace files {

/// What a reader decided or skipped, for the summary line.
using Notes = std::vector<std::string>;

/// Throws a barrierfw::Error that reads "place: cause".
[[noreturn]] void fail(const std::string& place, const std::string& cause);

/// Fails with "place: action: " and the system's words for `errno`.
[[noreturn]] void fail_with_errno(const std::string& place, std::string_view action);

/// The product of `sizes`. Fails, without overflowing, if it is above `limit`.
std::size_t checked_size(const std::string& place, std::initializer_list<std::size_t> sizes,
                         std::size_t limit, std::string_view noun);

/// "prices.csv, line 3"
std::string at_line(const std::string& source, std::size_t line);

/// A file's own text, cut short and made safe to print, in quotes.
std::string excerpt(std::string_view text);

/// "a, b and c", cut short after a few.
std::string list_of(const std::vector<std::string>& names);

/// A name as it must be typed in a shell.
std::string as_argument(const std::string& name);

/// "1 row", "2 rows"
std::string count_of(std::size_t count, std::string_view noun);

/// "2 rows, 3 columns"
std::string shape_of(std::size_t rows, std::size_t columns);

/// "source: content; note; note"
std::string summarize(const std::string& source, const std::string& content, const Notes& notes);

}  // namespace files
