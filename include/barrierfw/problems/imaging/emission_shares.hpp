#pragma once

#include <cmath>
#include <utility>

#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/optional_members.hpp"
#include "barrierfw/detail/storage/column_groups.hpp"
#include "barrierfw/structure/column_access.hpp"

namespace barrierfw::detail {

/// The change of variables that puts PET on the simplex, (1.10) for uneven sensitivities s = A*1:
/// zᵢ = sᵢxᵢ / θ is the share of the θ counts that voxel i explains. A voxel that no bin sees has
/// no share.
template <Real Scalar>
class EmissionShares {
 public:
  EmissionShares(const Vector<Scalar>& sensitivity, Scalar theta) : voxels_(sensitivity.size()) {
    for (Index i = 0; i < voxels_; ++i) {
      if (sensitivity[i] == 0) continue;
      if (!std::isnormal(theta / sensitivity[i])) {
        throw Error({"system", -1, i}, "with the sum " + show(sensitivity[i]) +
                                           ", this voxel's emissions are out of range");
      }
      seen_.push_back(i);
    }
    scales_.resize(size());
    for (Index k = 0; k < size(); ++k) scales_[k] = theta / sensitivity[voxel(k)];
  }

  [[nodiscard]] Index size() const { return std::ssize(seen_); }
  [[nodiscard]] Index voxel(Index share) const { return at(seen_, share); }
  /// The emissions of each voxel at the share 1.
  [[nodiscard]] const Vector<Scalar>& scales() const { return scales_; }

  void to_emissions(const Vector<Scalar>& z, Vector<Scalar>& x) const {
    x.setZero(voxels_);
    for (Index k = 0; k < size(); ++k) x[voxel(k)] = scales_[k] * z[k];
  }

  /// The shares of x, rescaled to satisfy (1.9), which can only lower F. Empty if x has none.
  [[nodiscard]] Vector<Scalar> of(const Vector<Scalar>& x) const {
    if (x.isZero(0)) return {};
    const Scalar peak = x.maxCoeff();
    Vector<Scalar> z(size());
    for (Index k = 0; k < size(); ++k) z[k] = x[voxel(k)] / peak / scales_[k];
    return std::isnormal(z.sum()) ? Vector<Scalar>(z / z.sum()) : Vector<Scalar>{};
  }

 private:
  Index voxels_;
  Indices seen_;
  Vector<Scalar> scales_;
};

/// The system as a map from the shares to the expected counts. It borrows the shares.
template <LinearOperator A>
class ShareOperator {
 public:
  using Scalar = typename A::Scalar;

  ShareOperator(A system, const EmissionShares<Scalar>& shares)
      : system_(std::move(system)),
        shares_(&shares),
        voxels_(system_.cols()),
        bins_(system_.rows()) {}

  [[nodiscard]] Index rows() const { return bins_.size(); }
  [[nodiscard]] Index cols() const { return shares_->size(); }

  void apply(const Vector<Scalar>& z, Vector<Scalar>& u) {
    shares_->to_emissions(z, voxels_);
    system_.apply(voxels_, u);
  }

  void apply(UnitVertex vertex, Vector<Scalar>& u) {
    apply_vertex(system_, UnitVertex{shares_->voxel(vertex.index)}, voxels_, u);
    u *= shares_->scales()[vertex.index];
  }

  void adjoint(const Vector<Scalar>& y, Vector<Scalar>& g) {
    system_.adjoint(y, voxels_);
    for (Index k = 0; k < cols(); ++k) g[k] = shares_->scales()[k] * voxels_[shares_->voxel(k)];
  }

  /// A typical scale goes in before the squaring, which would otherwise halve the range of units.
  void adjoint_squared(const Vector<Scalar>& d, Vector<Scalar>& s)
    requires requires(A& a) { a.adjoint_squared(d, s); }
  {
    const Vector<Scalar>& scales = shares_->scales();
    const Scalar typical = std::sqrt(scales.minCoeff()) * std::sqrt(scales.maxCoeff());
    bins_ = typical * d;
    system_.adjoint_squared(bins_, voxels_);
    for (Index k = 0; k < cols(); ++k) {
      s[k] = voxels_[shares_->voxel(k)] * (scales[k] / typical) * (scales[k] / typical);
    }
  }

  [[nodiscard]] Index entries() const
    requires ReadableOperator<A>
  {
    return entries_in(system_);
  }

  template <std::invocable<Index, Index, Scalar> Visit>
    requires ReadableOperator<A>
  void for_each_in_columns(const Indices& chosen, Visit visit) const {
    Indices voxels;
    for (const Index k : chosen) voxels.push_back(shares_->voxel(k));
    const Vector<Scalar> scales = gather(shares_->scales(), chosen);
    system_.for_each_in_columns(
        voxels, [&](Index k, Index bin, Scalar value) { visit(k, bin, scales[k] * value); });
  }

 private:
  A system_;
  const EmissionShares<Scalar>* shares_;
  Vector<Scalar> voxels_, bins_;
};

}  // namespace barrierfw::detail
