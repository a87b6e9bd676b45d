// Where to run an experiment: an optimal design, from factors or from a table of candidates.

#include <filesystem>

#include "instances/designs.hpp"
#include "support/files/output.hpp"
#include "support/given_runs.hpp"
#include "support/level_rules.hpp"
#include "support/run_sheet.hpp"
#include "support/scatter.hpp"

#ifdef BARRIERFW_WITH_CLP
#include "instances/design_rules.hpp"
#endif

namespace {

/// What the design program's own flags ask for.
struct DesignRequest {
  explicit DesignRequest(support::Program& program) {
    program.input("POINTS", points, "One candidate a row: regressors, or with --model, settings");
    program.option("--factor", factors,
                   "In place of POINTS, a factor of a grid: NAME=LOW:HIGH:COUNT or NAME=A,B,...");
    program.replaces_input("--factor");
    program.option("--mixture", mixture, "The factors, as A,B,..., that must sum to 1 or to 100");
    program.choice("--model", terms, {"linear", "interactions", "quadratic"},
                   "Expand the settings to this model, with a constant");
    program.flag("--intercept", model.intercept, "Add a constant regressor");
    program.choice("--criterion", criterion, {"D", "A", "I"},
                   "Minimise the parameters' joint uncertainty (D, the default), their mean "
                   "variance (A), or that of a prediction (I)");
    program.option("--runs", model.runs,
                   "Give whole runs, this many in all (with a budget: at most)");
    program.flag("--no-repeats", no_repeats, "With --runs, use each candidate at most once");
    program.option("--effort", effort, "Search for whole runs this many times as long (1)");
    program.option("--fixed", fixed, "The runs made already: a run sheet, or a count a candidate");
    program.option("--max-share", model.max_share, "The largest share of any one candidate");
    program.option("--rules", rules, "A table [G b] of limits Gx <= b on the shares");
    program.option("--costs", costs, "A file with the cost of each candidate");
    program.option("--budget", model.budget, "The most that the design may cost");
    program.option("--judge", judge,
                   "Give the efficiencies of this design, in a file as for --fixed");
    program.option("--sheet", sheet, "Write one run a row, in random order, to this .csv file");
    program.option("--seed", seed, "Choose another order for --sheet (1)");
    program.option("--picture", picture, "Draw the design over two columns to this .svg file");
    program.sample({"@oven.csv", "--intercept"});
    program.allow_ranks();
  }

  /// Refuses flags that do not go together, and paths that would lose work.
  void check(const support::Program& program) const {
    using barrierfw::Error;
    if (!factors.empty() && !points.empty()) throw Error({"factor"}, "give it or a file, not both");
    if (factors.empty() && !mixture.empty()) {
      throw Error({"mixture"}, "it is for --factor; in a file, --model finds a mixture by itself");
    }
    if (!model.runs && (effort || !sheet.empty())) {
      throw Error({effort ? "effort" : "sheet"}, "it needs a number of runs, from --runs");
    }
    if (seed && sheet.empty())
      throw Error({"seed"}, "it orders the runs of --sheet, and needs that");
    if (!program.ranks().alone() && !(rules.empty() && judge.empty()))
      throw Error({rules.empty() ? "judge" : "rules"},
                  "it needs all the candidates in one process");
    if (!program.leads()) return;
    if (!picture.empty()) files::check_output_path(picture, {".svg"});
    if (sheet.empty()) return;
    files::check_output_path(sheet, {".csv"});
    for (const std::string& input : {points, fixed, judge, rules, costs}) {
      if (std::error_code absent; std::filesystem::equivalent(sheet, input, absent)) {
        throw Error({"sheet"}, "it would overwrite the input " + input);
      }
    }
  }

  [[nodiscard]] support::Candidates candidates(support::Program& program) const {
    using enum barrierfw::Terms;
    const auto chosen = terms == "quadratic"      ? quadratic
                        : terms == "interactions" ? interactions
                                                  : linear;
    // These look at every candidate, so each rank reads them all.
    if (!terms.empty() || !fixed.empty() || !picture.empty()) program.reading.share = {};
    if (!factors.empty()) return {program, support::parse_factors(factors, mixture), chosen};
    return {program, points, terms.empty() ? std::nullopt : std::optional(chosen)};
  }

  [[nodiscard]] barrierfw::Criterion chosen_criterion() const {
    using enum barrierfw::Criterion;
    return criterion == "A" ? A : criterion == "I" ? I : D;
  }

