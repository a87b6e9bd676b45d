#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "barrierfw/detail/storage/dense_view.hpp"

namespace barrierfw::detail {

/// Candidates that fill a good part of a grid, and their neighbours on it: the candidates that
/// differ from one in a single factor.
///
/// The factors are read off the regressors. Going from the left, they are the columns that have few
/// values and are not functions of the factors before them, as squares and products are.
class CandidateGrid {
 public:
  /// A change of one factor, by so many levels round its cycle.
  struct Move {
    Index factor, shift;
  };

  /// Nothing if the points are not on a grid.
  template <Real Scalar>
  static std::optional<CandidateGrid> find(const DenseView<Scalar>& points) {
    const Index count = points.rows();
    CandidateGrid grid;
    grid.cell_of_.assign(static_cast<std::size_t>(count), 0);
    Indices cells(grid.cell_of_.size()), holders;
    Index size = 1, filled = 1;
    for (Index j = 0; j < points.cols() && filled < count; ++j) {
      const Index levels = number_levels(points, j, cells);
      if (levels < 2 || size * levels > most_cells_each * count) continue;
      holders.assign(static_cast<std::size_t>(size * levels), -1);
      for (Index i = 0; i < count; ++i) {
        at(cells, i) = at(cells, i) * size + at(grid.cell_of_, i);
        at(holders, at(cells, i)) = i;
      }
      const Index refined = std::ssize(holders) - std::ranges::count(holders, -1);
      if (refined == filled) continue;
      for (Index shift = 1; shift < levels; ++shift) grid.moves_.push_back({grid.factors(), shift});
      grid.axes_.push_back({size, levels});
      grid.cell_of_.swap(cells);
      grid.holder_of_.swap(holders);
      size *= levels;
      filled = refined;
    }
    if (2 * filled <= count) return std::nullopt;
    return grid;
  }

  [[nodiscard]] Index factors() const { return std::ssize(axes_); }
  [[nodiscard]] const std::vector<Move>& moves() const { return moves_; }

  /// The candidate that a move leads to, or −1 if that cell is empty.
  [[nodiscard]] Index neighbour(Index candidate, Move move) const {
    const auto [stride, levels] = at(axes_, move.factor);
    const Index cell = at(cell_of_, candidate), level = cell / stride % levels;
    const Index change = level + move.shift < levels ? move.shift : move.shift - levels;
    return at(holder_of_, cell + change * stride);
  }

 private:
  /// Beyond these, a candidate has too many neighbours, or too few of them exist.
  static constexpr Index most_levels = 128, most_cells_each = 16;

  struct Axis {
    Index stride, levels;
  };

  /// Numbers each row's value in column j. Returns how many there are, or 0 if too many.
  template <Real Scalar>
  static Index number_levels(const DenseView<Scalar>& points, Index j, Indices& numbers) {
    std::vector<Scalar> values;
    for (Index i = 0; i < points.rows(); ++i) {
      at(numbers, i) = std::ranges::find(values, points(i, j)) - values.begin();
      if (at(numbers, i) == most_levels) return 0;
      if (at(numbers, i) == std::ssize(values)) values.push_back(points(i, j));
    }
    return std::ssize(values);
  }

  std::vector<Axis> axes_;
  std::vector<Move> moves_;
  Indices cell_of_, holder_of_;
};

}  // namespace barrierfw::detail
