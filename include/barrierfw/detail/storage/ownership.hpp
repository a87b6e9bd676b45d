#pragma once

#include <type_traits>

#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

template <class M>
inline constexpr bool is_view_of_map = false;
template <class Plain, int Options, class Stride>
inline constexpr bool is_view_of_map<Eigen::Map<Plain, Options, Stride>> = true;
template <class M>
inline constexpr bool is_view_of_map<Eigen::Transpose<M>> = is_view_of_map<std::remove_const_t<M>>;
template <class M, int Rows, int Cols, bool Panel>
inline constexpr bool is_view_of_map<Eigen::Block<M, Rows, Cols, Panel>> =
    is_view_of_map<std::remove_const_t<M>>;

/// An argument, of the forwarded type M, whose data outlasts the statement: something with a name,
/// or a map. Any other view is copied, because `load().transpose()` and `named.transpose()` have
/// the same type, and the first dies at the semicolon.
template <class M>
concept Lasting = std::is_lvalue_reference_v<M> || is_view_of_map<std::remove_cvref_t<M>>;

}  // namespace barrierfw::detail
