#pragma once

#include <algorithm>
#include <vector>

#include "barrierfw/core/ranks.hpp"
#include "barrierfw/detail/linalg/inverse_trace.hpp"
#include "barrierfw/detail/storage/features.hpp"

namespace barrierfw::detail {

/// The mean of zzᵀ over the rows z = Wᵀb. An empty W is the identity.
template <Real Scalar>
Matrix<Scalar> mean_outer_product(const Features<Scalar>& features, const Matrix<Scalar>& w,
                                  const Ranks& ranks) {
  const Index n = features.order();
  struct Part {
    Matrix<Scalar> sum, white;
  };
  std::vector<Part> parts(static_cast<std::size_t>(features.blocks(n * n).parts()),
                          {Matrix<Scalar>::Zero(n, n), {}});
  features.for_each_block(n * n, [&](Block b, const Matrix<Scalar>& rows) {
    Part& part = at(parts, b.part);
    if (w.size() > 0) multiply(rows, w, part.white);
    const Matrix<Scalar>& z = w.size() > 0 ? part.white : rows;
    add_gram(z, z, b.count, n, part.sum.data());
  });
  for (std::size_t k = 1; k < parts.size(); ++k) parts[0].sum += parts[k].sum;
  ranks.add_up(parts[0].sum);
  parts[0].sum /= static_cast<Scalar>(ranks.sum(features.count()));
  return parts[0].sum.template selfadjointView<Eigen::Lower>();
}

/// A K such that KKᵀ is the mean of aᵢaᵢᵀ, the B of the I criterion. The rows must span. With
/// `ranks`, each has its own, in the same coordinates.
///
/// To form that mean squares its condition number. So unless the number is small, the rows are
/// whitened by the factor found so far, and the mean is formed again.
template <Real Scalar>
Matrix<Scalar> mean_information_root(const Features<Scalar>& features, const Ranks& ranks = {}) {
  const Index n = features.order();
  Matrix<Scalar> root = Matrix<Scalar>::Identity(n, n), whitener;
  for (int pass = 0; pass < 4; ++pass) {
    Matrix<Scalar> mean = mean_outer_product(features, whitener, ranks);
    Matrix<Scalar> inverse = inverse_cholesky(mean);
    for (Scalar shift = 100 * epsilon<Scalar>; inverse.size() == 0; shift *= 10) {
      mean.diagonal().array() += shift * std::max(mean.trace(), epsilon<Scalar>);
      inverse = inverse_cholesky(mean);
    }
    const Scalar inflation = squared_rows<Scalar>(inverse.transpose()).dot(mean.diagonal());
    const Eigen::LLT<Eigen::Ref<Matrix<Scalar>>> in_place(mean);
    root = product(root, mean.template triangularView<Eigen::Lower>());
    if (inflation <= 30 * static_cast<Scalar>(n)) break;
    whitener =
        pass == 0 ? Matrix<Scalar>(inverse.transpose()) : product(whitener, inverse.transpose());
  }
  features.from_own_coordinates(root);
  return root;
}

}  // namespace barrierfw::detail
