#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "barrierfw/core/interrupt.hpp"
#include "barrierfw/detail/kernels/lanes.hpp"
#include "barrierfw/detail/newton/group_steps.hpp"
#include "barrierfw/detail/newton/local_model.hpp"
#include "barrierfw/detail/newton/stiff_directions.hpp"

namespace barrierfw::detail {

/// How far a point is from the optimum, and by what fraction to raise the Hessian's diagonal there.
/// With more variables than the data can tell apart the Hessian is singular, and that damping, as
/// in Levenberg and Marquardt's method, keeps the step short.
template <Real Scalar>
struct Standing {
  Scalar gap, damping;
};

/// A convex function φ on the box 0 ≤ x ≤ `upper()`. `standing(x, g, goal, scratch)` reads its
/// gradient g at x, and need not look for a gap below the goal.
/// Conjugate gradients stop when their residual has shrunk by the factor `forcing`: less means
/// fewer steps, but dearer ones. A variable may land on its bound only if its own step would
/// overshoot that by the factor `caution`.
template <class M>
concept BoxModel = MatrixFreeModel<M> && requires(M& model, Vector<typename M::Scalar>& v) {
  M::forcing;
  M::caution;
  { model.upper() } -> std::convertible_to<typename M::Scalar>;
  { model.standing(v, v, typename M::Scalar{}, v) } -> std::same_as<Standing<typename M::Scalar>>;
};

/// Affine-scaling Newton–CG on a box, in the memory of six vectors.
///
/// With g = ∇φ, and r the room between x and the bound that −g points to, the step solves
/// (∇²φ + diag(|g| / r)) d = −g, which is Newton's method for the conditions rᵢgᵢ = 0.
template <BoxModel Model>
class MatrixFreeNewton {
 public:
  using Scalar = typename Model::Scalar;

  static constexpr int most_products = 100;

  MatrixFreeNewton(Model model, Vector<Scalar>& x, Interrupt interrupted)
      : model_(std::move(model)),
        x_(&x),
        interrupted_(std::move(interrupted)),
        fates_(static_cast<std::size_t>(x.size())) {
    for (Vector<Scalar>* v : {&residual_, &stiffness_, &inverse_, &d_, &p_, &product_}) {
      v->resize(x.size());
    }
  }

  /// Newton steps until the gap is at most `goal`, or at most `most_steps` of them. It gives up,
  /// and returns false, if a step needs more than `patience` products: a sign of ill conditioning.
  bool run(Scalar goal, int most_steps, int patience = most_products) {
    for (int step = 0; step < most_steps && !interrupted_(); ++step) {
      model_.gradient(residual_);
      const auto [gap, damping] = model_.standing(*x_, residual_, goal, product_);
      if (step > 0 && gap <= goal) break;
      model_.hessian_diagonal(inverse_);
      if (!find_direction(damping, goal, patience)) return false;
      if (!search()) break;
    }
    return true;
  }

 private:
  /// A variable that is close to the bound that it is heading for may be put there. One that is too
  /// close to matter to its own gradient is put there in any case, and takes no part in the system.
  enum class Fate : std::uint8_t { free, near_zero, near_upper, zero, upper };

  [[nodiscard]] Blocks blocks() const { return Blocks(x_->size()); }

  /// From x to the bound that −g points to.
  [[nodiscard]] Scalar room(Index i, Scalar g) const {
    return g > 0 ? (*x_)[i] : model_.upper() - (*x_)[i];
  }

  static bool is_held(Scalar pull, Scalar resistance) {
    return pull > 0 && resistance <= epsilon<Scalar> * pull;
  }

  /// From g in `residual_` and the Hessian's diagonal in `inverse_`.
  bool find_direction(Scalar damping, [[maybe_unused]] Scalar goal, int patience) {
    stiffness_.setConstant(damping);
    if constexpr (requires { model_.matrix_model(); }) {
      auto& matrix = model_.matrix_model();
      matrix.focus(inverse_, [&](Index i) {
        return is_held(std::abs(residual_[i]), room(i, residual_[i]) * inverse_[i]);
      });
      if constexpr (requires { matrix.factor(inverse_); }) {
        if (matrix.groups().count() > 0) return solve_by_groups(matrix, damping, goal, patience);
      }
      if (StiffDirections<Scalar>* stiff = matrix.stiff_directions()) {
        set_up();
        stiff->prepare(inverse_, stiffness_);
        return conjugate_gradients(stiff->solve(residual_, p_), patience, stiff);
      }
    }
    const Scalar size = set_up();
    if constexpr (requires { model_.preconditioner(inverse_); }) {
      if (const auto better = model_.preconditioner(inverse_))
        return conjugate_gradients(better->solve(residual_, p_), patience, &*better);
    }
    return conjugate_gradients(size, patience);
  }

  /// Where the groups are independent, their blocks are the whole Hessian.
  template <class Grouped>
  bool solve_by_groups(Grouped& matrix, Scalar damping, Scalar goal, int patience) {
    if (matrix.independent()) damp_groups(matrix.groups(), residual_, damping, stiffness_);
    set_up();
    if (matrix.independent()) rest_settled(matrix.groups(), residual_, goal / 50, inverse_);
    const auto& factors = matrix.factor(inverse_);
    if (matrix.independent()) {
      factors.solve(residual_, d_);
    } else {
      Vector<Scalar> pull = residual_;
      if (!conjugate_gradients(factors.solve(residual_, p_), patience, &factors)) return false;
      residual_.swap(pull);
    }
    const auto bending = [&](Index i) {
      const Scalar bend = d_[i] - std::clamp(d_[i], -(*x_)[i], model_.upper() - (*x_)[i]);
      return bend == 0 ? 0 : bend * (bend * (1 / inverse_[i] - stiffness_[i]));
    };
    shorten_overshoots(matrix.groups(), residual_, bending, d_);
    return true;
  }

