#pragma once

#include <memory>
#include <utility>

#include "barrierfw/core/types.hpp"
#include "barrierfw/detail/storage/ownership.hpp"

namespace barrierfw::detail {

/// Any dense Eigen matrix behind one type, so that the code on top of it is compiled once.
///
/// `Lasting` data that lies in memory, in either storage order, is borrowed. A temporary matrix is
/// taken over and anything else is evaluated, so that nothing can dangle.
template <Real Scalar>
class DenseView {
 public:
  template <int Order>
  using Map = Eigen::Map<const Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Order>, 0,
                         Eigen::OuterStride<>>;

  template <DenseMatrix M>
  explicit DenseView(M&& matrix) : rows_(matrix.rows()), cols_(matrix.cols()) {
    using Type = std::remove_cvref_t<M>;
    static_assert(!Eigen::NumTraits<typename Type::Scalar>::IsComplex, "the data must be real");
    constexpr bool in_memory = requires {
      { matrix.data() } -> std::convertible_to<const Scalar*>;
      requires(Type::Flags & Eigen::DirectAccessBit) != 0;
    };
    if constexpr (in_memory && Lasting<M>) {
      if (matrix.innerStride() == 1) {
        point_at(matrix);
      } else {
        own(evaluated(matrix));
      }
    } else if constexpr (in_memory && std::derived_from<Type, Eigen::PlainObjectBase<Type>>) {
      own(Type(std::forward<M>(matrix)));
    } else {
      own(evaluated(matrix));
    }
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  [[nodiscard]] bool row_major() const { return row_major_; }

  const Scalar& operator()(Index i, Index j) const {
    return row_major_ ? data_[i * stride_ + j] : data_[j * stride_ + i];
  }

  /// The storage as a column-major matrix: the matrix itself, or its transpose if `row_major`.
  [[nodiscard]] Map<Eigen::ColMajor> stored() const {
    return {data_, row_major_ ? cols_ : rows_, row_major_ ? rows_ : cols_,
            Eigen::OuterStride<>(stride_)};
  }

  /// Calls `use` with an Eigen map of the matrix, in its own storage order.
  template <class Use>
  void visit(Use use) const {
    if (row_major_) {
      use(Map<Eigen::RowMajor>(data_, rows_, cols_, Eigen::OuterStride<>(stride_)));
    } else {
      use(stored());
    }
  }

 private:
  /// A copy in the same storage order, which is the quicker one to make.
  template <DenseMatrix M>
  static auto evaluated(const M& matrix) {
    constexpr int order =
        M::IsRowMajor && !M::IsVectorAtCompileTime ? Eigen::RowMajor : Eigen::ColMajor;
    return Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, order>(
        matrix.template cast<Scalar>());
  }

  template <DenseMatrix M>
  void point_at(const M& matrix) {
    data_ = matrix.data();
    row_major_ = M::IsRowMajor;
    stride_ = matrix.outerStride();
    if (matrix.size() > 0) return;
    // A rank's share may have no rows. Each of its columns still needs an address.
    static constexpr Scalar nothing = 0;
    data_ = &nothing;
    stride_ = 0;
  }

  template <DenseMatrix Plain>
  void own(Plain matrix) {
    const auto kept = std::make_shared<const Plain>(std::move(matrix));
    point_at(*kept);
    owner_ = kept;
  }

  std::shared_ptr<const void> owner_;
  const Scalar* data_ = nullptr;
  Index rows_, cols_;
  Index stride_ = 0;
  bool row_major_ = false;
};

}  // namespace barrierfw::detail
