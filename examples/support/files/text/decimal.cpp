#include "support/files/text/decimal.hpp"

#include <optional>

#include "support/files/base/strings.hpp"

namespace files {
namespace {

/// The cells seen so far that both marks explain, and whether a point can be assumed for them.
class Doubt {
 public:
  Doubt(const Records& records, std::size_t width) : records_(records), columns_(width) {}

  void add(const Record& row, std::size_t column) {
    const std::string_view cell = row.cells[column];
    Column& seen = columns_[column];
    if (!depends_on_decimal(cell)) {
      seen.has_whole_number = true;
    } else if (seen.cell.empty() || contains(cell, ',')) {
      seen.cell = cell;
      seen.line = row.line;
    }
    if (!open_ && !seen.cell.empty() && !point_is_safe(seen)) open_ = seen;
  }

  [[nodiscard]] bool is_open() const { return open_.has_value(); }

  [[noreturn]] void refuse() const {
    fail(at_line(records_.source(), open_->line),
         excerpt(open_->cell) +
             " may have a decimal mark or a thousands mark, and no other cell tells which; "
             "use --decimal point or --decimal comma");
  }

 private:
  struct Column {
    std::string_view cell;
    std::size_t line = 0;
    bool has_whole_number = false;
  };

  /// Semicolons come from locales with a decimal comma. Tabs come from any, so there the sign of
  /// thousands is a column that holds both 1.234 and 567.
  [[nodiscard]] bool point_is_safe(const Column& column) const {
    if (contains(column.cell, ',') || records_.delimiter() == Delimiter::semicolon) return false;
    return records_.delimiter() != Delimiter::tab || !column.has_whole_number;
  }

  const Records& records_;
  std::vector<Column> columns_;
  std::optional<Column> open_;
};

}  // namespace

bool depends_on_decimal(std::string_view cell) {
  return cell.find_first_of(".,") != std::string_view::npos && is_number(cell);
}

Decimal find_decimal(Records records, const TableLayout& layout) {
  constexpr std::size_t enough_cells = 100'000;  // to assume a point; a later 1,5 is then an error
  Doubt doubt(records, layout.width());
  std::size_t seen = 0;
  for (Record row; (doubt.is_open() || seen < enough_cells) && records.next(row);) {
    const std::size_t width = std::min(row.width(), layout.width());
    for (std::size_t column = 0; column < width; ++column) {
      if (layout.roles[column] != Role::number) continue;
      ++seen;
      const bool point = parse_complex(row.cells[column], Decimal::point).has_value();
      const bool comma = parse_complex(row.cells[column], Decimal::comma).has_value();
      if (point != comma) return point ? Decimal::point : Decimal::comma;
      if (point) doubt.add(row, column);
    }
  }
  if (doubt.is_open()) doubt.refuse();
  return Decimal::point;
}

}  // namespace files
