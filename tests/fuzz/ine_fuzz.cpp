#include "fuzz.hpp"
#include "support/files/formats/ine.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::allow_refusal([&] {
    files::Input input("input", fuzz::as_text(data, size));
    files::Notes notes;
    files::decode_text(input, "auto", notes);
    const files::Inequalities set = files::parse_ine(input, notes);
    const files::EntryList<double>& table = set.table;
    fuzz::require(table.rows > 0 && table.columns > 1, "there are rows and variables");
    fuzz::require(set.row_labels.empty() || set.row_labels.size() == table.rows,
                  "a label for each row");
    for (const auto& [row, column, value] : table.entries) {
      fuzz::require(static_cast<std::size_t>(row) < table.rows &&
                        static_cast<std::size_t>(column) < table.columns && std::isfinite(value),
                    "an entry is finite, and in the table");
    }
    for (const std::string& text : set.warnings)
      fuzz::require(files::is_utf8(text), "warnings are UTF-8");
    for (const std::ptrdiff_t row : set.equalities) {
      fuzz::require(static_cast<std::size_t>(row) < table.rows, "an equality is one of the rows");
    }
  });
  return 0;
}
