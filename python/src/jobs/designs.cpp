#include "instances/designs.hpp"

#include "bindings.hpp"

#ifdef BARRIERFW_WITH_CLP
#include "instances/design_rules.hpp"
#endif

namespace barrierfw::python {

template <>
std::vector<std::string> names_of<Criterion>() {
  return {"D", "A", "I"};
}

template <>
std::vector<std::string> names_of<Terms>() {
  return {"linear", "interactions", "quadratic"};
}

namespace {

DesignModel<> design_model(const Keywords& in) {
  DesignModel<> model;
  in.read("intercept", model.intercept);
  in.read("runs", model.runs);
  in.read("repeats", model.repeats);
  in.read("costs", model.costs);
  in.read("budget", model.budget);
  in.read("fixed", model.fixed);
  in.read("max_share", model.max_share);
  in.read("effort", model.effort);
  return model;
}

/// Returns `job(points, options, rules...)`, with the rules if there are any.
template <class Job>
auto run_on_points(const Keywords& in, Job job) {
  return with_matrix(in["points"], [&](const auto& points) {
#ifdef BARRIERFW_WITH_CLP
    if (in["g"]) {
      const Rules<> rules{in.get<Matrix<double>>("g"), in.get<Vector<double>>("b")};
      return run(in, [&](Options<> options) { return job(points, std::move(options), rules); });
    }
#endif
    return run(in, [&](Options<> options) { return job(points, std::move(options)); });
  });
}

std::vector<Factor> factors_of(const Keywords& in) {
  std::vector<Factor> factors;
  for (const nb::handle item : in["factors"]) {
    const Keywords fields(item);
    Factor& factor = factors.emplace_back();
    fields.read("name", factor.name);
    fields.read("levels", factor.levels);
    fields.read("labels", factor.labels);
    fields.read("part", factor.part);
  }
  return factors;
}

std::vector<std::string> term_names(const std::vector<Term>& terms) {
  std::vector<std::string> names;
  names.reserve(terms.size());
  for (const Term& term : terms) names.push_back(term.name);
  return names;
}

}  // namespace

nb::object design(const Keywords& in) {
  const DesignModel<> model = design_model(in);
  const auto criterion = in.get<Criterion>("criterion");
  DesignResult<> result =
      run_on_points(in, [&](const auto& points, Options<> options, const auto&... rules) {
        return optimal_design(points, criterion, rules..., model, std::move(options));
      });
  nb::dict out = fields_of(result);
  out["support"] = to_array(result.support);
  out["efficiency"] = result.efficiency;
  return out;
}

nb::object judge(const Keywords& in) {
  const DesignModel<> model = design_model(in);
  GivenDesign<> given;
  in.read("given_counts", given.counts);
  in.read("given_runs", given.runs);
  const DesignEfficiencies<> found =
      run_on_points(in, [&](const auto& points, Options<> options, const auto&... rules) {
        return judge_design(points, given, rules..., model, std::move(options));
      });
  nb::dict out;
  out["d"] = found.d;
  out["a"] = found.a;
  out["i"] = found.i;
  out["rank"] = found.rank;
  out["status"] = std::string(to_string(found.status));
  return out;
}

nb::object ellipsoid(const Keywords& in) {
  EllipsoidResult<> result = with_matrix(in["points"], [&](const auto& points) {
    return run(in,
               [&](Options<> options) { return enclosing_ellipsoid(points, std::move(options)); });
  });
  nb::dict out = fields_of(result);
  out["center"] = to_array(std::move(result.center));
  out["shape"] = to_array(std::move(result.shape));
  out["axes"] = to_array(std::move(result.axes));
  out["semi_axes"] = to_array(std::move(result.semi_axes));
  out["log_volume"] = result.log_volume;
  out["log_volume_gap"] = result.log_volume_gap;
  out["support"] = to_array(result.support);
  return out;
}

nb::object factorial(const Keywords& in) {
  return to_array(full_factorial(factors_of(in), in.get<Terms>("terms")).values);
}

nb::object expand(const Keywords& in) {
  const Settings<> settings{factors_of(in), in.get<Matrix<double>>("settings")};
  Regressors<> model = expand_model(settings, in.get<Terms>("terms"));
  nb::dict out;
  out["points"] =
      to_array(in["at"] ? model.points_at(in.get<Matrix<double>>("at")) : std::move(model.points));
  out["intercept"] = model.intercept;
  out["terms"] = term_names(model.terms);
  out["parts"] = model.parts;
  out["left_out"] = term_names(model.left_out);
  return out;
}

nb::object order_runs(const Keywords& in) {
  const auto seed = static_cast<std::uint64_t>(in.get<Index>("seed"));
  return to_array(run_order(in.get<Vector<double>>("counts"), seed));
}

}  // namespace barrierfw::python
