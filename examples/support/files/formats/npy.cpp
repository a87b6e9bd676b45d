#include "support/files/formats/npy.hpp"

#include <bit>

#include "support/files/base/limits.hpp"
#include "support/files/base/messages.hpp"
#include "support/files/base/selection.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/base/values.hpp"
#include "support/files/formats/samples.hpp"

namespace files {
namespace {

constexpr char native_order = std::endian::native == std::endian::little ? '<' : '>';

struct NpyHeader {
  std::string type;
  bool fortran_order = false;
  Shape shape;
  std::string_view data;
};

[[noreturn]] void refuse_header(const Input& input) {
  fail(input.name(), "the .npy header is damaged or cut short");
}

/// What follows `'key':` in the header, which is a Python dictionary.
std::string_view value_of(const Input& input, std::string_view dictionary, std::string_view key) {
  const std::size_t at = dictionary.find(key);
  if (at == std::string_view::npos) refuse_header(input);
  std::string_view rest = dictionary.substr(at + key.size());
  if (!consume_any(rest, {"'", "\""})) refuse_header(input);
  rest = trim(rest);
  if (!consume(rest, ":")) refuse_header(input);
  return trim(rest);
}

Shape parse_shape(const Input& input, std::string_view tuple) {
  Shape shape;
  if (!consume(tuple, "(")) refuse_header(input);
  for (tuple = trim(tuple); !tuple.starts_with(')'); tuple = trim(tuple)) {
    const auto size = parse_count(take_while(tuple, is_digit));
    consume(tuple, "L");  // Python 2 wrote long integers so
    tuple = trim(tuple);
    if (!size || !(consume(tuple, ",") || tuple.starts_with(')'))) refuse_header(input);
    shape.push_back(*size);
  }
  return shape;
}

NpyHeader parse_header(const Input& input) {
  const std::string_view bytes = input.bytes();
  if (!is_npy(bytes) || bytes.size() < 12) refuse_header(input);
  const auto byte = [&](std::size_t i) -> std::size_t {
    return static_cast<unsigned char>(bytes[i]);
  };
  const std::size_t version = byte(6);
  if (version < 1 || version > 3) {
    fail(input.name(), ".npy version " + std::to_string(version) + " is not known; 1 to 3 are");
  }
  const std::size_t start = version == 1 ? 10 : 12;
  const std::size_t length =
      byte(8) | byte(9) << 8 | (version == 1 ? 0 : byte(10) << 16 | byte(11) << 24);
  if (length > bytes.size() - start) refuse_header(input);
  const std::string_view dictionary = bytes.substr(start, length);

  std::string_view type = value_of(input, dictionary, "descr");
  if (type.starts_with('[')) fail(input.name(), "holds records; save a plain array of numbers");
  const std::string_view order = value_of(input, dictionary, "fortran_order");
  if (!consume_any(type, {"'", "\""}) ||
      !(order.starts_with("True") || order.starts_with("False"))) {
    refuse_header(input);
  }
  return {.type = std::string(take_while(type, [](char c) { return c > '\'' && c <= '|'; })),
          .fortran_order = order.starts_with("True"),
          .shape = parse_shape(input, value_of(input, dictionary, "shape")),
          .data = bytes.substr(start + length)};
}

/// An array's element: one sample, or two for a complex number.
struct Element {
  SampleType sample;
  std::size_t parts;
};

Element parse_element(const Input& input, std::string_view type) {
  using Kind = SampleType::Kind;
  std::string_view rest = type;
  const bool swapped = !rest.empty() && contains("<>", rest[0]) && rest[0] != native_order;
  consume_any(rest, {"<", ">", "|", "="});
  if (!rest.empty() && contains("buifc", rest[0])) {
    const std::size_t parts = rest[0] == 'c' ? 2 : 1;
    const std::size_t bytes = parse_count(rest.substr(1)).value_or(0);
    const Kind kind = rest[0] == 'i'            ? Kind::signed_integer
                      : contains("bu", rest[0]) ? Kind::unsigned_integer
                                                : Kind::floating;
    const SampleType sample{kind, bytes / parts, swapped};
    if (bytes % parts == 0 && decoder_for(sample) != nullptr) return {sample, parts};
  }
  fail(input.name(), "holds the type " + excerpt(type) +
                         ", which cannot be read; convert the array with astype(float)");
}

}  // namespace

template <class Scalar>
NpyArray<Scalar> parse_npy(Input& input, Share share) {
  const NpyHeader header = parse_header(input);
  const Element element = parse_element(input, header.type);
  if (element.parts == 2 && !is_complex<Scalar>) {
    fail(input.name(), "holds complex numbers, but they must be real");
  }
  if (header.shape.size() > 4) {
    fail(input.name(), "has " + count_of(header.shape.size(), "dimension") + ", which is too many");
  }
  Shape sizes = header.shape;
  sizes.resize(4, 1);
  if (header.shape.size() > 2) share = {};
  const std::size_t total = checked_size(input.name(), {sizes[0], sizes[1], sizes[2], sizes[3]},
                                         limits::numbers * share.shares, "numbers");
  if (total == 0) fail(input.name(), "is empty: the array holds no numbers");
  const std::size_t element_bytes = element.sample.bytes * element.parts;
  if (header.data.size() != total * element_bytes) {
    fail(input.name(),
         std::string(header.data.size() < total * element_bytes ? "is cut short" : "is too long") +
             ": its header promises " + count_of(total * element_bytes, "byte") +
             " of data, but it holds " + std::to_string(header.data.size()));
  }

  // A small table is read whole, so that the checks of what it seems to hold see enough of it.
  const bool partial = share.shares > 1 && total > 1 << 16 && sizes[0] >= 32 * share.shares;
  const RowRange rows = (partial ? share : Share{}).of(sizes[0]);
  const std::size_t width = total / sizes[0], count = rows.count * width;
  NpyArray<Scalar> array{header.shape, std::vector<Scalar>(count), header.type};
  if (partial) {
    array.shape[0] = rows.count;
    array.part = {rows.first, sizes[0]};
  }
  constexpr std::size_t doubles = is_complex<Scalar> ? 2 : 1;
  const Decoder decode = decoder_for(element.sample);
  auto* const cells = reinterpret_cast<double*>(array.cells.data());  // allowed for std::complex
  const bool real = element.parts == 1;
  const char* from =
      header.data.data() + rows.first * (header.fortran_order ? 1 : width) * element_bytes;
  // Decodes the file's next `length` elements into cells that lie `stride` apart.
  const auto read = [&](std::size_t first, std::size_t length, std::size_t stride) {
    if (real) {
      decode(from, length, cells + first * doubles, stride * doubles);
    } else {
      for (std::size_t i = 0; i < length; ++i) {
        decode(from + i * element_bytes, 2, cells + (first + i * stride) * 2, 1);
      }
    }
    from += length * element_bytes;
    input.passed(from);
  };
  if (header.fortran_order) {
    for (std::size_t l = 0; l < sizes[3]; ++l) {
      for (std::size_t k = 0; k < sizes[2]; ++k) {
        for (std::size_t j = 0; j < sizes[1]; ++j) {
          if (j > 0) from += (sizes[0] - rows.count) * element_bytes;
          read((j * sizes[2] + k) * sizes[3] + l, rows.count, width);
        }
      }
    }
  } else {
    constexpr std::size_t block = 1 << 16;
    for (std::size_t first = 0; first < count; first += block)
      read(first, std::min(block, count - first), 1);
  }
  return array;
}

template <class Scalar>
Grid<Scalar> to_grid(NpyArray<Scalar> array, const std::string& source,
                     const TableOptions& options) {
  if (array.shape.size() > 2)
    fail(source, "has " + count_of(array.shape.size(), "dimension") + ", but a table has 1 or 2");
  array.shape.resize(2, 1);
  Grid<Scalar> grid;
  grid.source = source;
  grid.rows = array.shape[0];
  grid.columns = array.shape[1];
  grid.cells = std::move(array.cells);
  grid.part = array.part;
  Notes notes{"NumPy type " + array.type};
  if (options.selects_columns()) {
    grid.file_columns = Catalogue{source, grid.columns}.chosen(options);
    notes.push_back(selection_note(grid.file_columns.size(), grid.columns));
    keep_columns(grid, grid.file_columns);
  }
  grid.summary =
      summarize(source, shape_of(grid.part ? grid.part->all_rows : grid.rows, grid.columns), notes);

  const auto bad =
      std::ranges::find_if_not(grid.cells, [&](Scalar x) { return is_allowed(x, options); });
  if (bad != grid.cells.end()) {
    const auto [row, column] =
        std::div(bad - grid.cells.begin(), static_cast<std::ptrdiff_t>(grid.columns));
    fail(grid.where(grid.first_row() + row, column), why_refused(*bad, options));
  }
  return grid;
}

template <class Scalar>
void write_npy(OutputFile& file, const Shape& shape, std::span<const Scalar> cells) {
  std::string header = std::string("{'descr': '") + native_order +
                       (is_complex<Scalar> ? "c16" : "f8") +
                       "', 'fortran_order': False, 'shape': (";
  for (const std::size_t size : shape) header += std::to_string(size) + ", ";
  header += "), }";
  constexpr std::size_t prefix = 10;     // the magic string, the version and the header's length
  constexpr std::size_t alignment = 64;  // of the data
  header.append(alignment - 1 - (prefix + header.size()) % alignment, ' ') += '\n';

  file.write({"\x93NUMPY\1\0", 8});
  file.write(
      std::string{static_cast<char>(header.size() % 256), static_cast<char>(header.size() / 256)});
  file.write(header);
  file.write({reinterpret_cast<const char*>(cells.data()), cells.size_bytes()});
}

template NpyArray<double> parse_npy(Input&, Share);
template NpyArray<Complex> parse_npy(Input&, Share);
template Grid<double> to_grid(NpyArray<double>, const std::string&, const TableOptions&);
template Grid<Complex> to_grid(NpyArray<Complex>, const std::string&, const TableOptions&);
template void write_npy(OutputFile&, const Shape&, std::span<const double>);
template void write_npy(OutputFile&, const Shape&, std::span<const Complex>);

}  // namespace files
