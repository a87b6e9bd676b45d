#include "instances/proportions.hpp"

#include "bindings.hpp"

#ifdef BARRIERFW_WITH_CLP
#include "instances/portfolio_rules.hpp"
#endif

namespace barrierfw::python {

template <>
std::vector<std::string> names_of<Returns>() {
  return {"gross", "net", "percent"};
}

nb::object mixture(const Keywords& in) {
  MixtureModel<> model;
  in.read("weights", model.weights);
  in.read("log", model.log);
  in.read("prior", model.prior);
  const auto solve_for = [&](const auto& likelihoods) {
    return run(in, [&](Options<> options) {
      return mixture_proportions(likelihoods, model, std::move(options));
    });
  };
  const nb::handle given = in["likelihoods"];
  MixtureResult<> result = nb::isinstance<nb::tuple>(given)
                               ? with_sparse(given, "likelihoods", solve_for)
                               : with_matrix(given, solve_for);
  nb::dict out = fields_of(result);
  out["support"] = to_array(result.support);
  out["log_likelihood"] = result.log_likelihood;
  out["equal_components"] = result.equal_components;
  return out;
}

nb::object portfolio(const Keywords& in) {
  PortfolioModel<> model;
  in.read("prices", model.prices);
  in.read("probabilities", model.probabilities);
  in.read("returns", model.returns);
  in.read("min_share", model.min_share);
  in.read("max_share", model.max_share);
  in.read("cash_rate", model.cash_rate);
  in.read("borrowing", model.borrowing);
  in.read("complete_rows", model.complete_rows);
  PortfolioResult<> result = with_matrix(in["market"], [&](const auto& market) {
#ifdef BARRIERFW_WITH_CLP
    if (in["g"]) {
      const Rules<> rules{in.get<Matrix<double>>("g"), in.get<Vector<double>>("b")};
      return run(in, [&](Options<> options) {
        return growth_optimal_portfolio(market, rules, model, std::move(options));
      });
    }
#endif
    return run(in, [&](Options<> options) {
      return growth_optimal_portfolio(market, model, std::move(options));
    });
  });
  nb::dict out = fields_of(result);
  out["support"] = to_array(result.support);
  out["growth_rate"] = result.growth_rate;
  out["wealth"] = result.wealth;
  out["dropped_rows"] = to_array(result.dropped_rows);
  return out;
}

}  // namespace barrierfw::python