  barrierfw::DesignModel<> model;
  std::string points, mixture, terms, criterion = "D", fixed, rules, costs, judge, sheet, picture;
  support::Words factors;
  std::optional<double> effort;
  std::optional<std::ptrdiff_t> seed;
  bool no_repeats = false;
};

/// The best design, and with --judge the efficiencies of the given one.
struct Findings {
  barrierfw::DesignResult<> design;
  std::optional<barrierfw::DesignEfficiencies<>> judged;
};

Findings find_design(support::Program& program, const DesignRequest& request,
                     const support::Candidates& candidates, const support::OwnRows& own,
                     barrierfw::DesignModel<> model, const support::GivenRuns& given) {
  model.costs = own.of(model.costs, "costs");
  model.fixed = own.of(model.fixed, "fixed");
  const auto under = [&](const auto&... rules) {
    barrierfw::Options<> options = program.options(candidates.labels());
    options.clock = barrierfw::Stopwatch{};
    options.start = own.of(options.start, "start");
    const auto points = own.of(candidates.points());
    Findings found;
    if (!request.judge.empty()) {
      barrierfw::DesignModel<> afresh = model;  // The optimum to compare with ignores --fixed.
      afresh.fixed = {};
      found.judged = barrierfw::judge_design(points, given.design(), rules..., afresh, options);
    }
    found.design =
        barrierfw::optimal_design(points, request.chosen_criterion(), rules..., model, options);
    own.join(found.design.x, found.design.support);
    return found;
  };
  if (request.rules.empty()) return under();
#ifdef BARRIERFW_WITH_CLP
  auto [g, b] = support::read_design_rules(program, request.rules, candidates);
  return under(barrierfw::Rules<>{std::move(g), std::move(b)});
#else
  throw barrierfw::Error({"rules"}, "this program was built without COIN-OR Clp, which it needs");
#endif
}

void report_judgement(support::Answer& answer, const barrierfw::DesignEfficiencies<>& given,
                      const std::string& path, Eigen::Index parameters) {
  if (answer.proof.converged()) answer.proof.status = given.status;
  answer.fields.emplace_back("given_d_efficiency", given.d);
  answer.fields.emplace_back("given_a_efficiency", given.a);
  answer.fields.emplace_back("given_i_efficiency", given.i);
  answer.text << "\nThe design in " << path;
  if (given.rank < parameters) {
    answer.text << " cannot estimate the model: it has rank " << given.rank << " of " << parameters
                << ", so its efficiencies are 0.\n";
    return;
  }
  const auto percent = [](double share) {
    return support::setting_text(std::floor(1e4 * share + 1e-3) / 100) + '%';
  };
  answer.text << " has these efficiencies, each against its continuous optimum:\n";
  answer.table({{"D", percent(given.d)}, {"A", percent(given.a)}, {"I", percent(given.i)}});
  if (std::max({given.d, given.a, given.i}) > 1 + 1e-6) {
    answer.text << "It exceeds 100% by runs that the candidates or the limits rule out.\n";
  }
}

support::Answer design_experiment(support::Program& program, const DesignRequest& request) {
  request.check(program);
  support::Candidates candidates = request.candidates(program);
  const support::OwnRows own = program.own_rows({}, candidates.size());
  barrierfw::DesignModel<> model = request.model;
  if (candidates.model()) model.intercept = candidates.model()->intercept;
  model.repeats = !request.no_repeats;
  model.effort = request.effort.value_or(1);
  model.costs = program.vector("costs", request.costs, candidates.labels());
  model.fixed = support::GivenRuns(program, candidates, "fixed", request.fixed).counts();
  const support::GivenRuns given(program, candidates, "given", request.judge);
  if (request.criterion == "A" && candidates.model() && !candidates.coded()) {
    program.note(
        "the A criterion depends on the factors' units, and takes the numbers as given; "
        "to weigh the terms alike, give each factor from -1 to 1");
  }

  const auto [design, judged] = find_design(program, request, candidates, own, model, given);

  candidates.fetch(own, design.support);
  const char* unit = model.runs ? "runs" : "weight";
  const Eigen::Index parameters = candidates.points().cols() + (model.intercept ? 1 : 0);
  const support::RunSheet sheet(candidates);
  support::Answer answer(design);
  answer.text << "The design uses " << design.support.size() << " of " << design.x.size()
              << " candidates:\n";
  sheet.list(answer, design.x, design.support, unit, model.fixed);
  if (model.budget) answer.text << "It costs " << model.costs.dot(design.x) << ".\n";
  answer.text << "Its " << request.criterion << "-efficiency is at least "
              << support::percent_at_least(design.efficiency)
              << (model.runs ? " of the continuous optimum's.\n" : ".\n");
  if (model.runs && design.x.sum() == static_cast<double>(parameters)) {
    answer.text << "It has as many runs as parameters, so none is left to estimate the noise.\n";
  }
  answer.fields = {{"efficiency", design.efficiency},
                   {"support", design.support},
                   {"x", design.x},
                   {"criterion", request.criterion},
                   {"parameters", parameters}};
  if (const auto* expanded = candidates.model()) {
    answer.fields.emplace_back("terms", support::Candidates::names_of(expanded->terms));
  }
  if (judged) report_judgement(answer, *judged, request.judge, parameters);
  answer.set_x(design.x, candidates.labels(), unit);

  if (!program.leads()) return answer;
  if (!request.sheet.empty()) {
    const auto seed = static_cast<std::uint64_t>(request.seed.value_or(1));
    files::write_text(request.sheet, sheet.csv(design.x, model.fixed, seed));
  }
  if (!request.picture.empty()) {
    const std::string title = request.criterion + "-optimal design";
    files::write_text(request.picture,
                      to_svg(support::weighted_scatter(title, candidates.as_table(), design.x)));
  }
  return answer;
}

}  // namespace

int main(int argc, char** argv) {
  support::Program program("design", "Finds the runs of an experiment that tell the most.");
  DesignRequest request(program);
  return program.run(argc, argv, [&] { return design_experiment(program, request); });
}
