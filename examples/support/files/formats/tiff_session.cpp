#include "support/files/formats/tiff_session.hpp"

#include <array>
#include <cstdarg>
#include <cstdio>

#include "support/files/base/messages.hpp"

namespace files {
namespace {

TiffSession& session_of(thandle_t handle) { return *static_cast<TiffSession*>(handle); }

int keep_first_error(TIFF* /*tiff*/, void* kept, const char* /*module*/, const char* format,
                     va_list arguments) {
  std::array<char, 256> message{};
  std::vsnprintf(message.data(), message.size(), format, arguments);
  std::string& error = *static_cast<std::string*>(kept);
  if (error.empty()) error = message.data();
  return 1;  // handled
}

}  // namespace

TiffSession::TiffSession(std::string name, std::string_view bytes)
    : name_(std::move(name)), bytes_(bytes) {
  open("rmc");  // c: libtiff would cut a long strip into short ones, and call the missing ones
                // sparse
}

TiffSession::TiffSession(std::string name) : name_(std::move(name)), writing_(true) { open("wc"); }

void TiffSession::open(const char* mode) {
  const auto read = [](thandle_t handle, void* to, tmsize_t length) {
    TiffSession& self = session_of(handle);
    if (self.position_ >= self.bytes_.size()) return tmsize_t{0};
    const std::size_t copied =
        self.bytes_.copy(static_cast<char*>(to), static_cast<std::size_t>(length), self.position_);
    self.position_ += copied;
    return static_cast<tmsize_t>(copied);
  };
  const auto write = [](thandle_t handle, void* from, tmsize_t length) {
    TiffSession& self = session_of(handle);
    const auto count = static_cast<std::size_t>(length);
    self.written_.resize(std::max(self.written_.size(), self.position_ + count));
    self.written_.replace(self.position_, count, static_cast<const char*>(from), count);
    self.bytes_ = self.written_;
    self.position_ += count;
    return length;
  };
  const auto seek = [](thandle_t handle, toff_t offset, int whence) -> toff_t {
    TiffSession& self = session_of(handle);
    const std::size_t base = whence == SEEK_SET   ? 0
                             : whence == SEEK_CUR ? self.position_
                                                  : self.bytes_.size();
    return self.position_ = base + offset;
  };
  const auto close = [](thandle_t) { return 0; };
  const auto size = [](thandle_t handle) -> toff_t { return session_of(handle).bytes_.size(); };
  // Microscopes add private tags, and libtiff warns of each.
  const auto ignore = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };

  const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                             TIFFOpenOptionsFree);
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_first_error, &error_);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), ignore, nullptr);
  tiff_.reset(TIFFClientOpenExt("TIFF", mode, this, read, write, seek, close, size, nullptr,
                                nullptr, options.get()));
  check(tiff_ != nullptr);
}

void TiffSession::check(bool succeeded) const {
  if (succeeded) return;
  fail(name_, (writing_ ? "cannot be written"
                        : "is a TIFF file that is damaged, cut short or of an unknown kind") +
                  (error_.empty() ? "" : ": " + error_));
}

TiffSession::List TiffSession::private_list(ttag_t name) const {
  const TIFFField* const field = TIFFFindField(get(), name, TIFF_ANY);
  List list;
  if (field != nullptr && TIFFFieldPassCount(field) != 0 &&
      TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
    TIFFGetField(get(), name, &list.count, &list.values);
  }
  return list;
}

std::string_view TiffSession::text(ttag_t name) const {
  const TIFFField* const field = TIFFFindField(get(), name, TIFF_ASCII);
  if (field == nullptr) return {};
  if (TIFFFieldPassCount(field) == 0) return tag<const char*>(name, "");
  const List list = private_list(name);
  return {static_cast<const char*>(list.values), list.count};
}

std::string_view TiffSession::finish() {
  check(TIFFFlush(get()) == 1);
  tiff_.reset();
  return written_;
}

}  // namespace files
