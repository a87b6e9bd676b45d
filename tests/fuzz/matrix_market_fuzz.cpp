#include "fuzz.hpp"
#include "support/files/formats/matrix_market.hpp"

namespace {

template <class Scalar>
void check_matrix(std::string_view text, const files::TableOptions& options = {}) {
  fuzz::allow_refusal([&] {
    files::Input input("input", text);
    files::Notes notes;
    files::decode_text(input, "auto", notes);
    const auto list = files::parse_matrix_market<Scalar>(input, options, notes);
    for (const auto& entry : list.entries) {
      fuzz::require(static_cast<std::size_t>(entry.row_index) < list.rows &&
                        static_cast<std::size_t>(entry.column_index) < list.columns,
                    "entries lie within the matrix");
    }
    // A short file may rightly describe a vast matrix, which is not worth making dense.
    if (list.rows * list.columns < 10'000)
      fuzz::require_sound(files::to_grid(list, input.name(), options), options);
  });
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  check_matrix<double>(fuzz::as_text(data, size));
  check_matrix<double>(fuzz::as_text(data, size), {.allow_minus_infinity = true});
  check_matrix<files::Complex>(fuzz::as_text(data, size));
  return 0;
}
