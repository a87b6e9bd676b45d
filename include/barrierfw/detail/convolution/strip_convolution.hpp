#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "barrierfw/detail/convolution/extended_axis.hpp"
#include "barrierfw/detail/kernels/lanes.hpp"

namespace barrierfw::detail {

/// Convolution by sums of products, one column of the image at a time, within the nearest cache.
///
/// Columns of the kernel that are multiples of one another form a strip: the image columns under
/// them are mixed first, and filtered once. So a separable kernel is a single strip, a symmetric
/// one costs half, and zeros cost nothing.
template <Real Scalar>
class StripConvolution {
 public:
  StripConvolution(ExtendedAxis down, const ExtendedAxis& across, const Matrix<Scalar>& kernel)
      : down_(std::move(down)), width_(across.size()) {
    for (Index b = 0; b < kernel.cols(); ++b) {
      Index peak = 0;
      if (kernel.col(b).cwiseAbs().maxCoeff(&peak) == 0) continue;
      const Scalar factor = kernel(peak, b);
      Strip& strip = strip_for(kernel.col(b) / factor);
      for (Index j = 0; j < width_; ++j) {
        const Index source = across.source(j + across.offset(b));
        at(strip.forward.mixes, j).push_back({source * down_.size(), factor});
        at(strip.backward.mixes, source).push_back({j * down_.size(), factor});
      }
      ++cost_;
    }
  }

  /// Multiplications for each pixel.
  [[nodiscard]] Index cost() const { return cost_; }

  void apply(const Vector<Scalar>& x, Vector<Scalar>& u) {
    const Index height = down_.size();
    for_columns([&](Index j, Scalar* line, Scalar* sum) {
      for (const Strip& strip : strips_) {
        mix(at(strip.forward.mixes, j), x.data(), line + down_.margin());
        down_.extend(line);
        filter(strip.forward.filter, line, &strip != strips_.data(), sum, height);
      }
      std::copy_n(sum, height, &u[j * height]);
    });
  }

  void adjoint(const Vector<Scalar>& y, Vector<Scalar>& g) {
    const Index height = down_.size(), zeros = down_.taps() - 1;
    for_columns([&](Index j, Scalar* line, Scalar* sum) {
      for (const Strip& strip : strips_) {
        mix(at(strip.backward.mixes, j), y.data(), line + zeros);
        filter(strip.backward.filter, line, &strip != strips_.data(), sum, down_.length());
      }
      down_.fold(sum);
      std::copy_n(sum + down_.margin(), height, &g[j * height]);
    });
  }

 private:
  static constexpr Index lanes = lane_count<Scalar>, run = 4 * lanes;
  static constexpr std::array<Scalar, run> nothing{};

  struct Term {
    Index offset;
    Scalar weight;
  };
  using Terms = std::vector<Term>;

  struct Direction {
    std::vector<Terms> mixes;  ///< For each column of the output, the columns of the input.
    Terms filter{};
  };
  struct Strip {
    Vector<Scalar> profile;  ///< The kernel's column, scaled to a peak of 1.
    Direction forward, backward;
  };

  /// Profiles match if each entry does to rounding, so that even faint tails keep their digits.
  Strip& strip_for(const Vector<Scalar>& profile) {
    for (Strip& strip : strips_) {
      const auto difference = (strip.profile - profile).array().abs();
      if ((difference <= 16 * epsilon<Scalar> * profile.array().abs()).all()) return strip;
    }
    const Direction blank{std::vector<Terms>(static_cast<std::size_t>(width_))};
    Strip& strip = strips_.emplace_back(Strip{profile, blank, blank});
    for (Index a = 0; a < profile.size(); ++a) {
      if (profile[a] == 0) continue;
      strip.forward.filter.push_back({down_.offset(a), profile[a]});
      strip.backward.filter.push_back({a, profile[a]});
      ++cost_;
    }
    return strip;
  }

  /// Calls visit(j, line, sum) with two lines of scratch, which begin as zeros.
  template <std::invocable<Index, Scalar*, Scalar*> Visit>
  void for_columns(Visit visit) {
    const Blocks blocks(width_, down_.size() * cost_ / 4, 8);
    scratch_.setZero(down_.length() + down_.taps() + run, 2 * blocks.parts());
    blocks.for_each([&](Block b) {
      for (Index j = b.first; j < b.first + b.count; ++j) {
        visit(j, &scratch_(0, 2 * b.part), &scratch_(0, 2 * b.part + 1));
      }
    });
  }

  /// out = Σ weight · (the image's column at offset). The last run overlaps the one before.
  void mix(const Terms& terms, const Scalar* image, Scalar* out) const {
    const Index height = down_.size();
    if (height >= run) {
      for (Index i = 0; i < height; i += run) {
        const Index first = std::min(i, height - run);
        add_run(terms, image + first, nothing.data(), out + first);
      }
      return;
    }
    std::fill_n(out, height, Scalar{0});
    for (const auto [offset, weight] : terms) {
      for (Index i = 0; i < height; ++i) out[i] += weight * image[offset + i];
    }
  }

  /// Sets sumᵢ, or adds to it, Σ weight · line[offset + i]. The last run goes beyond `count`.
  static void filter(const Terms& terms, const Scalar* line, bool adds, Scalar* sum, Index count) {
    for (Index i = 0; i < count; i += run) {
      add_run(terms, line + i, adds ? sum + i : nothing.data(), sum + i);
    }
  }

  /// outᵢ = baseᵢ + Σ weight · in[offset + i] for i < run, in four registers.
  EIGEN_ALWAYS_INLINE static void add_run(const Terms& terms, const Scalar* in, const Scalar* base,
                                          Scalar* out) {
    constexpr Lanes<Scalar> first{0}, second{lanes}, third{2 * lanes}, fourth{3 * lanes};
    auto a = first(base), b = second(base), c = third(base), d = fourth(base);
    for (const auto [offset, weight] : terms) {
      a += weight * first(in + offset);
      b += weight * second(in + offset);
      c += weight * third(in + offset);
      d += weight * fourth(in + offset);
    }
    first.store(out, a);
    second.store(out, b);
    third.store(out, c);
    fourth.store(out, d);
  }

  ExtendedAxis down_;
  Index width_;
  Index cost_ = 0;
  std::vector<Strip> strips_;
  Matrix<Scalar> scratch_;
};

}  // namespace barrierfw::detail
