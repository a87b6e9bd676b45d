#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "barrierfw/detail/convolution/extended_axis.hpp"
#include "barrierfw/detail/kernels/lanes.hpp"

namespace barrierfw::detail {

/// Convolution by sums of products, one slice of the image at a time, within the nearest cache. A
/// slice is what lies at one place of the last axis: a column of an image, a plane of a volume.
///
/// Slices of the kernel that are multiples of one another form a strip. The image's slices under a
/// strip are mixed first, and the mixture is convolved once, in the same way with an axis less. So
/// a separable kernel is a single strip, a symmetric one costs half for each axis but the first,
/// and zeros cost nothing.
template <Real Scalar>
class StripConvolution {
 public:
  /// There are at least two axes.
  StripConvolution(std::vector<ExtendedAxis> axes, const Vector<Scalar>& kernel)
      : axes_(std::move(axes)), strides_{1} {
    for (const ExtendedAxis& axis : axes_) strides_.push_back(strides_.back() * axis.size());
    whole_.profile = kernel;
    split(whole_, last_axis());
  }

  /// Multiplications for each pixel.
  [[nodiscard]] Index cost() const { return cost_; }

  void apply(const Vector<Scalar>& x, Vector<Scalar>& u) { convolve<forward>(x, u); }
  void adjoint(const Vector<Scalar>& y, Vector<Scalar>& g) { convolve<backward>(y, g); }

 private:
  static constexpr int forward = 0, backward = 1;
  static constexpr Index lanes = lane_count<Scalar>, run = 4 * lanes;
  static constexpr std::array<Scalar, run> nothing{};

  struct Term {
    Index offset;
    Scalar weight;
  };
  using Terms = std::vector<Term>;

  struct Strip {
    Vector<Scalar> profile{};    ///< The kernel's slice, scaled to a peak of 1.
    Terms multiples{};           ///< The taps at which the kernel has that slice, with its scale.
    std::vector<Strip> inner{};  ///< The profile's own strips, unless it is a line.
    /// For each direction and each slice of the output, the slices of the input.
    std::array<std::vector<Terms>, 2> mixes{};
    std::array<Terms, 2> filter{};  ///< The profile of a line, for each direction.
  };

  /// What one thread needs: a line with its margins, its sum, and a mixture for each further axis.
  struct Scratch {
    Vector<Scalar> line, sum;
    std::vector<Vector<Scalar>> mixtures;
  };

  [[nodiscard]] Index last_axis() const { return std::ssize(axes_) - 1; }

  /// Finds the strips of a profile that has the axes up to `axis`.
  void split(Strip& outer, Index axis) {
    const Index taps = at(axes_, axis).taps();
    const auto slices = outer.profile.reshaped(outer.profile.size() / taps, taps);
    for (Index tap = 0; tap < taps; ++tap) {
      Index peak = 0;
      if (slices.col(tap).cwiseAbs().maxCoeff(&peak) == 0) continue;
      ++cost_;
      const Scalar factor = slices(peak, tap);
      if (axis > 0) {
        strip_for(outer.inner, slices.col(tap) / factor).multiples.push_back({tap, factor});
      } else {
        outer.filter[forward].push_back({axes_[0].offset(tap), factor});
        outer.filter[backward].push_back({tap, factor});
      }
    }
    for (Strip& strip : outer.inner) split(strip, axis - 1);
  }

  /// Profiles match if each entry does to rounding, so that even faint tails keep their digits.
  static Strip& strip_for(std::vector<Strip>& strips, const Vector<Scalar>& profile) {
    for (Strip& strip : strips) {
      const auto difference = (strip.profile - profile).array().abs();
      if ((difference <= 16 * epsilon<Scalar> * profile.array().abs()).all()) return strip;
    }
    return strips.emplace_back(Strip{profile});
  }

  /// Lists the mixes. It waits for the first product, as a large kernel goes to the FFT instead.
  void connect(Strip& outer, Index axis) {
    for (Strip& strip : outer.inner) {
      const ExtendedAxis& across = at(axes_, axis);
      strip.mixes.fill(std::vector<Terms>(static_cast<std::size_t>(across.size())));
      for (const auto [tap, factor] : strip.multiples) {
        for (Index j = 0; j < across.size(); ++j) {
          const Index source = across.source(j + across.offset(tap));
          at(strip.mixes[forward], j).push_back({source * at(strides_, axis), factor});
          at(strip.mixes[backward], source).push_back({j * at(strides_, axis), factor});
        }
      }
      connect(strip, axis - 1);
    }
  }

