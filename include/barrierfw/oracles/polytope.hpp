#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/detail/checks.hpp"
#include "barrierfw/detail/polytope/linear_program.hpp"
#include "barrierfw/detail/polytope/polytope_data.hpp"
#include "barrierfw/structure/polyhedron.hpp"

namespace barrierfw {

/// What a `Polytope` has beside Ax ≤ b. Each part may be left empty.
template <Real Scalar = double>
struct PolytopeModel {
  std::vector<Index> equalities{};  ///< The rows that hold with equality.
  Vector<Scalar> lower{};           ///< Lower bounds on x. Entries may be −∞.
  Vector<Scalar> upper{};           ///< Upper bounds on x. Entries may be +∞.
  Vector<Scalar> interior{};        ///< The start. Giving one saves the search for it.
};

namespace detail {

/// Ax ≤ b, followed by a row for each finite bound.
template <Real Scalar>
LinearSystem bounded_system(Entries entries, Index rows, Index columns, const Vector<double>& b,
                            const PolytopeModel<Scalar>& model) {
  require_nonempty(1, columns, "A");
  require_size(b.size(), rows, "b", "row of A");
  require_entries(b, Sign::any, "b");
  std::vector<double> sides(b.begin(), b.end());
  const auto add_bounds = [&](const Vector<Scalar>& bounds, double sign, const char* argument) {
    if (bounds.size() > 0) require_size(bounds.size(), columns, argument, "column of A");
    for (Index i = 0; i < bounds.size(); ++i) {
      const double side = sign * static_cast<double>(bounds[i]);
      if (side == infinity<double>) continue;
      require_entry(side, Sign::any, argument, i);
      entries.emplace_back(std::ssize(sides), i, sign);
      sides.push_back(side);
    }
  };
  add_bounds(model.lower, -1, "lower");
  add_bounds(model.upper, 1, "upper");
  Mask equal = Mask::Constant(std::ssize(sides), false);
  equal.head(rows) = equality_mask(model.equalities, rows);
  return {entries, columns, Vector<double>::Map(sides.data(), equal.size()), equal};
}

}  // namespace detail

/// The indicator of a bounded set Ax ≤ b, with one warm-started linear program a call. It needs
/// COIN-OR Clp: link `barrierfw::clp`.
///
/// A may be dense or sparse, and is copied. An empty or unbounded set is refused. Points meet
/// bounds on single variables exactly, and other rows to rounding. The set may have any size, and
/// a huge number may stand for no bound.
template <Real S = double>
class Polytope {
 public:
  using Scalar = S;
  using Structure = Declares<Polytope, tag::Polyhedron>;

  /// Finds a point inside the set and a box around it, or throws.
  template <AnyMatrix M, DenseMatrix B>
  Polytope(const M& a, const B& b, const PolytopeModel<S>& model = {})
      : data_(std::make_shared<const detail::PolytopeData>(
            detail::bounded_system(detail::entries_of(a), a.rows(), a.cols(),
                                   detail::to_vector<double>(b, "b"), model),
            model.interior.template cast<double>())),
        program_(data_->box.program(data_->scaled)),
        constraints_(data_->constraints()),
        rows_(a.rows()) {}

  [[nodiscard]] Index dimension() const { return data_->system.a.cols(); }
  [[nodiscard]] S value(const Vector<S>& /*x*/) const { return 0; }
  [[nodiscard]] S variation() const { return 0; }

  /// A point of the relative interior, so a barrier that is finite anywhere is finite there.
  [[nodiscard]] Vector<S> start() const { return data_->interior.cast<S>(); }

  /// Whatever Clp says of its own answer, the slack is proven here, from its multipliers.
  void minimize(const Vector<S>& cost, Vector<S>& v) {
    const Vector<double>& c = cost.template cast<double>();
    program_.minimize(c.cwiseProduct(data_->scaled.units));
    Vector<double> vertex = program_.point().cwiseProduct(data_->scaled.units);
    if (!data_->repair(vertex)) vertex = data_->interior;
    slack_ = static_cast<S>(
        data_->excess(c, vertex, program_.multipliers().cwiseProduct(data_->scaled.factors)));
    v = vertex.cast<S>();
  }

  [[nodiscard]] S slack() const { return slack_; }

  [[nodiscard]] bool contains(const Vector<S>& x) const { return !objection(x); }

  [[nodiscard]] std::optional<Error> objection(const Vector<S>& x) const {
    const Vector<double>& point = x.template cast<double>();
    const auto tiny = static_cast<double>(std::sqrt(detail::epsilon<S>));
    for (Index j = 0; j < data_->system.a.rows(); ++j) {
      if (data_->violation(j, point, tiny) == 0) continue;
      if (j < rows_)
        return Error({"x"}, "it violates row " + std::to_string(j) + " of the polytope");
      const Index variable = detail::LinearSystem::Rows::InnerIterator(data_->system.a, j).col();
      return Error({"x", variable}, "it is outside its bounds");
    }
    return std::nullopt;
  }

  void snap(Vector<S>& x) const {
    Vector<double> point = x.template cast<double>();
    data_->repair(point);
    x = point.cast<S>();
  }

  /// Where the set has no bound, or one that is far away, this has a side of a box around the set.
  [[nodiscard]] Coordinate<S> coordinate(Index i) const {
    return {static_cast<S>(data_->box.floor[i]), static_cast<S>(data_->box.ceiling[i])};
  }
  /// Rows on one variable count as bounds, and rows far from the set are left out.
  [[nodiscard]] Index constraints() const { return std::ssize(constraints_); }
  [[nodiscard]] Constraint<S> constraint(Index j) const {
    const Index row = detail::at(constraints_, j);
    return {static_cast<S>(data_->system.b[row]), data_->system.equal[row]};
  }
  [[nodiscard]] S coefficient(Index j, Index i) const {
    return static_cast<S>(data_->system.entry(detail::at(constraints_, j), i));
  }

 private:
  std::shared_ptr<const detail::PolytopeData> data_;
  detail::LinearProgram program_;
  detail::Indices constraints_;
  Index rows_;
  S slack_ = 0;
};

template <AnyMatrix M, DenseMatrix B, class... Model>
Polytope(const M&, const B&, const Model&...) -> Polytope<ScalarOf<M>>;

static_assert(PolyhedralOracle<Polytope<>>);

}  // namespace barrierfw
