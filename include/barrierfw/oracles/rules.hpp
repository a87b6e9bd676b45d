#pragma once

#include <string>

#include "barrierfw/oracles/polytope.hpp"

namespace barrierfw {

/// Linear limits Gx ≤ b on the shares of a portfolio or the weights of a design.
template <Real Scalar = double>
struct Rules {
  Matrix<Scalar> g{};  ///< A row for each rule, and a column for each share.
  Vector<Scalar> b{};  ///< The limit of each rule.
};

/// The shares that sum to 1, lie within their bounds and meet the rules. It needs COIN-OR Clp. An
/// upper bound may be infinite. If no shares do all that, the error names "rules".
template <Real Scalar>
Polytope<Scalar> shares_under_rules(const Rules<Scalar>& rules,
                                    const std::type_identity_t<Vector<Scalar>>& lower,
                                    const std::type_identity_t<Vector<Scalar>>& upper) {
  const Index count = rules.g.rows(), shares = lower.size();
  if (count > 0 && rules.g.cols() != shares) {
    throw Error({"rules"}, "each has " + std::to_string(rules.g.cols()) +
                               " coefficients but needs " + std::to_string(shares) +
                               ", one for each share");
  }
  detail::require_size(rules.b.size(), count, "rules", "row of G");
  detail::require_entries(rules.g, detail::Sign::any, "rules");
  detail::require_entries(rules.b, detail::Sign::any, "rules");
  Matrix<Scalar> a = Matrix<Scalar>::Ones(count + 1, shares);
  Vector<Scalar> b = Vector<Scalar>::Ones(count + 1);
  if (count > 0) a.topRows(count) = rules.g;
  b.head(count) = rules.b;
  try {
    return {a, b, {.equalities = {count}, .lower = lower, .upper = upper}};
  } catch (const Error& error) {
    if (error.place().argument != "polytope" || error.place().column >= 0) throw;
    throw Error({"rules"}, "no shares that sum to 1 and lie within their bounds meet them all");
  }
}

}  // namespace barrierfw
