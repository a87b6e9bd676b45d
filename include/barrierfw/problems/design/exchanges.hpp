#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>
#include <vector>

#include "barrierfw/detail/linalg/inverse_trace.hpp"
#include "barrierfw/problems/design/exchange_table.hpp"

namespace barrierfw::detail {

/// A whole-run design that changes by one exchange at a time. It follows H = M⁻¹ and the objective
/// in double precision, by two updates of rank one, and passes each change on to its table.
///
/// While M is singular a ridge is added to it, so that the same formulas lead out of that state.
template <class Table>
class Exchanges {
 public:
  Exchanges(const RunPool& pool, Placement placement)
      : pool_(&pool),
        placement_(std::move(placement)),
        table_(pool),
        vectors_(pool.order(), Index{Tile::rank}),
        diagonals_(Tile::forms, std::ssize(pool.runs)),
        leaving_(pool.runs.size()) {
    change_.vectors.resize(static_cast<std::size_t>(pool.order()));
    change_.runs.resize(pool.runs.size());
    rebuild();
  }

  [[nodiscard]] const Placement& placement() const { return placement_; }
  [[nodiscard]] double work() const { return table_.work() + work_; }

  /// −ln det M or ln tr(BH), in the pool's coordinates. It is +∞ for a design that will not do.
  [[nodiscard]] double value() const {
    if (singular_ || !placement_.feasible()) return infinity<double>;
    return traced ? std::log(weighting_.cwiseProduct(inverse()).sum()) : -log_determinant_;
  }

  /// Makes the best exchange that is allowed, even one for the worse, if there is any.
  void step(std::mt19937_64& random) {
    for (Index i = 0; i < diagonals_.cols(); ++i) {
      at(leaving_, i) = {static_cast<float>(diagonals_(0, i)),
                         static_cast<float>(diagonals_(Tile::forms - 1, i))};
    }
    const Exchange best = table_.best(change_, forms_, leaving_, placement_);
    change_.moved = -1;
    if (best.run < 0) return;
    const Index from = at(placement_.runs(), best.run);
    table_.ban(best, from, random);
    placement_.move(best.run, best.to);
    if (!update(best.run, from, best.to) || is_stale()) rebuild();
  }

 private:
  using Tile = typename Table::Tile;
  static constexpr bool traced = Tile::forms == 2;
  static constexpr double ridge = 1e-4;

  [[nodiscard]] const Matrix<double>& inverse() const { return forms_[0]; }
  [[nodiscard]] auto row(Index member) const { return pool_->rows.col(member); }

  /// The table's errors are in proportion to the largest H since it was built.
  bool is_stale() {
    const double size = inverse().trace();
    largest_ = std::max(largest_, size);
    return ++age_ > 1000 || (singular_ ? size < 0.5 / ridge : size < largest_ / 300);
  }

  void rebuild() {
    const Index n = pool_->order(), count = std::ssize(pool_->runs);
    Matrix<double> rows(n, count);
    for (Index i = 0; i < count; ++i) rows.col(i) = placement_.row(i);
    Matrix<double> information = pool_->base + product(rows, rows.transpose());
    singular_ = !invert(information);
    information.diagonal().array() += ridge;
    if (singular_) invert(information);
    if constexpr (traced) {
      // B may care too little for a missing direction to bring it back.
      weighting_ = singular_ ? Matrix<double>::Identity(n, n) : pool_->weighting;
      forms_[1] = product(inverse(), product(weighting_, inverse()));
    }
    for (Index f = 0; f < Tile::forms; ++f) {
      const Matrix<double> images = product(at(forms_, f), rows);
      for (Index i = 0; i < count; ++i) diagonals_(f, i) = rows.col(i).dot(images.col(i));
    }
    table_.fill(forms_, placement_);
    change_.moved = -1;
    age_ = 0;
    largest_ = inverse().trace();
    work_ += static_cast<double>(n * n * (n + count) + 5000);
  }

