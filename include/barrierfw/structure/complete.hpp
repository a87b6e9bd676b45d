#pragma once

#include "barrierfw/structure/amplitudes.hpp"
#include "barrierfw/structure/column_access.hpp"
#include "barrierfw/structure/linear_term.hpp"
#include "barrierfw/structure/log_det.hpp"
#include "barrierfw/structure/offset.hpp"
#include "barrierfw/structure/polyhedron.hpp"
#include "barrierfw/structure/separable.hpp"
#include "barrierfw/structure/smooth_penalty.hpp"

namespace barrierfw::detail {

/// A tag without the members of its concept would silently get the slow path. This says so instead.
template <class Part>
constexpr void require_complete() {
  static_assert(!Declaring<Part, tag::Separable> || SeparableBarrier<Part>,
                "tag::Separable needs weights(), which returns a reference");
  static_assert(!Declaring<Part, tag::LogDet> || LogDetBarrier<Part>, "tag::LogDet needs order()");
  static_assert(!Declaring<Part, tag::TraceInverse> || TraceInverseBarrier<Part>,
                "tag::TraceInverse needs order(), and root(), which returns a reference");
  static_assert(!Declaring<Part, tag::OuterProducts> || OuterProductOperator<Part>,
                "tag::OuterProducts needs features()");
  static_assert(!Declaring<Part, tag::ColumnAccess> || ColumnOperator<Part>,
                "tag::ColumnAccess needs column(i, out), where out is an Eigen::Ref");
  static_assert(!Declaring<Part, tag::Offset> || OffsetOperator<Part>,
                "tag::Offset needs linear() and offset()");
  static_assert(!Declaring<Part, tag::Amplitudes> || AmplitudeOperator<Part>,
                "tag::Amplitudes needs Entry, amplitudes(V, z) and back_project(y, z, out)");
  static_assert(!Declaring<Part, tag::Polyhedron> || PolyhedralOracle<Part>,
                "tag::Polyhedron needs the const members coordinate(i), constraints(), "
                "constraint(j) and coefficient(j, i)");
  static_assert(!Declaring<Part, tag::UnitSimplex> || UnitSimplexOracle<Part>,
                "tag::UnitSimplex needs tag::Polyhedron too");
  static_assert(!Declaring<Part, tag::LinearTerm> || LinearTermOracle<Part>,
                "tag::LinearTerm needs base() and slope()");
  static_assert(!Declaring<Part, tag::SmoothPenalty> || SmoothPenaltyOracle<Part>,
                "tag::SmoothPenalty needs prior(), slope(), upper() and budget()");
}

}  // namespace barrierfw::detail
