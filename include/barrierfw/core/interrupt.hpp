#pragma once

#include <concepts>
#include <functional>

namespace barrierfw {

/// What knows whether a call should end now: a `Watch`, or the `Iterate` that a corrector is given.
template <class T>
concept Interruptible = requires(T& source) {
  { source.interrupted() } -> std::convertible_to<bool>;
};

/// The question that a long loop asks between its steps: should it end now?
class Interrupt {
 public:
  /// The answer is always no.
  Interrupt() = default;
  /// The answer comes from `source`, which is borrowed.
  template <Interruptible Source>
  Interrupt(Source& source) : ask_([&source] { return source.interrupted(); }) {}

  /// Asks. Once the answer is yes, it stays yes.
  bool operator()() const { return ask_ && ask_(); }

 private:
  std::function<bool()> ask_;
};

namespace detail {

/// Unwinds a phase that has no answer of its own to give. The job that began the phase catches it.
struct CutShort {};

inline void throw_if(const Interrupt& interrupted) {
  if (interrupted()) throw CutShort{};
}

}  // namespace detail
}  // namespace barrierfw
