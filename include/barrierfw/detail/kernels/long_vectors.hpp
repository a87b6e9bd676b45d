#pragma once

#include <algorithm>

#include "barrierfw/detail/kernels/blocks.hpp"

// Plain sweeps over a vector, with threads. A design has a weight for each row of its data, and on
// one thread these would cap what the others gain.

namespace barrierfw::detail {

template <Real Scalar>
void copy_into(Vector<Scalar>& to, const Vector<Scalar>& from) {
  to.resize(from.size());
  Blocks(from.size(), 1).for_each([&](Block b) { b.of(to) = b.of(from); });
}

template <Real Scalar>
Scalar sum_of(const Vector<Scalar>& values) {
  return Blocks(values.size(), 1).sum(Scalar{0}, [&](Block b) { return b.of(values).sum(); });
}

/// Where the least entry is. Ties go to the lowest index.
template <Real Scalar>
Index index_of_least(const Vector<Scalar>& values) {
  struct Least {
    Scalar value;
    Index block;  ///< The first entry of the block that holds it.
    void operator+=(const Least& later) { *this = later.value < value ? later : *this; }
  };
  const Least least = Blocks(values.size(), 1).sum(Least{infinity<Scalar>, 0}, [&](Block b) {
    return Least{b.of(values).minCoeff(), b.first};
  });
  const Scalar* first = values.data();
  return std::find(first + least.block, first + values.size() - 1, least.value) - first;
}

/// The first index from `i` on whose entry is not 0, or the size. Zeros are passed over in runs.
template <Real Scalar>
Index next_nonzero(const Vector<Scalar>& values, Index i) {
  constexpr int run = 16;
  if (i < values.size() && values[i] != 0) return i;
  while (i + run <= values.size() && values.template segment<run>(i).cwiseAbs().sum() == 0)
    i += run;
  while (i < values.size() && values[i] == 0) ++i;
  return i;
}

/// The indices at which x is not 0.
template <Real Scalar>
Indices support_of(const Vector<Scalar>& x) {
  Indices support;
  for (Index i = next_nonzero(x, 0); i < x.size(); i = next_nonzero(x, i + 1)) support.push_back(i);
  return support;
}

/// The chosen entries of a vector.
template <Real Scalar>
Vector<Scalar> gather(const Vector<Scalar>& values, const Indices& chosen) {
  Vector<Scalar> entries(std::ssize(chosen));
  for (Index k = 0; k < entries.size(); ++k) entries[k] = values[at(chosen, k)];
  return entries;
}

}  // namespace barrierfw::detail
