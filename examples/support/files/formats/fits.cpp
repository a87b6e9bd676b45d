// FITS images, through CFITSIO. It is given memory and never a name, in which it would see filters
// and addresses.

#include <fitsio.h>

#include <array>
#include <cstdlib>
#include <functional>
#include <limits>
#include <numeric>

#include "support/files/base/limits.hpp"
#include "support/files/base/strings.hpp"
#include "support/files/formats/raster.hpp"

namespace files {
namespace {

constexpr std::size_t fits_card_length = 80;

/// CFITSIO's state for one file in memory. Once `status` is not 0, its calls do nothing.
class FitsSession {
 public:
  /// To read the input, which is borrowed.
  explicit FitsSession(const Input& input)
      : name_(input.name()),
        memory_(const_cast<char*>(input.bytes().data())),  // it is opened to be read only
        size_(input.bytes().size()) {
    fits_open_memfile(&file, "image", READONLY, &memory_, &size_, 0, nullptr, &status);
  }

  /// To write a new file, which `finish()` returns.
  explicit FitsSession(std::string name) : name_(std::move(name)), writing_(true) {
    fits_create_memfile(&file, &memory_, &size_, 1 << 20, std::realloc, &status);
  }

  ~FitsSession() {
    if (file != nullptr) fits_close_file(file, &status);
    if (writing_) std::free(memory_);
  }
  FitsSession(const FitsSession&) = delete;
  FitsSession& operator=(const FitsSession&) = delete;

  void check() const {
    if (status == 0) return;
    std::array<char, FLEN_STATUS> cause{};
    fits_get_errstatus(status, cause.data());
    fail(name_, std::string(writing_ ? "cannot be written: "
                                     : "is a FITS file that is damaged or cut short: ") +
                    cause.data());
  }

  /// A keyword's value in the current header, or nothing.
  [[nodiscard]] std::string text(const char* keyword) const {
    std::array<char, FLEN_VALUE> value{};
    int missing = 0;
    fits_read_key(file, TSTRING, keyword, value.data(), nullptr, &missing);
    return missing == 0 ? value.data() : "";
  }

  /// The lengths of the current image's axes, the fastest first. There are none for a table.
  std::vector<std::size_t> axes() {
    int type = 0, count = 0;
    fits_get_hdu_type(file, &type, &status);
    if (type == IMAGE_HDU) fits_get_img_dim(file, &count, &status);
    std::vector<LONGLONG> lengths(static_cast<std::size_t>(count));
    if (count > 0) fits_get_img_sizell(file, count, lengths.data(), &status);
    check();
    if (std::ranges::count(lengths, 0) > 0) return {};
    return {lengths.begin(), lengths.end()};
  }

  /// Where the data of the current part begin, and where their padding ends.
  std::array<std::size_t, 2> extent() {
    LONGLONG header = 0, begin = 0, end = 0;
    fits_get_hduaddrll(file, &header, &begin, &end, &status);
    check();
    return {static_cast<std::size_t>(begin), static_cast<std::size_t>(end)};
  }

  std::string_view finish() {
    fits_flush_file(file, &status);
    const std::size_t length = extent()[1];
    return {static_cast<const char*>(memory_), length};
  }

  fitsfile* file = nullptr;
  int status = 0;

