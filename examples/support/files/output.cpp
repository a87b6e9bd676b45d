#include "support/files/output.hpp"

#include <algorithm>

#include "support/files/base/messages.hpp"
#include "support/files/base/output_file.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/formats/npy.hpp"
#include "support/files/text/csv_writer.hpp"

namespace files {
namespace {

template <class Scalar>
void write_any_table(const std::string& path, const RowMatrixOf<Scalar>& values, const Names& names,
                     const Names& labels) {
  const auto rows = static_cast<std::size_t>(values.rows());
  const auto columns = static_cast<std::size_t>(values.cols());
  if ((!names.empty() && names.size() != columns) || (!labels.empty() && labels.size() != rows)) {
    fail(path, count_of(labels.size(), "label") + " and " + count_of(names.size(), "name") +
                   " do not fit " + shape_of(rows, columns));
  }
  const std::string extension = checked_extension(path, {".csv", ".npy"});
  const std::span cells(values.data(), rows * columns);
  OutputFile file(path);
  if (extension == ".csv") {
    write_csv(cells, columns, names, labels, [&](std::string_view line) { file.write(line); });
  } else {
    write_npy(file, columns == 1 ? Shape{rows} : Shape{rows, columns}, cells);
  }
  file.commit();
}

}  // namespace

std::string checked_extension(const std::string& path, const Names& allowed) {
  std::string extension = extension_of(path);
  if (allowed.empty() || std::ranges::count(allowed, extension) > 0) return extension;
  std::string list;
  for (const std::string& choice : allowed) list += (list.empty() ? "" : ", ") + choice;
  fail(path, "the extension picks the format, and must be one of " + list);
}

void check_output_path(const std::string& path, const Names& extensions) {
  if (path.empty()) fail("the output file", "has no name");
  checked_extension(path, extensions);
  if (!is_stream(path)) const OutputFile trial(path);  // opening a pipe would end its reader's wait
}

void write_text(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

void write_table(const std::string& path, const RowMatrix& values, const Names& column_names,
                 const Names& row_labels) {
  write_any_table(path, values, column_names, row_labels);
}

void write_table(const std::string& path, const ComplexRowMatrix& values, const Names& column_names,
                 const Names& row_labels) {
  write_any_table(path, values, column_names, row_labels);
}

}  // namespace files
