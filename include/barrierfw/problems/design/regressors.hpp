#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "barrierfw/problems/design/factors.hpp"

namespace barrierfw {

/// One column of a model: the product of one or two effects.
struct Term {
  /// The value of a numeric factor, or for a categorical one 1 at a level and 0 at the others.
  struct Effect {
    Index factor = 0;  ///< A column of the settings.
    Index level = -1;  ///< The index of the label, or −1 for a numeric factor.
  };

  std::string name{};             ///< Such as `temp`, `pan[glass]`, `temp*time` or `temp^2`.
  std::vector<Effect> effects{};  ///< What is multiplied.

  /// Its value for each run, where `values` is as in `Settings`.
  template <Real Scalar>
  [[nodiscard]] Vector<Scalar> operator()(const Matrix<Scalar>& values) const {
    Vector<Scalar> column = Vector<Scalar>::Ones(values.rows());
    for (const auto [factor, level] : effects) {
      for (Index i = 0; i < column.size(); ++i) {
        const Scalar value = values(i, factor);
        column[i] *= level < 0 ? value : value == static_cast<Scalar>(level) ? 1 : 0;
      }
    }
    return column;
  }
};

/// The candidates of a model, as a design takes them.
template <Real Scalar = double>
struct Regressors {
  Matrix<Scalar> points{};  ///< One candidate a row, and one of `terms` a column.
  /// For `DesignModel::intercept`. It is false for a mixture, whose parts sum to the constant.
  bool intercept = true;
  std::vector<Term> terms{};     ///< The columns of `points`.
  std::vector<Index> parts{};    ///< The factors that form a mixture, if any do.
  std::vector<Term> left_out{};  ///< The terms that these candidates cannot tell from the others.

