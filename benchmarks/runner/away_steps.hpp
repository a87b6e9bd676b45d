#pragma once

#include <algorithm>
#include <numeric>

#include "barrierfw/detail/kernels/long_vectors.hpp"
#include "barrierfw/detail/working_set/row_newton.hpp"
#include "barrierfw/operators/outer_products.hpp"
#include "barrierfw/starts/spanning_rows.hpp"

namespace bench {

/// The specialists' method for D-optimal designs: Frank–Wolfe with Wolfe's away steps, rank-one
/// updates and Harman–Pronzato elimination. It gets the library's start, on a compact, whitened
/// copy of the rows that shrinks as they are eliminated.
class AwaySteps {
 public:
  using Index = Eigen::Index;

  explicit AwaySteps(const Eigen::MatrixXd& points)
      : op_(points), n_(static_cast<double>(points.cols())), factor_(points.cols()) {
    result_.x.setZero(points.rows());
    const barrierfw::SpanningRows<double> start(op_.features());
    for (const Index i : start.rows()) result_.x[i] = 1 / n_;
    alive_.resize(static_cast<std::size_t>(points.rows()));
    std::iota(alive_.begin(), alive_.end(), 0);
  }

  barrierfw::Result<> solve(double tolerance, double time_limit) {
    const barrierfw::Stopwatch clock;
    rebuild();
    for (bool fresh = true;; ++result_.iterations) {
      result_.gap = leverages_.maxCoeff() - n_;
      const bool converged = result_.gap <= tolerance * n_;
      if (converged || (result_.iterations % 64 == 0 && clock.seconds() > time_limit)) {
        if (std::exchange(fresh, true)) {
          result_.status = converged ? barrierfw::Status::converged : barrierfw::Status::time_limit;
          return result_;
        }
        store();
        rebuild();
        if (!converged) --result_.iterations;
        continue;
      }
      step();
      fresh = result_.iterations % 100 == 99 && eliminate();
    }
  }

 private:
  void step() {
    Index i =
        std::find(leverages_.begin(), leverages_.end(), leverages_.maxCoeff()) - leverages_.begin();
    const Index away = std::ranges::min(support_, {}, [&](Index k) { return leverages_[k]; });
    if (n_ - leverages_[away] > leverages_[i] - n_) i = away;

    // x becomes (x + β eᵢ) / (1 + β), with the best β that keeps xᵢ from going negative.
    const double l = leverages_[i];
    const double beta = std::max((l - n_) / ((n_ - 1) * l), -x_[i]);
    if (x_[i] == 0) support_.push_back(i);
    x_[i] += beta;
    if (x_[i] == 0) std::erase(support_, i);
    for (const Index k : support_) x_[k] /= 1 + beta;

    const double share = beta / (1 + beta * l);
    row_ = rows_.row(i);
    q_.noalias() = inverse_ * row_;
    products_.noalias() = rows_ * q_;
    leverages_ = (1 + beta) * (leverages_ - share * products_.cwiseAbs2());
    for (Index j = 0; j < q_.size(); ++j)
      inverse_.col(j) = (1 + beta) * (inverse_.col(j) - share * q_[j] * q_);
  }

  /// Drops the rows that cannot be in the answer, once that saves a tenth of the work.
  bool eliminate() {
    const double least =
        barrierfw::detail::least_useful_leverage(n_, std::max(leverages_.maxCoeff() - n_, 0.0));
    std::vector<Index> kept;
    for (Index k = 0; k < x_.size(); ++k) {
      if (x_[k] > 0 || leverages_[k] >= least) kept.push_back(barrierfw::detail::at(alive_, k));
    }
    if (10 * kept.size() > 9 * alive_.size()) return false;
    store();
    alive_ = kept;
    rebuild();
    return true;
  }

  void store() {
    for (Index k = 0; k < x_.size(); ++k) result_.x[barrierfw::detail::at(alive_, k)] = x_[k];
  }

  /// Whitens the remaining rows afresh, which also discards the updates' drift.
  void rebuild() {
    factor_.compute(op_.features(), result_.x);
    result_.objective = 2 * op_.features().log_determinant() - factor_.log_determinant();
    rows_ = barrierfw::detail::product(op_.features().gather(alive_),
                                       factor_.whitener().leftCols(op_.order()));
    inverse_.setIdentity(op_.order(), op_.order());
    leverages_ = barrierfw::detail::squared_rows(rows_);
    x_.resize(rows_.rows());
    for (Index k = 0; k < x_.size(); ++k) x_[k] = result_.x[barrierfw::detail::at(alive_, k)];
    support_ = barrierfw::detail::support_of(x_);
  }

  barrierfw::OuterProducts<> op_;
  double n_;
  barrierfw::detail::InformationFactor<double> factor_;
  barrierfw::Result<> result_;
  std::vector<Index> alive_, support_;
  Eigen::MatrixXd rows_, inverse_;
  Eigen::VectorXd x_, leverages_, row_, q_, products_;
};

}  // namespace bench
