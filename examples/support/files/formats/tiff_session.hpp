#pragma once

#include <tiffio.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace files {

/// libtiff's state for one file in memory, with its messages kept off standard error.
class TiffSession {
 public:
  /// To read `bytes`, which are borrowed.
  TiffSession(std::string name, std::string_view bytes);

  /// To write a new file, which `finish()` returns.
  explicit TiffSession(std::string name);

  TiffSession(const TiffSession&) = delete;
  TiffSession& operator=(const TiffSession&) = delete;

  [[nodiscard]] TIFF* get() const { return tiff_.get(); }

  /// Fails with libtiff's first message unless `succeeded`.
  void check(bool succeeded) const;

  /// A tag's value, or `absent`. Value must be the type that libtiff gives the tag.
  template <class Value>
  [[nodiscard]] Value tag(ttag_t name, Value absent = {}) const {
    TIFFGetField(get(), name, &absent);
    return absent;
  }

  struct List {
    std::uint32_t count = 0;
    const void* values = nullptr;
  };

  /// The values of a tag that libtiff does not know. There are none if it is absent.
  [[nodiscard]] List private_list(ttag_t name) const;

  /// A tag of text, whether libtiff knows it or not. It is valid until the page is turned.
  [[nodiscard]] std::string_view text(ttag_t name) const;

  template <class... Values>
  void set(ttag_t name, Values... values) const {
    check(TIFFSetField(get(), name, values...) == 1);
  }

  std::string_view finish();

 private:
  void open(const char* mode);

  std::string name_;
  std::string written_;
  std::string_view bytes_;
  std::size_t position_ = 0;
  bool writing_ = false;
  std::string error_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr,
                                               TIFFClose};  // last, as closing uses the rest
};

}  // namespace files
