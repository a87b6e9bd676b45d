#include "support/files/base/selection.hpp"

#include <numeric>

#include "support/files/base/messages.hpp"
#include "support/files/base/strings.hpp"

namespace files {
namespace {

/// The columns of exactly this name, or else those that differ from it only in case.
Places places_named(const Catalogue& catalogue, std::string_view name) {
  const auto matching = [&](auto matches) {
    Places places;
    for (std::size_t place = 0; place < catalogue.width; ++place) {
      if (std::ranges::any_of(catalogue.names, [&](auto& row) { return matches(row[place]); }))
        places.push_back(place);
    }
    return places;
  };
  if (name.empty()) return {};
  const Places exact = matching([&](const std::string& other) { return other == name; });
  const std::string lower = lowercase(name);
  return exact.empty() ? matching([&](auto& other) { return lowercase(other) == lower; }) : exact;
}

/// The columns of 3, 2-5 or 2-, and none for anything else.
Places places_numbered(std::string_view text, std::size_t width) {
  const auto first = parse_count(take_while(text, is_digit));
  auto last = first;
  if (consume(text, "-")) {
    last = text.empty() ? width : parse_count(text);
  } else if (!text.empty()) {
    return {};
  }
  if (!first || !last || *first < 1 || *first > *last || *last > width) return {};
  Places places(*last - *first + 1);
  std::iota(places.begin(), places.end(), *first - 1);
  return places;
}

std::string what_there_is(const Catalogue& catalogue) {
  const std::string positions = "its positions run from 1 to " + std::to_string(catalogue.width);
  if (catalogue.names.empty()) return "it has no names, and " + positions;
  return "it has " + list_of(catalogue.names.back()) + ", and " + positions;
}

}  // namespace

Places Catalogue::find(const std::vector<std::string>& requests, const std::string& flag) const {
  Places found;
  std::vector<bool> seen(width);
  const auto add = [&](const Places& places) {
    for (const std::size_t place : places) {
      if (!seen[place]) found.push_back(place);
      seen[place] = true;
    }
    return !places.empty();
  };
  for (std::string_view rest : requests) {
    if (add(places_named(*this, rest))) continue;  // A name may itself hold a comma.
    do {
      const std::string_view item = trim(take_while(rest, [](char c) { return c != ','; }));
      if (!add(places_named(*this, item)) && !add(places_numbered(item, width)))
        fail(flag, source + " has no column " + excerpt(item) + "; " + what_there_is(*this));
    } while (consume(rest, ","));
  }
  return found;
}

Places Catalogue::chosen(const TableOptions& options) const {
  Places places =
      options.columns.empty() ? places_numbered("1-", width) : find(options.columns, "--columns");
  Places dropped = find(options.drop, "--drop");
  std::ranges::sort(dropped);
  std::erase_if(places, [&](std::size_t at) { return std::ranges::binary_search(dropped, at); });
  if (places.empty()) fail("--drop", "it leaves no column of " + source);
  return places;
}

std::string selection_note(std::size_t kept, std::size_t width) {
  return "kept " + std::to_string(kept) + " of " + count_of(width, "column");
}

}  // namespace files
