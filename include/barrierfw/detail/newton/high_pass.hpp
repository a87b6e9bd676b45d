#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "barrierfw/core/shape.hpp"
#include "barrierfw/detail/kernels/lanes.hpp"

namespace barrierfw::detail {

/// A preconditioner for an image whose Hessian is far larger on smooth directions than its diagonal
/// D says, as it is under a blur or a projection. It is D⁻¹ − S N S, where N is the mean of a pixel
/// and its neighbours with the weights ¼, ½, ¼ along each axis.
///
/// N keeps a smooth direction and wipes out a rough one. With S² = D⁻¹ − (D + E)⁻¹, the first is
/// therefore divided by D + E and the second by D. The eigenvalues of N lie in [0, 1], so the whole
/// is positive definite whatever the excess E ≥ 0 is.
template <Real Scalar>
class HighPass {
 public:
  /// It borrows the shape and D⁻¹.
  HighPass(const Shape& shape, const Vector<Scalar>& inverse, Vector<Scalar> excess)
      : shape_(&shape), inverse_(&inverse), s_(std::move(excess)) {
    sweep<Scalar>(s_.size(), [s = s_.data(), inverse = inverse.data()](auto at) {
      const auto ratio = (at(s) * at(inverse)).eval();
      at.store(s, (at(inverse) * (ratio / (1 + ratio))).sqrt());
    });
  }

  /// Sets z from r, and returns ⟨r, z⟩.
  Scalar solve(const Vector<Scalar>& r, Vector<Scalar>& z) const {
    const Index length = (*shape_)[0];
    return Blocks(r.size() / length, 4 * length, 16).sum(Scalar{0}, [&](Block b) {
      Vector<Scalar> buffer(length + 2);
      Scalar* mean = buffer.data() + 1;
      Scalar sum = 0;
      for (Index first = b.first * length; first < (b.first + b.count) * length; first += length) {
        buffer.setZero();
        add_across(shape_->axes() - 1, first, Scalar(0.25), r, mean);
        mean[-1] = mean[0];
        mean[length] = mean[length - 1];
        sum += sum_lanes<Scalar>({0, length, 0}, [mean, r = &r[first], z = &z[first],
                                                  s = &s_[first],
                                                  inverse = &(*inverse_)[first]](auto at) {
          const auto own =
              (at(inverse) * at(r) - at(s) * (at(mean - 1) + at(mean + 1) + 2 * at(mean))).eval();
          at.store(z, own);
          return (own * at(r)).eval();
        });
      }
      return sum;
    });
  }

 private:
  /// Adds the mean of S r over the axes 1 to `axis`, for the line that begins at the pixel `first`.
  /// At the border a line stands in for its missing neighbour, which keeps N symmetric.
  void add_across(Index axis, Index first, Scalar weight, const Vector<Scalar>& r,
                  Scalar* mean) const {
    Index before = 0, after = 0;
    if (axis > 0) {
      const Index place = shape_->coordinate(first, axis), stride = shape_->stride(axis);
      before = place > 0 ? -stride : 0;
      after = place + 1 < (*shape_)[axis] ? stride : 0;
    }
    if (axis > 1) {
      for (const Index step : {before, after})
        add_across(axis - 1, first + step, weight / 4, r, mean);
      return add_across(axis - 1, first, weight / 2, r, mean);
    }
    for_lanes<Scalar>({0, (*shape_)[0], 0}, [=, r = &r[first], s = &s_[first]](auto at) {
      const auto line = [=](Index step) { return (at(s + step) * at(r + step)).eval(); };
      at.store(mean, at(mean) + weight / 4 * (line(before) + line(after) + 2 * line(0)));
    });
  }

  const Shape* shape_;
  const Vector<Scalar>* inverse_;
  Vector<Scalar> s_;
};

}  // namespace barrierfw::detail
