#include "support/files/base/input.hpp"

#include <sys/mman.h>
#include <sys/stat.h>
#include <zlib.h>

#include <array>
#include <cstdio>

#include "support/files/base/limits.hpp"
#include "support/files/base/messages.hpp"
#include "support/files/base/strings.hpp"

namespace files {
namespace {

struct CloseUnlessStandard {
  void operator()(std::FILE* file) const {
    if (file != stdin) std::fclose(file);
  }
};

std::string read_to_end(std::FILE* file, const std::string& name) {
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t length = std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), length);
  }
  if (std::ferror(file) != 0) fail_with_errno(name, "cannot be read");
  return bytes;
}

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// A gzip file may be several members in a row, as `cat` and bgzip make them, and end in zeros.
std::string unzip(std::string_view packed, const std::string& name) {
  z_stream stream{};
  constexpr int with_gzip_header = 16;
  if (inflateInit2(&stream, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  std::string bytes;
  std::array<char, 1 << 16> block{};
  for (int status = Z_OK;
       status != Z_STREAM_END || packed.find_first_not_of('\0') != std::string_view::npos;) {
    if (status == Z_STREAM_END) inflateReset(&stream);
    const std::size_t offered = std::min(packed.size(), block.size());
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));  // only read
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      fail(name, std::string("is a damaged gzip file: ") +
                     (stream.msg != nullptr ? stream.msg : "it is cut short"));
    }
    packed.remove_prefix(offered - stream.avail_in);
    bytes.append(block.data(), block.size() - stream.avail_out);
    checked_size(name, {bytes.size()}, limits::unzipped, "unpacked bytes");
  }
  return bytes;
}

}  // namespace

Input::Input(const std::string& path) : name_(path == "-" ? "standard input" : path) {
  load(path);
  if (is_gzip(bytes_)) replace(unzip(bytes_, name_));
}

std::string Input::extension() const {
  const std::string last = extension_of(name_);
  return last == ".gz" ? extension_of(name_.substr(0, name_.size() - last.size())) : last;
}

void Input::load(const std::string& path) {
  const std::unique_ptr<std::FILE, CloseUnlessStandard> file(
      path == "-" ? stdin : std::fopen(path.c_str(), "rb"));
  if (!file) fail_with_errno(name_, "cannot be opened");

  struct stat status {};
  const int descriptor = fileno(file.get());
  if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) && std::ftell(file.get()) == 0) {
    const auto length = static_cast<std::size_t>(status.st_size);
    void* const address = mmap(nullptr, length, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (address != MAP_FAILED) {
      mapping_ = {static_cast<char*>(address), Unmap{length}};
      bytes_ = {mapping_.get(), length};
      return;
    }
  }
  replace(read_to_end(file.get(), name_));
}

void Input::replace(std::string bytes) {
  owned_ = std::move(bytes);
  bytes_ = owned_;
  mapping_.reset();
}

void Input::passed(const char* position) {
  if (!mapping_) return;
  constexpr std::size_t step = 1 << 22;  // a multiple of every page size
  const std::size_t reached = static_cast<std::size_t>(position - mapping_.get()) / step * step;
  if (reached > released_) madvise(mapping_.get() + released_, reached - released_, MADV_DONTNEED);
  released_ = reached;
}

void prefer_large_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 1 << 21;
  if (std::align(page, page, memory, bytes) != nullptr)
    madvise(memory, bytes / page * page, MADV_HUGEPAGE);
#endif
}

void Input::Unmap::operator()(char* address) const { munmap(address, length); }

}  // namespace files