  template <int Direction>
  void convolve(const Vector<Scalar>& in, Vector<Scalar>& out) {
    if (scratch_.empty()) connect(whole_, last_axis());
    const Index last = last_axis(), slice = at(strides_, last);
    const Blocks blocks(axes_.back().size(), slice * cost_ / 4, last == 1 ? 8 : 1);
    scratch_.resize(static_cast<std::size_t>(blocks.parts()));
    for (Scratch& scratch : scratch_) {
      scratch.line.setZero(axes_[0].length() + axes_[0].taps() + run);
      scratch.sum.resize(scratch.line.size());
      scratch.mixtures.resize(axes_.size());
      for (Index axis = 2; axis <= last; ++axis) {
        at(scratch.mixtures, axis).resize(at(strides_, axis));
      }
    }
    blocks.for_each([&](Block b) {
      for (Index j = b.first; j < b.first + b.count; ++j) {
        convolve_slice<Direction>(whole_, last, j, in.data(), false, &out[j * slice],
                                  at(scratch_, b.part));
      }
    });
  }

  /// Sets `out`, or adds to it, slice j of the convolution of `in` with the profile of `outer`.
  template <int Direction>
  void convolve_slice(const Strip& outer, Index axis, Index j, const Scalar* in, bool adds,
                      Scalar* out, Scratch& scratch) const {
    if (axis == 1) return convolve_line<Direction>(outer, j, in, adds, out, scratch);
    Vector<Scalar>& mixture = at(scratch.mixtures, axis);
    for (const Strip& strip : outer.inner) {
      mix(at(strip.mixes[Direction], j), in, mixture.data(), mixture.size());
      for (Index k = 0; k < at(axes_, axis - 1).size(); ++k) {
        convolve_slice<Direction>(strip, axis - 1, k, mixture.data(), adds,
                                  out + k * at(strides_, axis - 1), scratch);
      }
      adds = true;
    }
  }

  /// Forwards, the mixed line is extended by its margins. Backwards it is padded with zeros, and
  /// the sum's margins are folded in.
  template <int Direction>
  void convolve_line(const Strip& outer, Index j, const Scalar* in, bool adds, Scalar* out,
                     Scratch& scratch) const {
    const ExtendedAxis& down = axes_[0];
    Scalar *line = scratch.line.data(), *sum = scratch.sum.data();
    for (const Strip& strip : outer.inner) {
      const Index margin = Direction == forward ? down.margin() : down.taps() - 1;
      mix(at(strip.mixes[Direction], j), in, line + margin, down.size());
      if (Direction == forward) down.extend(line);
      filter(strip.filter[Direction], line, &strip != outer.inner.data(), sum,
             Direction == forward ? down.size() : down.length());
    }
    if (Direction == backward) {
      down.fold(sum);
      sum += down.margin();
    }
    if (adds) {
      Vector<Scalar>::Map(out, down.size()) += Vector<Scalar>::Map(sum, down.size());
    } else {
      std::copy_n(sum, down.size(), out);
    }
  }

  /// outᵢ = Σ weight · in[offset + i] for i < count. The last run overlaps the one before.
  static void mix(const Terms& terms, const Scalar* in, Scalar* out, Index count) {
    if (count >= run) {
      for (Index i = 0; i < count; i += run) {
        const Index first = std::min(i, count - run);
        add_run(terms, in + first, nothing.data(), out + first);
      }
      return;
    }
    std::fill_n(out, count, Scalar{0});
    for (const auto [offset, weight] : terms) {
      for (Index i = 0; i < count; ++i) out[i] += weight * in[offset + i];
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

  std::vector<ExtendedAxis> axes_;
  Indices strides_;
  Strip whole_;
  Index cost_ = 0;
  std::vector<Scratch> scratch_;
};

}  // namespace barrierfw::detail