  /// Turns g in `residual_`, the Hessian's diagonal in `inverse_` and the damping in `stiffness_`
  /// into the start of conjugate gradients, preconditioned by the diagonal. Returns the size of the
  /// residual.
  Scalar set_up() {
    return blocks().sum(Scalar{0}, [&](Block b) {
      for (Index i = b.first; i < b.first + b.count; ++i) {
        const bool falls = residual_[i] > 0;
        const Scalar pull = std::abs(residual_[i]), diagonal = inverse_[i];
        const Scalar space = room(i, residual_[i]), resistance = space * diagonal;
        const bool held = is_held(pull, resistance);
        stiffness_[i] = stiffness_[i] * diagonal + (held || pull == 0 ? 0 : pull / space);
        inverse_[i] = held || !(diagonal > 0) ? 0 : 1 / (diagonal + stiffness_[i]);
        at(fates_, i) = held ? (falls ? Fate::zero : Fate::upper)
                        : Model::caution * resistance < pull
                            ? (falls ? Fate::near_zero : Fate::near_upper)
                            : Fate::free;
      }
      b.of(d_).setZero();
      b.of(residual_) = -b.of(residual_);
      b.of(p_) = b.of(inverse_) * b.of(residual_);
      return (b.of(p_) * b.of(residual_)).sum();
    });
  }

  /// A preconditioner may be given in place of the diagonal. Its `solve(r, z)` returns ⟨r, z⟩.
  template <class Preconditioner = void>
  bool conjugate_gradients(Scalar size, int patience,
                           [[maybe_unused]] const Preconditioner* preconditioner = nullptr) {
    const Scalar enough = size * Model::forcing * Model::forcing;
    for (int k = 0; k < most_products && size > enough && !interrupted_(); ++k) {
      if (k == patience) return false;
      model_.hessian_product(p_, product_);
      const Scalar curvature = sweep_sum<Scalar>(
          d_.size(), [p = p_.data(), q = product_.data(), stiffness = stiffness_.data()](auto at) {
            const auto whole = (at(q) + at(stiffness) * at(p)).eval();
            at.store(q, whole);
            return (at(p) * whole).eval();
          });
      if (!(curvature > 0)) break;
      const Scalar length = size / curvature, before = size;
      Scalar *r = residual_.data(), *q = product_.data(), *inverse = inverse_.data();
      if constexpr (std::is_void_v<Preconditioner>) {
        size = sweep_sum<Scalar>(d_.size(), [=](auto at) {
          const auto rest = (at(r) - length * at(q)).eval();
          at.store(r, rest);
          return (rest * (at(inverse) * rest)).eval();
        });
        turn(length, size / before, [=](auto at) { return (at(inverse) * at(r)).eval(); });
      } else {
        sweep<Scalar>(d_.size(), [=](auto at) { at.store(r, at(r) - length * at(q)); });
        size = preconditioner->solve(residual_, product_);
        turn(length, size / before, [=](auto at) { return at(q); });
      }
    }
    return true;
  }

  /// Moves d along p, and turns p towards the preconditioned residual, which `z` reads.
  template <std::invocable<Lanes<Scalar>> Read>
  void turn(Scalar length, Scalar keep, Read z) {
    sweep<Scalar>(d_.size(), [=, d = d_.data(), p = p_.data()](auto at) {
      const auto old = at(p);
      at.store(d, at(d) + length * old);
      at.store(p, z(at) + keep * old);
    });
  }

  /// Backtracks along the direction, bent so that no variable's room shrinks more than 50-fold,
  /// unless its fate puts it on the bound.
  bool search() {
    Vector<Scalar>& step = p_;
    for (Scalar length = 1; length > Scalar(1e-6) && !interrupted_(); length /= 2) {
      blocks().for_each([&](Block b) {
        for (Index i = b.first; i < b.first + b.count; ++i) step[i] = bent(i, length);
      });
      model_.aim(step);
      if (!descends(model_, Scalar{0}, Scalar{1}, model_.along(1))) continue;
      model_.advance(1);
      blocks().for_each([&](Block b) { b.of(*x_) = (b.of(*x_) + b.of(step)).min(model_.upper()); });
      return true;
    }
    return false;
  }

  [[nodiscard]] Scalar bent(Index i, Scalar length) const {
    const Scalar down = -(*x_)[i], up = model_.upper() - (*x_)[i];
    const Fate fate = at(fates_, i);
    const Scalar wanted = length * (fate == Fate::zero ? down : fate == Fate::upper ? up : d_[i]);
    if (wanted < Scalar(0.9) * down && (fate == Fate::zero || fate == Fate::near_zero)) return down;
    if (wanted > Scalar(0.9) * up && (fate == Fate::upper || fate == Fate::near_upper)) return up;
    return std::clamp(wanted, Scalar(0.98) * down, Scalar(0.98) * up);
  }

  Model model_;
  Vector<Scalar>* x_;
  Interrupt interrupted_;
  Vector<Scalar> stiffness_;  ///< What the system adds to the Hessian's diagonal.
  Vector<Scalar> inverse_;    ///< Of the system's diagonal, and 0 for a variable that is held.
  Vector<Scalar> residual_, d_, p_, product_;
  std::vector<Fate> fates_;
};

}  // namespace barrierfw::detail
