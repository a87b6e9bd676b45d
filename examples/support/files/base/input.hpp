#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace files {

/// The bytes of one input, and its name for messages. A regular file is mapped, so a reader sees
/// all of it at once while only the part in use takes memory.
class Input {
 public:
  /// Opens a file, or standard input for "-". What gzip has packed is unpacked into memory.
  explicit Input(const std::string& path);

  /// Borrows bytes that are already in memory.
  Input(std::string name, std::string_view bytes) : name_(std::move(name)), bytes_(bytes) {}

  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string_view bytes() const { return bytes_; }

  /// That of the name, in lower case and with its dot, before any ".gz".
  [[nodiscard]] std::string extension() const;

  void drop_prefix(std::size_t length) { bytes_.remove_prefix(length); }
  void replace(std::string bytes);

  /// Says that a pass over the bytes has come this far, so that earlier pages can go back to the
  /// system. They stay readable. Cheap enough to call for every row.
  void passed(const char* position);

 private:
  void load(const std::string& path);

  struct Unmap {
    std::size_t length;
    void operator()(char* address) const;
  };

  std::string name_;
  std::string_view bytes_;
  std::string owned_;
  std::unique_ptr<char, Unmap> mapping_;
  std::size_t released_ = 0;
};

/// A hint for memory that is about to be filled, which spares most of its page faults.
void prefer_large_pages(void* memory, std::size_t bytes);

}  // namespace files
