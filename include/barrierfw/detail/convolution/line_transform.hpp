#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <numbers>
#include <vector>

#include "barrierfw/detail/kernels/lanes.hpp"

// Eigen's FFT is not used: it takes one line at a time without vector registers, and in Eigen 3.4
// its roots of unity have only the digits of a `double`.

namespace barrierfw::detail {

/// One complex number from each of several lines, as many as a vector register holds.
template <Real Scalar>
struct ComplexLanes {
  using Values = typename Lanes<Scalar>::Values;

  Values re = Values::Zero(), im = Values::Zero();

  ComplexLanes operator+(const ComplexLanes& z) const { return {re + z.re, im + z.im}; }
  ComplexLanes operator-(const ComplexLanes& z) const { return {re - z.re, im - z.im}; }
  ComplexLanes operator*(Scalar factor) const { return {re * factor, im * factor}; }
  ComplexLanes operator*(std::complex<Scalar> z) const {
    return {re * z.real() - im * z.imag(), re * z.imag() + im * z.real()};
  }
  ComplexLanes operator*(const ComplexLanes& z) const {
    return {re * z.re - im * z.im, re * z.im + im * z.re};
  }
  [[nodiscard]] ComplexLanes conjugate() const { return {re, -im}; }
  [[nodiscard]] ComplexLanes times_i() const { return {-im, re}; }
};

/// The least number that is at least `length` and has no prime factor above 5.
inline Index fourier_length(Index length) {
  for (;; ++length) {
    Index rest = length;
    for (const Index prime : {2, 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return length;
  }
}

/// The discrete Fourier transform of several lines at once, in Stockham's self-sorting form.
template <Real Scalar>
class LineTransform {
 public:
  using Entry = ComplexLanes<Scalar>;
  using Line = std::vector<Entry>;

  /// `length` has no prime factor above 5.
  explicit LineTransform(Index length) {
    for (Index k = 0; k < length; ++k) {
      const long double turn = static_cast<long double>(k) / static_cast<long double>(length);
      roots_.emplace_back(std::polar(1.0L, -2 * std::numbers::pi_v<long double> * turn));
    }
  }

  [[nodiscard]] Index length() const { return std::ssize(roots_); }

  /// lineₖ ← Σ lineⱼ exp(−2πi jk / length). `spare` is scratch.
  void forward(Line& line, Line& spare) const {
    spare.resize(line.size());
    Index done = 1;
    while (length() / done % 4 == 0) pass<4>(line, spare, done);
    while (length() / done % 2 == 0) pass<2>(line, spare, done);
    while (length() / done % 3 == 0) pass<3>(line, spare, done);
    while (length() / done % 5 == 0) pass<5>(line, spare, done);
  }

  /// The inverse of `forward`, times the length.
  void backward(Line& line, Line& spare) const {
    forward(line, spare);
    std::reverse(line.begin() + 1, line.end());
  }

 private:
  /// Splits each of `done` interleaved transforms into `Radix` shorter ones.
  template <std::size_t Radix>
  [[gnu::flatten]] void pass(Line& line, Line& spare, Index& done) const {
    constexpr auto radix = static_cast<Index>(Radix);
    const Index stride = done, part = length() / radix;
    std::array<std::complex<Scalar>, Radix> unit_roots, twiddles;
    for (Index k = 0; k < radix; ++k) unit_roots[std::size_t(k)] = roots_[std::size_t(k * part)];
    for (Index first = 0; first < part; first += stride) {
      for (Index k = 0; k < radix; ++k) twiddles[std::size_t(k)] = roots_[std::size_t(k * first)];
      const Entry* in = line.data() + first;
      Entry* out = spare.data() + radix * first;
      for (Index q = 0; q < stride; ++q) {
        butterfly<Radix>([&](Index k) { return in[q + k * part]; }, unit_roots,
                         [&](Index k, const Entry& z) {
                           out[q + k * stride] = k == 0 ? z : z * twiddles[std::size_t(k)];
                         });
      }
    }
    line.swap(spare);
    done *= radix;
  }

  /// The transform of the entries in(0) to in(Radix − 1), given to out(k, value).
  template <std::size_t Radix, std::invocable<Index> In, std::invocable<Index, Entry> Out>
  static void butterfly(In in, const std::array<std::complex<Scalar>, Radix>& roots, Out out) {
    const auto mirrored = [&](Index k, const Entry& even, const Entry& odd) {
      out(k, even + odd.times_i());
      out(Index{Radix} - k, even - odd.times_i());
    };
    const Entry a = in(0);
    if constexpr (Radix == 2) {
      out(0, a + in(1));
      out(1, a - in(1));
    } else if constexpr (Radix == 3) {
      const Entry sum = in(1) + in(2);
      out(0, a + sum);
      mirrored(1, a + sum * roots[1].real(), (in(1) - in(2)) * roots[1].imag());
    } else if constexpr (Radix == 4) {
      const Entry even = a + in(2), odd = in(1) + in(3);
      out(0, even + odd);
      out(2, even - odd);
      mirrored(1, a - in(2), in(3) - in(1));
    } else {
      const Entry s1 = in(1) + in(4), s2 = in(2) + in(3), d1 = in(1) - in(4), d2 = in(2) - in(3);
      const std::complex<Scalar> w1 = roots[1], w2 = roots[2];
      out(0, a + s1 + s2);
      mirrored(1, a + s1 * w1.real() + s2 * w2.real(), d1 * w1.imag() + d2 * w2.imag());
      mirrored(2, a + s1 * w2.real() + s2 * w1.real(), d1 * w2.imag() - d2 * w1.imag());
    }
  }

  std::vector<std::complex<Scalar>> roots_;
};

}  // namespace barrierfw::detail