  /// The same terms for other runs, where `values` is as in `Settings`.
  [[nodiscard]] Matrix<Scalar> points_at(const Matrix<Scalar>& values) const {
    Matrix<Scalar> columns(values.rows(), std::ssize(terms));
    for (Index j = 0; j < columns.cols(); ++j) columns.col(j) = detail::at(terms, j)(values);
    return columns;
  }
};

namespace detail {

/// How many different values a column has, up to 3.
template <Real Scalar>
int distinct_values(const Matrix<Scalar>& values, Index j) {
  const Scalar low = values.col(j).minCoeff(), high = values.col(j).maxCoeff();
  if (low == high) return 1;
  return (values.col(j).array() == low || values.col(j).array() == high).all() ? 2 : 3;
}

template <Real Scalar>
void check_settings(const Settings<Scalar>& settings) {
  const Matrix<Scalar>& values = settings.values;
  require_nonempty(values.rows(), values.cols(), "settings");
  require_size(std::ssize(settings.factors), values.cols(), "factors", "column of the settings");
  require_entries(values, Sign::any, "settings");
  for (Index j = 0; j < values.cols(); ++j) {
    const Factor& factor = at(settings.factors, j);
    for (Index i = 0; factor.categorical() && i < values.rows(); ++i) {
      const Scalar k = values(i, j);
      if (k == std::floor(k) && k >= 0 && k < static_cast<Scalar>(factor.size())) continue;
      throw Error({"settings", i, j}, show(k) + " is not the index of a label");
    }
    if (distinct_values(values, j) > 1) continue;
    throw Error({"settings", -1, j}, "the factor " + factor.name +
                                         " has only one level, so its effect cannot be estimated");
  }
}

/// The numeric factors that sum to 1 or to 100 in every run. A least-squares fit of the constant by
/// the numeric factors gives each of them the same coefficient, and the others none.
template <Real Scalar>
Indices mixture_parts(const Settings<Scalar>& settings) {
  const Matrix<Scalar>& values = settings.values;
  Indices numeric;
  for (Index j = 0; j < values.cols(); ++j) {
    if (!at(settings.factors, j).categorical() && values.col(j).minCoeff() >= 0)
      numeric.push_back(j);
  }
  const auto column = [&](Index k) { return values.col(at(numeric, k)).template cast<double>(); };
  Matrix<double> gram(numeric.size(), numeric.size());
  Vector<double> sums(numeric.size());
  for (Index k = 0; k < sums.size(); ++k) {
    sums[k] = column(k).sum();
    for (Index l = 0; l <= k; ++l) gram(k, l) = gram(l, k) = column(k).dot(column(l));
  }
  gram.diagonal() *= 1 + 1e-12;
  const Vector<double> fit = Eigen::LLT<Eigen::Ref<Matrix<double>>>(gram).solve(sums);

  for (const double total : {1.0, 100.0}) {
    Indices parts;
    Vector<double> misfit = Vector<double>::Constant(values.rows(), -total);
    double narrowest = total;
    for (Index k = 0; k < fit.size(); ++k) {
      if (!(std::abs(fit[k] * total - 1) < 0.25)) continue;
      parts.push_back(at(numeric, k));
      misfit += column(k);
      narrowest = std::min(narrowest, column(k).maxCoeff() - column(k).minCoeff());
    }
    // Factors with narrow ranges can have a nearly constant sum without being a mixture.
    const double allowed = std::min(mixture_tolerance * total, narrowest / 10);
    if (parts.size() > 1 && misfit.cwiseAbs().maxCoeff() <= allowed) return parts;
  }
  return {};
}

/// Each factor's own terms. The first label of a categorical factor is the baseline, and has none.
inline std::vector<Term> main_effects(const std::vector<Factor>& factors) {
  std::vector<Term> effects;
  for (Index j = 0; j < std::ssize(factors); ++j) {
    const Factor& factor = at(factors, j);
    const std::string name = factor.name.empty() ? "x" + std::to_string(j + 1) : factor.name;
    if (!factor.categorical()) effects.push_back({name, {{j, -1}}});
    for (Index k = 1; k < std::ssize(factor.labels); ++k) {
      effects.push_back({name + '[' + at(factor.labels, k) + ']', {{j, k}}});
    }
  }
  return effects;
}

}  // namespace detail

/// The regressors of a polynomial model in the factors, with the numbers as they are given.
///
/// Where some factors sum to 1 or to 100 in every run, it is Scheffé's mixture model, which leaves
/// out the terms that this sum makes redundant. Also left out are the square of a factor with two
/// levels, and a product that is 0 in every run.
template <Real Scalar>
Regressors<Scalar> expand_model(const Settings<Scalar>& settings, Terms terms) {
  detail::check_settings(settings);
  const Matrix<Scalar>& values = settings.values;
  detail::require_modest(static_cast<double>(values.rows()),
                         detail::count_terms(settings.factors, terms), "settings");
  Regressors<Scalar> model{.parts = detail::mixture_parts(settings)};
  model.intercept = model.parts.empty();
  const auto factor_of = [](const Term& term) { return term.effects[0].factor; };
  const auto is_part = [&](const Term& t) {
    return std::ranges::count(model.parts, factor_of(t)) > 0;
  };
  const auto add = [&](Term term, bool useful) {
    (useful ? model.terms : model.left_out).push_back(std::move(term));
  };

  // In a mixture, the products of another factor with the parts sum to that factor itself.
  const std::vector<Term> effects = detail::main_effects(settings.factors);
  for (const Term& a : effects) add(a, model.intercept || terms == Terms::linear || is_part(a));
  for (auto a = effects.begin(); terms != Terms::linear && a != effects.end(); ++a) {
    for (auto b = a + 1; b != effects.end(); ++b) {
      if (factor_of(*a) == factor_of(*b)) continue;
      const Term both{a->name + '*' + b->name, {a->effects[0], b->effects[0]}};
      add(both, (both(values).array() != 0).any());
    }
  }
  for (const Term& a : effects) {
    if (terms != Terms::quadratic || a.effects[0].level >= 0) continue;
    add({a.name + "^2", {a.effects[0], a.effects[0]}},
        !is_part(a) && detail::distinct_values(values, factor_of(a)) > 2);
  }
  model.points = model.points_at(values);
  return model;
}

}  // namespace barrierfw