 private:
  std::string name_;
  void* memory_ = nullptr;
  std::size_t size_ = 0;
  bool writing_ = false;
};

/// Moves to the image named SCI, as observatories name the counts beside their errors and flags, or
/// else to the first one.
void choose_fits_image(FitsSession& fits, const Input& input, Notes& notes) {
  std::vector<int> numbers;
  std::vector<std::string> names;
  for (int number = 1, ended = 0; fits_movabs_hdu(fits.file, number, nullptr, &ended) == 0;
       ++number) {
    if (fits.axes().empty()) continue;
    numbers.push_back(number);
    names.push_back(fits.text("EXTNAME"));
  }
  if (numbers.empty()) fail(input.name(), "holds no image; bin a table of events into one first");
  const auto science = std::ranges::find(names, "SCI");
  const auto chosen =
      static_cast<std::size_t>(science == names.end() ? 0 : science - names.begin());
  if (const auto alike = static_cast<std::size_t>(std::ranges::count(names, names[chosen]));
      alike > 1) {
    fail(input.name(), "holds " + count_of(alike, "image") +
                           " with nothing to choose between them; save the one to use as a file "
                           "of its own");
  }
  if (numbers.size() > 1) {
    notes.push_back("read HDU " + std::to_string(numbers[chosen] - 1) +
                    (science == names.end() ? "" : " (SCI)") + " and skipped " +
                    count_of(numbers.size() - 1, "other image"));
  }
  fits_movabs_hdu(fits.file, numbers[chosen], nullptr, &fits.status);
}

/// The cards that stay true of a restored image: not those on its storage, range or checksum.
std::vector<std::string> lasting_cards(FitsSession& fits) {
  char* header = nullptr;
  int count = 0;
  fits_convert_hdr2str(fits.file, 0, nullptr, 0, &header, &count, &fits.status);  // as if unpacked
  const std::unique_ptr<char, void (*)(void*)> owner(header, std::free);
  fits.check();
  std::vector<std::string> cards;
  for (std::string_view rest = header; rest.size() >= fits_card_length;
       rest.remove_prefix(fits_card_length)) {
    std::string card(rest.substr(0, fits_card_length));
    const int kind = fits_get_keyclass(card.data());
    const bool on_storage = kind == TYP_STRUC_KEY || kind == TYP_CMPRS_KEY ||
                            kind == TYP_SCAL_KEY || kind == TYP_NULL_KEY || kind == TYP_RANG_KEY ||
                            kind == TYP_CKSUM_KEY;
    if (!on_storage && !card.starts_with("INHERIT ")) cards.push_back(std::move(card));
  }
  return cards;
}

}  // namespace

Raster parse_fits(const Input& input, Notes& notes) {
  FitsSession fits(input);
  fits.check();
  choose_fits_image(fits, input, notes);

  Raster raster;
  std::vector<std::size_t> axes = raster.metadata.fits_axes = fits.axes();
  axes.resize(std::max<std::size_t>(axes.size(), 2), 1);
  raster.width = axes[0];
  raster.height = axes[1];
  raster.channels = 1;
  for (std::size_t axis = 2; axis < axes.size(); ++axis) {
    if (raster.frames > 1) raster.metadata.times *= axes[axis];  // an axis beyond the depth
    raster.frames =
        checked_size(input.name(), {raster.frames, axes[axis]}, limits::planes, "planes");
  }
  const std::size_t count = checked_size(input.name(), {raster.frames, raster.height, raster.width},
                                         limits::unpacked, "samples");
  if (fits.extent()[1] > input.bytes().size()) {
    fail(input.name(), "is cut short: it cannot hold the " + shape_of(raster.height, raster.width) +
                           " that its header promises");
  }

  int stored = 0, scaled = 0;
  fits_get_img_type(fits.file, &stored, &fits.status);
  fits_get_img_equivtype(fits.file, &scaled, &fits.status);  // a float, if BSCALE makes fractions
  raster.bit_depth = scaled > 0 ? stored : 0;
  notes.push_back(std::to_string(std::abs(stored)) +
                  (stored < 0 ? "-bit float FITS" : "-bit FITS"));
  if (fits_is_compressed_image(fits.file, &fits.status) != 0 &&
      (stored < 0 || fits.text("ZCMPTYPE").starts_with("HCOMPRESS"))) {
    notes.emplace_back("tile compression may have altered its counts");
  }
  raster.metadata.fits_cards = lasting_cards(fits);

  raster.samples.resize(count);
  double blank = std::numeric_limits<double>::quiet_NaN();
  int any_blank = 0;
  fits_read_img(fits.file, TDOUBLE, 1, static_cast<LONGLONG>(count), &blank, raster.samples.data(),
                &any_blank, &fits.status);
  fits.check();
  return raster;
}

void write_fits(OutputFile& file, const Raster& raster) {
  const Metadata& metadata = raster.metadata;
  std::vector<std::size_t> axes = metadata.fits_axes;  // its cards refer to them by number
  if (axes.size() < 2 || axes[0] != raster.width || axes[1] != raster.height ||
      std::reduce(axes.begin() + 2, axes.end(), std::size_t{1}, std::multiplies()) !=
          raster.frames) {
    axes = {raster.width, raster.height};
    if (raster.frames > 1) axes.push_back(raster.frames / metadata.times);
    if (metadata.times > 1) axes.push_back(metadata.times);
  }
  std::vector<LONGLONG> lengths(axes.begin(), axes.end());

  FitsSession fits(file.path());
  fits_create_imgll(fits.file, DOUBLE_IMG, static_cast<int>(lengths.size()), lengths.data(),
                    &fits.status);
  for (const std::string& card : metadata.fits_cards) {
    int refused = 0;  // a card that breaks the standard is not worth the image
    if (fits.status == 0) fits_write_record(fits.file, card.c_str(), &refused);
  }
  fits_write_img(fits.file, TDOUBLE, 1, std::ssize(raster.samples),
                 const_cast<double*>(raster.samples.data()), &fits.status);
  file.write(fits.finish());
}

}  // namespace files
