// Delimited text under any flags. What is accepted must also survive being written and read again.
#include <algorithm>
#include <array>
#include <optional>
#include <string>

#include "fuzz.hpp"
#include "support/files/formats/foreign.hpp"
#include "support/files/suspects.hpp"
#include "support/files/text/csv_writer.hpp"
#include "support/files/text/text_table.hpp"

namespace {

/// The flags come from the input's last byte. A line end there, as in the seeds, sets none.
files::TableOptions options_from(unsigned char byte) {
  const auto pick = [&](auto... values) {
    const std::array<const char*, sizeof...(values)> choices{values...};
    return choices[byte % choices.size()];
  };
  files::TableOptions options{.allow_minus_infinity = true, .chronological = byte % 2 == 0};
  if (byte == '\n') return options;
  options.content = static_cast<files::Content>(byte / 2 % 5);
  options.factors = byte % 17 == 1;
  if (byte % 19 < 3) options.columns = {pick("3,1", "2-", "a,b", "Close")};
  if (byte % 23 < 3) options.drop = {pick("1", "2", "b")};
  options.header = pick("auto", "yes", "no");
  options.labels = pick("auto", "auto", "auto", "yes", "no");
  options.decimal = pick("auto", "auto", "auto", "auto", "auto", "point", "comma");
  options.dates =
      pick("auto", "auto", "auto", "auto", "dmy", "dmy", "mdy", "mdy", "ymd", "ymd", "none");
  options.delimiter = pick("auto", "auto", "auto", "auto", "auto", "auto", "comma", "semicolon",
                           "tab", "pipe", "space", "aligned", "none");
  return options;
}

template <class Scalar>
files::Grid<Scalar> parse(std::string_view text, const files::TableOptions& options) {
  files::Input input("input", text);
  files::Notes notes;
  files::refuse_foreign_format(input);
  files::decode_text(input, "auto", notes);
  auto grid = files::parse_text_table<Scalar>(input, options, notes);
  if constexpr (!files::is_complex<Scalar>) files::check_columns(grid, options);
  return grid;
}

template <class Scalar>
void check(std::string_view text, const files::TableOptions& options) {
  std::optional<files::Grid<Scalar>> grid;
  fuzz::allow_refusal([&] { grid = parse<Scalar>(text, options); });
  if (!grid) return;
  for (const files::Factor& factor : grid->factors) {
    fuzz::require(factor.level_of_row.size() == grid->rows && factor.place <= grid->columns &&
                      std::ranges::max(factor.level_of_row) + 1 == factor.levels.size(),
                  "a factor has a level for each row");
  }
  if (grid->columns == 0 && !grid->factors.empty()) return;
  fuzz::require_sound(*grid, options);

  std::string written;
  files::write_csv<Scalar>(grid->cells, grid->columns, grid->column_names, grid->row_labels,
                           [&](std::string_view line) { written += line; });
  const auto again = parse<Scalar>(written, {.allow_minus_infinity = true});
  fuzz::require(again.columns == grid->columns && again.cells == grid->cells, "values read back");
  fuzz::require(again.row_labels == grid->row_labels, "labels read back");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const files::TableOptions options = options_from(data[size - 1]);
  const std::string_view text = fuzz::as_text(data, size - 1);
  if (text.find('j') == std::string_view::npos) {
    check<double>(text, options);
  } else {
    check<files::Complex>(text, options);
  }
  return 0;
}