  /// Sets H and ln det M. False if M is singular, or nearly so.
  bool invert(const Matrix<double>& information) {
    const Matrix<double> root = inverse_cholesky(information);
    if (root.size() == 0) return false;
    forms_[0] = product<double>(root.transpose(), root);
    log_determinant_ = -2 * root.diagonal().array().log().sum();
    return inverse().trace() < 1 / (ridge * ridge);
  }

  /// Adds a run at `member` if `sign` is 1, and removes one if it is −1. That takes sign · vvᵀ from
  /// H, and adds vgᵀ + gvᵀ to HBH. It sets v and g, and returns the factor on det M.
  double add(Index member, double sign, Index column) {
    auto v = vectors_.col(column);
    for (Index k = 0; k < v.size(); ++k) v[k] = inverse().col(k).dot(row(member));
    const double ratio = 1 + sign * v.dot(row(member));
    v /= std::sqrt(ratio);
    if constexpr (traced) {
      weighted_.resize(v.size());
      for (Index k = 0; k < v.size(); ++k) weighted_[k] = weighting_.col(k).dot(v);
      const double half = v.dot(weighted_) / 2;
      auto g = vectors_.col(column + 2);
      for (Index k = 0; k < v.size(); ++k)
        g[k] = half * v[k] - sign * inverse().col(k).dot(weighted_);
      for (Index k = 0; k < v.size(); ++k) forms_[1].col(k) += g[k] * v + v[k] * g;
    }
    for (Index k = 0; k < v.size(); ++k) forms_[0].col(k) -= (sign * v[k]) * v;
    log_determinant_ += std::log(ratio);
    return ratio;
  }

  /// Follows an exchange. False if too many digits cancel for that.
  bool update(Index run, Index from, Index to) {
    const double ratio = add(to, 1, 0), length = std::sqrt(ratio);
    diagonals_(0, run) = ratio - 1;
    change_.length = static_cast<float>(length);
    if constexpr (traced) {
      const double spread = vectors_.col(0).dot(weighted_);
      diagonals_(1, run) = ratio * spread;
      change_.bend = static_cast<float>(length * spread / 2);
    }
    if (!(add(from, -1, 1) > ridge * ridge)) return false;

    change_.moved = run;
    for (Index i = 0; i < diagonals_.cols(); ++i) {
      typename Tile::template Products<double> p;
      for (Index q = 0; q < vectors_.cols(); ++q) {
        at(p, q) = vectors_.col(q).dot(placement_.row(i));
        at(at(change_.runs, i), q) = static_cast<float>(at(p, q));
      }
      diagonals_(0, i) += p[1] * p[1] - p[0] * p[0];
      if constexpr (traced) diagonals_(1, i) += 2 * (p[0] * p[2] + p[1] * p[3]);
    }
    for (Index q = 0; q < vectors_.cols(); ++q) {
      for (Index k = 0; k < vectors_.rows(); ++k) {
        at(at(change_.vectors, k), q) = static_cast<float>(vectors_(k, q));
      }
    }
    const Index products = Tile::forms * (4 * pool_->order() + 2 * diagonals_.cols());
    work_ += static_cast<double>(products * (pool_->order() + 20)) / 4;
    return true;
  }

  const RunPool* pool_;
  Placement placement_;
  Table table_;
  typename Tile::Change change_;  ///< What the table has yet to apply.
  typename Tile::template Forms<double> forms_;
  Matrix<double> weighting_;
  Matrix<double> vectors_;    ///< v, w, g and h of the last change.
  Matrix<double> diagonals_;  ///< ℓ and φ of each run, in its column.
  Vector<double> weighted_;   ///< Bv.
  std::vector<Leaving> leaving_;
  double log_determinant_ = 0, largest_ = 0, work_ = 0;
  int age_ = 0;
  bool singular_ = false;
};

}  // namespace barrierfw::detail
