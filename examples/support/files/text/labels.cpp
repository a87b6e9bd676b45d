#include "support/files/text/labels.hpp"

#include "support/files/base/strings.hpp"
#include "support/files/text/dates.hpp"
#include "support/files/text/numbers.hpp"

namespace files {
namespace {

std::string on_one_line(std::string_view text) {
  std::string line(text);
  std::replace_if(line.begin(), line.end(), is_control, ' ');
  return std::string(trim(line));
}

bool needs_guard(std::string_view label, LabelRole role) {
  if (!label.empty() && contains("=+-@'", label.front())) return true;
  if (role == LabelRole::row_label) return names_a_total(label);
  return !label.empty() &&
         (may_be_mistyped_number(label) || is_value(label) || is_date(label) ||
          names_an_index(label) || names_an_identifier(label) || names_a_counter(label) ||
          lowercase(label) == "date" || label.starts_with("sep="));
}

}  // namespace

bool names_an_index(std::string_view column_name) {
  return is_one_of(column_name, {"", "Unnamed: 0"});
}

bool names_an_identifier(std::string_view column_name) {
  if (column_name.starts_with('\'') || column_name.size() < 2) return false;
  const std::string_view stem = column_name.substr(0, column_name.size() - 2);
  const std::string_view end = column_name.substr(stem.size());
  if (lowercase(end) != "id") return false;
  // "grid" and "COVID" end in the same letters.
  return stem.empty() || contains(" _.-", stem.back()) ||
         (end[0] == 'I' && stem.back() >= 'a' && stem.back() <= 'z');
}

bool names_a_counter(std::string_view column_name) {
  return is_one_of(lowercase(column_name),
                   {"#", "no", "no.", "nr", "nr.", "index", "idx", "row", "rowid", "rownames",
                    "obs", "observation", "record", "case", "point", "scenario", "...1"});
}

bool may_be_mistyped_number(std::string_view name) {
  if (name.starts_with('\'')) return false;  // marked as text
  const std::string_view last_word = name.substr(name.rfind(' ') + 1);
  if (contains(last_word, '.') && is_number(last_word)) return true;
  take_while(name, [](char c) { return contains("+-.", c); });
  const bool full_width_digit = name >= "\uFF10" && name < "\uFF1A";
  return full_width_digit || (!name.empty() && is_digit(name.front()));
}

bool names_a_total(std::string_view label) {
  return is_one_of(lowercase(label), {"", "total", "totals", "total:", "grand total", "sum",
                                      "summe", "gesamt", "all", "mean", "average"});
}

std::string to_label(std::string_view cell) {
  if (std::string_view rest = cell;
      consume(rest, "'") &&
      (needs_guard(rest, LabelRole::row_label) || needs_guard(rest, LabelRole::column_name))) {
    cell = rest;
  }
  std::string label = on_one_line(cell);
  if (!contains(label, '"')) return label;
  std::string single;
  for (std::string_view rest = label; !rest.empty();) {
    single += rest.front();
    if (!consume(rest, "\"\"")) rest.remove_prefix(1);
  }
  return single;
}

std::string to_cell(std::string_view label, LabelRole role) {
  std::string text = on_one_line(label);
  if (needs_guard(text, role)) text.insert(0, 1, '\'');
  if (text.find_first_of(",;| \"#%`") == std::string::npos) return text;

  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

}  // namespace files
