#pragma once

#include <chrono>

namespace barrierfw {

/// A clock that starts when it is made.
class Stopwatch {
 public:
  /// The time since then.
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - begun_).count();
  }

 private:
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
};

}  // namespace barrierfw
